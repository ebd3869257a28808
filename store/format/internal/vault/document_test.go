package vault

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/text"
	"github.com/waymark/waymark/store/format/internal/xmlscan"
)

const top = `<jcr:root xmlns:jcr="http://www.jcp.org/jcr/1.0" xmlns:sling="http://sling.apache.org/jcr/sling/1.0" `

// describe returns all that reading a document gives, on one line.
func describe(source string) string {
	file, err := xmlscan.Decode([]byte(source))
	if err != nil {
		return err.Error()
	}
	nodes, err := new(Counter).ReadDocument(context.Background(), file, "/a")
	if err != nil {
		return err.Error()
	}
	var text strings.Builder
	for _, node := range nodes {
		text.WriteString(node.Path)
		for name, value := range node.Props.All() {
			fmt.Fprintf(&text, " %s=%q", name, value.Items)
		}
	}
	return text.String() + fmt.Sprint(file.Warnings)
}

func TestReadDocument(t *testing.T) {
	for source, want := range map[string]string{
		top + "x='a\r\n\tb&#xa;'/>": `/a x=["a  b\n"][]`,
		top + `x="a\.b"/>`:          `/a x=["a.b"][]`,
		"<?xml version='1.1' encoding='ISO-8859-1'?>" + top + "x='\xe9'/>": `/a x=["é"][]`,
		`<b xmlns:s="http://sling.apache.org/jcr/sling/1.0" s:x="1"/>`:     `/b sling:x=["1"][]`,
		top + "x='\"'\n" + `sling:match="a\.b"/>`:                          `{2 FileVault drops the backslash of \. in sling:match, so the server gets a.b. Write \\. to keep it.}`,
		top + `sling:match="[^/]+"/>`:                                      `{1 The [ that opens sling:match makes it a list`,
		top + `sling:internalRedirect="[/a{1,2}]"/>`:                       `{1 The comma of {1,2} splits`,
		top + `cq:x="1"/>`:                     `{1 The prefix cq is not declared`,
		top + `x="{a}"/>`:                      `/a x=["{a}"][{1 FileVault refuses x`,
		top + `sling:match="{a}"/>`:            `sling:match: "a" is not a type`,
		top + `x="1" x="2"/>`:                  `given twice`,
		top + `><a_x002f_b x="1"/></jcr:root>`: `"a/b" cannot be the name of a node`,
		top + ">\n<a>":                         `line 2, column 4: the file ends`,
		top + "/><a/>":                         `a second element`,
	} {
		if got := describe(source); !strings.Contains(got, want) {
			t.Errorf("%s\ngot  %s\nwant %s", source, got, want)
		}
	}
}

func FuzzReadDocument(f *testing.F) {
	f.Add([]byte(top + `sling:match="\[a\u0041"><_x0031_ b='{Long}[1,2]'><c/></_x0031_></jcr:root>`))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := xmlscan.Decode(data)
		if err != nil {
			return
		}
		nodes, err := new(Counter).ReadDocument(t.Context(), file, "/a/b")
		if err == nil && len(nodes) == 0 {
			t.Error("neither a node nor an error")
		}
		for _, node := range nodes {
			if !resolver.Within(node.Path, "/a") || node.Path == "/a" {
				t.Errorf("the node %q is out of place", node.Path)
			}
			if err := resolver.CheckPath(node.Path); err != nil {
				t.Error(err)
			}
		}
	})
}

func FuzzReadFilter(f *testing.F) {
	f.Add([]byte(`<workspaceFilter><filter root="etc/map/" mode="MERGE"><include pattern="/etc/.*"/><exclude pattern="(?!a)"/></filter></workspaceFilter>`))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := xmlscan.Decode(data)
		if err != nil {
			return
		}
		filter, _ := new(Counter).ReadFilter(t.Context(), file)
		for _, root := range filter.Roots {
			if !strings.HasPrefix(root.Path, "/") || filter.RootOf(root.Path) == nil {
				t.Errorf("the filter does not cover its own root %q", root.Path)
			}
			first := filter.Roots[slices.IndexFunc(filter.Roots, func(r *Root) bool { return resolver.Within(root.Path, r.Path) })]
			if filter.RootOf(root.Path) != first {
				t.Errorf("%q is not decided by %q", root.Path, first.Path)
			}
		}
	})
}

func TestReadFilterRefusesWhatFileVaultDoes(t *testing.T) {
	for source, want := range map[string]string{
		`<filters/>`: "expects workspaceFilter",
		`<workspaceFilter><include pattern="/a"/></workspaceFilter>`:                           "expects filter",
		`<workspaceFilter><filter root="/a"><exlude pattern="/a"/></filter></workspaceFilter>`: "expects include or exclude",
		`<workspaceFilter><filter root="/a" mode="merge-properties"/></workspaceFilter>`:       "merge_properties",
	} {
		if _, err := new(Counter).ReadFilter(t.Context(), &text.File{Text: source}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", source, err, want)
		}
	}
}

func TestLongPathsAreRefusedPastTheirLimit(t *testing.T) {
	long := strings.Repeat("a", 4000)
	file := &text.File{Text: top + "><" + long + ` x="">` + strings.Repeat(`<b x=""/>`, 300) + "</" + long + "></jcr:root>"}
	counter := Counter{pathBytes: maxPathBytes - 1<<20}
	if _, err := counter.ReadDocument(t.Context(), file, "/"); !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), "400 MB") {
		t.Errorf("the error is %v", err)
	}
}

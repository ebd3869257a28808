package javaregex

import (
	"errors"
	"strings"
	"sync"
	"testing"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

func mustCompile(t testing.TB, source string) *Pattern {
	t.Helper()
	p, err := Compile(source)
	if err != nil {
		t.Fatalf("Compile(%#q): %v", source, err)
	}
	return p
}

// showPrefix writes a prefix with * for a segment and ? for any character.
func showPrefix(s prefix.Prefix) string {
	return strings.NewReplacer(string([]byte{prefix.Segment}), "*", string(anyChar), "?").Replace(string(s))
}

func TestCompileErrors(t *testing.T) {
	for _, tt := range []struct {
		source, want string
		unsupported  bool
	}{
		{`a{,2}`, "at character 2: { must begin a count", false},
		{`{x}`, "at character 1: { must begin a count", false},
		{`é(`, "at character 2: ( is never closed", false},
		{`\Q((\E)`, "at character 7: ) closes no group", false},
		{`a**`, "at character 3: * has nothing to repeat", false},
		{`\p{`, `at character 1: \p{ is never closed`, false},
		{"\xff", "not valid UTF-8", false},
		{`a\X`, `at character 2: \X is not supported`, true},
		{`(?U)a`, "the flag U", true},
		{`\p{InGreek}`, `\p{InGreek}`, true},
		{`(?<=a*)b`, "look-behind of unbounded length", true},
		{`(a?){2}`, "may match nothing", true},
		{strings.Repeat(`\pL`, 100), "number of Unicode properties", true},
		{strings.Repeat("a", maxSource+1), "longer than 8192 bytes", true},
	} {
		_, err := Compile(tt.source)
		if err == nil || !strings.Contains(err.Error(), tt.want) || errors.Is(err, errors.ErrUnsupported) != tt.unsupported {
			t.Errorf("Compile(%#.20q) = %v, want %q (unsupported: %v)", tt.source, err, tt.want, tt.unsupported)
		}
	}
}

// literal reports whether the pattern is just ^ and its prefix, and whether a $ follows them.
func (p *Pattern) literal() (ok, exact bool) {
	ok = p.tail.simple && !p.tail.captures
	return ok, ok && p.tail.dollar
}

func TestPrefixAndLiteral(t *testing.T) {
	for _, tt := range []struct {
		source, prefix string
		literal, exact bool
	}{
		{`^/a.b\.c`, "/a?b.c", true, false},
		{`^[^/]+/[^/]+/foo$`, "*/*/foo", true, true},
		{`^\Q/a.\E(?:b)`, "/a.b", true, false},
		{`^`, "", true, false},
		{`^[^/]+/[^/]+.html`, "*/", false, false},
		{`^[^/]+/[^/]+`, "*/", false, false},
		{`^[^/]+/?a`, "", false, false},
		{`^/ab?`, "/a", false, false},
		{`^/a(.*)`, "/a", false, false},
		{`^a|b`, "", false, false},
		{`abc`, "", false, false},
		{`(?m)^a`, "", false, false},
	} {
		p := mustCompile(t, tt.source)
		literal, exact := p.literal()
		if got := showPrefix(p.Prefix()); got != tt.prefix || literal != tt.literal || exact != tt.exact {
			t.Errorf("%#q: got %q, %v, %v; want %+v", p, got, literal, exact, tt)
		}
	}
}

func TestRunawayIsAbandoned(t *testing.T) {
	p := mustCompile(t, `^(?=a)(a|aa)+\1$`)
	if _, ok, err := p.Find(strings.Repeat("a", 200) + "!"); ok || !errors.Is(err, ErrTimeout) {
		t.Errorf("Find = %v, %v, want ErrTimeout", ok, err)
	}
}

func TestPatternsBeyondRegexpsLimits(t *testing.T) {
	for source, text := range map[string]string{
		`^a{1500}$`: strings.Repeat("a", 1500),
		strings.Repeat("(", 2000) + "a" + strings.Repeat(")", 2000): "a",
	} {
		if _, ok, err := mustCompile(t, source).Find(text); !ok {
			t.Errorf("%#.20q is not found: %v", source, err)
		}
	}
}

func TestConcurrentFirstUse(t *testing.T) {
	p := mustCompile(t, `^/(a|b)$`)
	var wg sync.WaitGroup
	for _, text := range []string{"/a", "/b", "/a\n", "/b\n"} {
		wg.Go(func() {
			if _, ok, err := p.Find(text); !ok || !p.MayMatch([][]string{{text}}) {
				t.Errorf("not found in %q: %v", text, err)
			}
		})
	}
	wg.Wait()
}

func TestFastPathsDoNotAllocate(t *testing.T) {
	const text = "http/www.example.com.80/page.html"
	for _, prefix := range []string{`^http/www.example.com.80/page`, `^[^/]+/[^/]+/page`} {
		for _, tail := range []string{``, `.html$`, `(\..*)`, `(.*)`, `(.+)`, `(.*)$`} {
			p := mustCompile(t, prefix+tail)
			allocs := testing.AllocsPerRun(10, func() {
				var buf [64]byte
				m, ok, _ := p.Find(text)
				if _, err := p.Expand(buf[:0], "/content$0", text, m); !ok || err != nil {
					t.Errorf("%#q: %v, %v", p, ok, err)
				}
			})
			if allocs > 0 || p.engine != nil {
				t.Errorf("%#q: %v allocations, engine %v", p, allocs, p.engine)
			}
		}
	}
}

const vanityPattern = `^[^/]+/[^/]+/campaigns/summer-sale-2026(\..*)`

func TestCompileAllocatesLittle(t *testing.T) {
	if allocs := testing.AllocsPerRun(10, func() { mustCompile(t, vanityPattern) }); allocs > 12 {
		t.Errorf("Compile allocates %v times", allocs)
	}
}

func BenchmarkCompile(b *testing.B) {
	for b.Loop() {
		_, _ = Compile(vanityPattern)
	}
}

func BenchmarkFind(b *testing.B) {
	for name, source := range map[string]string{
		"fast":         vanityPattern,
		"linear":       `^[^/]+/[^/]+/campaigns/([a-z-]+)\d+(.*)`,
		"backtracking": `^[^/]+/[^/]+/campaigns/(?!winter)(.*)`,
	} {
		p := mustCompile(b, source)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, _, _ = p.Find("http/www.example.com.80/campaigns/summer-sale-2026.html")
			}
		})
	}
}

package format

import (
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format/internal/osgi"
	"github.com/waymark/waymark/store/format/internal/slingjson"
)

// A reader gathers what the files of one source hold.
type reader struct {
	journal
	opts     Options
	contents []*content
	configs  []osgi.Config
	notes    []Note
}

type fileKind int

const (
	otherFile fileKind = iota
	jsonFile
	configFile
)

func kindOf(file string) fileKind {
	if _, ok := osgi.Identify(file); ok {
		return configFile
	}
	name := strings.ToLower(path.Base(file))
	isJSON := strings.HasSuffix(name, ".json") || strings.HasSuffix(name, ".ordered-json")
	if isJSON && !strings.HasPrefix(name, ".") && !strings.HasSuffix(name, osgi.Extension) {
		return jsonFile
	}
	return otherFile
}

func (r *reader) readInput(in Input) error {
	entries, err := in.entries()
	if err != nil {
		return err
	}
	if in.isFile(entries) {
		return r.readLoneFile(in)
	}
	return r.readFolder(in, entries)
}

func (r *reader) readLoneFile(in Input) error {
	switch kind := kindOf(in.Path); {
	case kind == configFile:
		return r.readConfig(in, in.Path)
	case strings.HasSuffix(in.Path, osgi.Extension):
		r.note(in.Name, Warning, "Skipped, since it is named for neither %s nor %s.", osgi.Resolver, osgi.Placeholders)
		return nil
	case kind == otherFile && path.Ext(in.Path) != "": // a pipe has no extension
		return store.Errorf(store.Invalid, "%s is not a kind of file that can be imported: %s", in.Name, knownFormats)
	}
	node, err := r.readJSON(in, in.Path)
	if err != nil {
		return err
	}
	for name := range node.Props().All() {
		if osgi.Resolver.Owns(name) {
			r.note(in.Name, Warning, "This is read as content, though it holds settings. To apply them, name it %s%s.", osgi.Resolver, osgi.Extension)
			break
		}
	}
	c := &content{name: in.Name, movable: true}
	c.add("/", node)
	r.contents = append(r.contents, c)
	return nil
}

// readFolder reads a folder as Sling's content loader does. If it is a project,
// only what lies under its jcr_root folders is content.
func (r *reader) readFolder(in Input, entries []entry) error {
	project := slices.ContainsFunc(entries, func(e entry) bool {
		_, ok := cutContentRoot(e.path)
		return ok
	})
	c := &content{name: in.Name, movable: !project}
	var skipped []string
	for _, e := range entries {
		below, isContent := in.below(e.path), true
		if project {
			below, isContent = cutContentRoot(e.path)
		}
		var err error
		switch {
		case e.read && kindOf(e.path) == configFile:
			err = r.readConfig(in, e.path)
		case !isContent:
		case e.folder:
			c.add(nodePath(below), nil)
		case e.read:
			var node *resolver.Node
			node, err = r.readJSON(in, e.path)
			c.add(nodePath(strings.TrimSuffix(below, path.Ext(below))), node)
		default:
			skipped = append(skipped, in.below(e.path))
		}
		if err != nil {
			return err
		}
	}
	if len(skipped) > 0 {
		r.note(in.Name, Warning, "Skipped the links and files of other kinds (%d), such as %s. %s.", len(skipped), skipped[0], knownFormats)
	}
	if len(c.parts) > 0 {
		r.contents = append(r.contents, c)
	}
	return nil
}

// nodePath decodes file names such as jcr%3Acontent. A name that is not
// well-formed stands as it is.
func nodePath(file string) string {
	names := strings.Split(file, "/")
	for i, name := range names {
		if decoded, err := url.PathUnescape(name); err == nil && !strings.Contains(decoded, "/") {
			names[i] = decoded
		}
	}
	return "/" + strings.Join(names, "/")
}

func (r *reader) readJSON(in Input, file string) (*resolver.Node, error) {
	data, err := in.readFile(file)
	if err != nil {
		return nil, err
	}
	node, warnings, err := slingjson.Read(data)
	if err != nil {
		return nil, invalid(in.nameOf(file), err)
	}
	r.warn(in.nameOf(file), warnings)
	return node, nil
}

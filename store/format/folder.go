package format

import (
	"cmp"
	"path"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/waymark/waymark/store/format/internal/osgi"
)

// A tally counts files that share one note.
type tally struct {
	count int
	first string
}

func (t *tally) add(file string) { t.count, t.first = t.count+1, cmp.Or(t.first, file) }

// A folderReader reads one input that is a folder or a zip. If it is a project,
// each jcr_root in it is a content; otherwise the folder itself is one.
type folderReader struct {
	*reader
	in      Input
	project bool

	strays, links, skipped, binaries, decomposed tally
	zips                                         []string // read last, as a server installs them
}

func (r *reader) readFolder(in Input, entries []entry) error {
	f := folderReader{reader: r, in: in, project: isProject(entries)}
	var packages []string
	byPackage := map[string][]entry{}
	for _, e := range entries {
		f.checkConfigName(e.path)
		before, _, isContent := cutContentRoot(e.path)
		switch {
		case e.kind == link:
			f.links.add(in.below(e.path))
		case e.kind == strayFile && strings.Contains("/"+e.path, "/META-INF/"): // a package's description
		case e.kind == strayFile:
			f.strays.add(in.below(e.path))
		case e.kind == configFile && !isContent:
			if err := r.readConfig(in, e.path); err != nil {
				return err
			}
		case e.kind == vaultFile, f.project && (!isContent || in.isFixture(e.path)):
		default:
			if !f.project {
				before = ""
			}
			if byPackage[before] == nil {
				packages = append(packages, before)
			}
			byPackage[before] = append(byPackage[before], e)
			if name := in.below(e.path); !norm.NFC.IsNormalString(name) {
				f.decomposed.add(name)
			}
		}
	}
	for _, before := range packages {
		if err := f.readContent(before, byPackage[before]); err != nil {
			return err
		}
	}
	return f.finish()
}

// checkConfigName warns of a file that is named almost as a configuration is.
func (f *folderReader) checkConfigName(file string) {
	for _, pid := range []osgi.PID{osgi.Resolver, osgi.Placeholders} {
		if !strings.HasPrefix(path.Base(file), string(pid)) || f.in.isFixture(file) {
			continue
		}
		if _, isConfig := osgi.Identify(file); !isConfig {
			f.addNote(f.in.displayName(file), Warning, "These settings are not applied. To apply them, name the file %s, ending in .cfg.json, .config, .cfg or .xml.", pid)
		}
	}
}

func (f *folderReader) finish() error {
	for _, file := range f.zips {
		isPackage, err := f.readNestedZip(f.in, file)
		if err != nil {
			return err
		}
		if !isPackage && !f.project {
			f.skipped.add(f.in.below(file))
		}
	}
	report := func(t tally, severity Severity, what, more string) {
		if t.count > 0 {
			f.addNote(f.in.Name, severity, "%s (%d), such as %s.%s", what, t.count, t.first, more)
		}
	}
	report(f.links, Warning, "Skipped the links", "")
	report(f.skipped, Warning, "Skipped the files of other kinds", " "+knownFormats+".")
	report(f.decomposed, Warning, "A letter and its accent are separate characters in the names of files", " A URL typed the usual way does not match: rename them in the Unicode form NFC.")
	report(f.binaries, Info, "Made empty nodes of the plain files", "")
	report(f.strays, Info, "Passed over the files outside jcr_root or in src/test", " A list or Sling JSON among them is read if you name it by itself.")
	return nil
}

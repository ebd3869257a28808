package vault

import (
	"fmt"
	"path"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/docview"
)

// The names that a package gives a meaning.
const (
	ContentRoot  = "jcr_root"     // the folder that stands for the repository root
	FolderFile   = ".content.xml" // the document that describes its folder
	FilterFile   = "META-INF/vault/filter.xml"
	SettingsFile = "META-INF/vault/settings.xml"
)

// FolderNode returns the path of the node for a folder, given from the content root.
func FolderNode(folder string) (node string, err error) {
	node = "/"
	for name := range strings.SplitSeq(folder, "/") {
		if name == "" || name == "." {
			continue
		}
		// The folder "f.dir" holds the properties and children of the file "f".
		name = strings.TrimSuffix(name, ".dir")
		node, err = child(node, docview.NodeName(name))
		if err != nil {
			return "", err
		}
	}
	return node, nil
}

// FileNode returns the path of the node for a plain file.
func FileNode(file string) (string, error) {
	folder, err := FolderNode(path.Dir(file))
	if err != nil {
		return "", err
	}
	return child(folder, docview.NodeName(path.Base(file)))
}

// DocumentNode returns the path of the node that a document describes.
func DocumentNode(file string) (string, error) {
	if path.Base(file) == FolderFile {
		return FolderNode(path.Dir(file))
	}
	return FileNode(strings.TrimSuffix(file, path.Ext(file)))
}

// child returns the path of a child node, or an error if there can be none of this name.
func child(parent, name string) (string, error) {
	if name == "" || strings.Contains(name, "/") {
		return "", fmt.Errorf("%.80q cannot be the name of a node: nest one node for each level, or put a pattern in sling:match", name)
	}
	node := resolver.Join(parent, name)
	return node, resolver.CheckPath(node)
}

// SortKey puts files in the order in which their nodes are created: in each
// folder its own document, then the folders, then the files, each by name. An
// empty folder is given with a final slash.
func SortKey(file string) string {
	// The end of a name sorts before any character, and a folder before a file.
	const (
		endOfName  = "\x00"
		folderMark = "\x01"
		fileMark   = "\x02"
	)
	folders, name := path.Split(file)
	key := strings.ReplaceAll("/"+folders, "/", endOfName+folderMark)
	if name == FolderFile || name == "" {
		return key
	}
	return strings.TrimSuffix(key, folderMark) + fileMark + name
}

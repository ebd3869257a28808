package views

import "github.com/waymark/waymark/resolver"

// A section is one entry of the sidebar. It owns the addresses below its path.
type section struct{ label, path string }

func navigation() []section {
	return []section{
		{"Try a URL", "/"},
		{"Hosts and rules", "/hosts"},
		{"Pages", "/pages"},
		{"Problems", "/problems"},
		{"Checks", "/checks"},
		{"Traffic", "/traffic"},
		{"History", "/history"},
		{transferTitle, "/transfer"},
	}
}

func (s section) current(f Frame) bool {
	if s.path == "/" {
		return f.Here.Path == "/"
	}
	return resolver.Within(f.Here.Path, s.path)
}

package views

import (
	"fmt"
	"slices"
	"strings"
)

// A HostPicture shows which host redirects to which, and which serves what
// tree. Each family is a drawing as wide as a phone, so that they can flow.
type HostPicture struct {
	Families []HostFamily
	Around   string // the host whose neighbourhood it is, if it is not the whole
	Crowded  bool   // there are too many hosts to draw them all
}

// A HostFamily is an outline of hosts, each below what it leads to.
type HostFamily []PicturedNode

// A PicturedNode is a host or a tree, with the arrow that leaves it.
type PicturedNode struct {
	Name, Href       string
	Arrow, ArrowHref string
	Does             string // completes a sentence that begins with Name
	Depth            int
	To               int    // the place in the family that the arrow points at, or -1
	LeftOut          int    // hosts that point at it and are not drawn
	Loop             string // a URL of its own that never arrives

	Tree, Pattern, Stranger, Chosen bool
}

// The measures of a drawing, in its own units.
const (
	pictureWidth = 340
	boxHeight    = 26
	rowHeight    = 38
	boxPadding   = 8
	labelWidth   = 50
	circleGutter = 18 // beside the boxes, for an arrow that closes a circle
	widestIndent = 22
	allIndents   = 110
	letterWidth  = 7.25 // of the monospaced names
)

// A box is where a node is drawn.
type box struct{ left, top, right int }

func (b box) middle() int { return b.top + boxHeight/2 }

func (h HostFamily) indent() int {
	deepest := slices.MaxFunc(h, func(a, b PicturedNode) int { return a.Depth - b.Depth }).Depth
	return min(widestIndent, allIndents/max(deepest, 1))
}

func (h HostFamily) box(i int) box {
	b := box{left: 1 + h[i].Depth*h.indent(), top: 1 + i*rowHeight, right: pictureWidth - 1}
	if h[0].To >= 0 {
		b.right -= circleGutter
	}
	return b
}

func (h HostFamily) viewBox() string {
	return fmt.Sprintf("0 0 %d %d", pictureWidth, h.box(len(h)-1).top+boxHeight+1)
}

// arrow returns the path data of a node's arrow: its line, and its head.
func (h HostFamily) arrow(i int) (line, head string) {
	from, to := h.box(i), h.box(h[i].To)
	if i > 0 {
		x, y := to.left+h.indent()/2, to.top+boxHeight+1
		return fmt.Sprintf("M%d %dH%dV%d", from.left, from.middle(), x, y+5), fmt.Sprintf("M%d %dl4 7h-8z", x, y)
	}
	y := to.middle() + 5
	return fmt.Sprintf("M%d %dh%dV%dH%d", from.right, from.middle()-5, circleGutter-2, y, to.right+6), fmt.Sprintf("M%d %dl7 4v-8z", to.right+1, y)
}

// A nodeLabel is a link at the right end of a box.
type nodeLabel struct{ text, title, href, class string }

// labels returns a node's labels from right to left.
func (n PicturedNode) labels(f Frame) (labels []nodeLabel) {
	if n.Arrow != "" {
		labels = append(labels, nodeLabel{n.Arrow, n.name() + " " + n.Does, n.ArrowHref, ""})
	}
	if n.Loop != "" {
		labels = append(labels, nodeLabel{"↻ Loop", n.Loop + " never arrives", f.tryHref(n.Loop), "loop"})
	}
	if n.LeftOut > 0 {
		labels = append(labels, nodeLabel{fmt.Sprintf("+%d", n.LeftOut), n.leftOut(), f.Href("/hosts", "q", n.searchText()), ""})
	}
	return labels
}

// searchText finds the rules whose target the node is.
func (n PicturedNode) searchText() string {
	if _, host, ok := strings.Cut(n.Name, "://"); ok {
		return host
	}
	return n.Name
}

func (n PicturedNode) leftOut() string {
	return counted(n.LeftOut, "more host leads", "more hosts lead") + " to " + n.Name
}

func (n PicturedNode) name() string {
	if n.Pattern {
		return "like " + n.Name
	}
	return n.Name
}

// fitted returns the name, with its middle left out if it is wider than width.
func (n PicturedNode) fitted(width int) string {
	name, room := []rune(n.name()), max(int(float64(width-boxPadding)/letterWidth), 3)
	if len(name) <= room {
		return string(name)
	}
	front := (room - 1) / 2
	return string(name[:front]) + "…" + string(name[len(name)-(room-1-front):])
}

func (h HostFamily) title() string {
	if slices.ContainsFunc(h, func(n PicturedNode) bool { return n.Loop != "" }) {
		return "The hosts that lead to " + h[0].Name + ", with a loop"
	}
	return "The hosts that lead to " + h[0].Name
}

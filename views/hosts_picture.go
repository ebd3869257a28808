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
	Around   string // if set, only this host and its neighbours are drawn
	Crowded  bool   // there are too many hosts to draw them all
}

// A HostFamily is one drawing: a tree or host at the top, and indented below it the hosts
// that lead to it, directly or through others.
type HostFamily []PicturedNode

// A PicturedNode is a host or a tree, with the arrow that leaves it.
type PicturedNode struct {
	Name, Href       string
	Arrow, ArrowHref string // the arrow's label, and its rule
	Does             string // completes a sentence that begins with Name
	Depth            int
	To               int    // the index in the family that the arrow points at, or -1
	LeftOut          int    // hosts that point at it and are not drawn
	Loop             string // a URL of this host whose redirects never end

	Tree     bool // it is a content tree, not a host
	Pattern  bool // Name is a regular expression
	Stranger bool // it is a host that has no rule
	Chosen   bool // it is the host that the picture is around
}

// The measures of a drawing, in its own units.
const (
	pictureWidth   = 340
	boxHeight      = 26
	rowHeight      = 38
	boxPadding     = 8
	labelWidth     = 50
	loopGutter     = 18   // right of the boxes, for the arrow that closes a loop
	maxIndent      = 22   // of one level
	maxTotalIndent = 110  // of the deepest node
	letterWidth    = 7.25 // of the monospaced names
)

// A box is where a node is drawn.
type box struct{ left, top, right int }

func (b box) middle() int { return b.top + boxHeight/2 }

// indent returns the width of one level of depth. It shrinks so that the deepest node
// fits.
func (h HostFamily) indent() int {
	deepest := slices.MaxFunc(h, func(a, b PicturedNode) int { return a.Depth - b.Depth }).Depth
	return min(maxIndent, maxTotalIndent/max(deepest, 1))
}

func (h HostFamily) box(i int) box {
	b := box{left: 1 + h[i].Depth*h.indent(), top: 1 + i*rowHeight, right: pictureWidth - 1}
	if closesLoop := h[0].To >= 0; closesLoop {
		b.right -= loopGutter
	}
	return b
}

func (h HostFamily) viewBox() string {
	return fmt.Sprintf("0 0 %d %d", pictureWidth, h.box(len(h)-1).top+boxHeight+1)
}

// arrow returns the SVG path data of the arrow that leaves node i: its line, and its head.
func (h HostFamily) arrow(i int) (line, head string) {
	from := h.box(i)
	to := h.box(h[i].To)
	if i == 0 {
		return loopArrow(from, to)
	}
	// The arrow goes left, and then up to the bottom of its target.
	x := to.left + h.indent()/2
	y := to.top + boxHeight + 1
	line = fmt.Sprintf("M%d %dH%dV%d", from.left, from.middle(), x, y+5)
	head = fmt.Sprintf("M%d %dl4 7h-8z", x, y)
	return line, head
}

// loopArrow leaves the top node, which only has an arrow if the hosts form a
// loop. It goes down the gutter, and comes back to the right side of its target.
func loopArrow(from, to box) (line, head string) {
	y := to.middle() + 5
	line = fmt.Sprintf("M%d %dh%dV%dH%d", from.right, from.middle()-5, loopGutter-2, y, to.right+6)
	head = fmt.Sprintf("M%d %dl7 4v-8z", to.right+1, y)
	return line, head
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
		search := f.Href("/hosts", "q", n.searchText())
		labels = append(labels, nodeLabel{fmt.Sprintf("+%d", n.LeftOut), n.leftOut(), search, ""})
	}
	return labels
}

// searchText returns the search that finds the rules which lead to the node.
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
	name := []rune(n.name())
	room := max(int(float64(width-boxPadding)/letterWidth), 3)
	if len(name) <= room {
		return string(name)
	}
	front := (room - 1) / 2
	back := room - 1 - front
	return string(name[:front]) + "…" + string(name[len(name)-back:])
}

func (h HostFamily) title() string {
	if slices.ContainsFunc(h, func(n PicturedNode) bool { return n.Loop != "" }) {
		return "The hosts that lead to " + h[0].Name + ", with a loop"
	}
	return "The hosts that lead to " + h[0].Name
}

package pull

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/client"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// maxLevels is how deep an ancestor is read for the sake of a name that cannot be asked for.
const maxLevels = 12

// A treeReader reads one subtree of the server, a wave of requests at a time.
//
// Sling renders at most 200 nodes at once, unless they are all on one level. Asking
// for two levels gives each child with its jcr:content and the names of its own
// children, so only a child that has children needs a request of its own.
type treeReader struct {
	client   *client.Client
	keepProp func(name string) bool
	skip     string    // a subtree that is read separately, if any
	progress func(int) // is told the number of nodes that each answer adds

	mu         sync.Mutex
	editor     *resolver.Editor
	next       []string // the nodes to ask for in the next wave
	incomplete []string // the nodes whose children cannot be read
}

// read adds the subtree at root to the editor.
func (r *treeReader) read(ctx context.Context, root string) error {
	r.next = []string{root}
	for len(r.next) > 0 {
		wave := r.next
		r.next = nil
		err := client.Each(ctx, len(wave), func(ctx context.Context, i int) error {
			return r.readNode(ctx, wave[i], wave[i] == root)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// completeFrom takes the children that cannot be read from an earlier reading, so that they do not seem deleted.
func (r *treeReader) completeFrom(base *resolver.Tree) error {
	for _, path := range r.incomplete {
		for child := range base.Node(path).Children() {
			if err := r.editor.Merge(resolver.Join(path, child.Name()), child); err != nil {
				return err
			}
		}
	}
	return nil
}

// errChanged says that a node which its parent listed is gone. It may have been moved
// to a part that was read already, so the tree that is being read cannot be trusted.
var errChanged = errors.New("it went away while it was being read: try again")

func (r *treeReader) readNode(ctx context.Context, path string, isRoot bool) error {
	node, levels, err := r.readEnoughLevels(ctx, path)
	if errors.Is(err, client.ErrNotFound) && !isRoot {
		return fmt.Errorf("%s: %w", path, errChanged)
	}
	if err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.add(path, node, levels)
}

// readEnoughLevels reads two levels or, if that is too much, one. It reads more
// while the answer ends in nodes that cannot be asked for themselves.
func (r *treeReader) readEnoughLevels(ctx context.Context, path string) (*resolver.Node, int, error) {
	levels := 2
	node, err := r.client.Read(ctx, path, levels)
	if errors.Is(err, client.ErrTooMany) {
		node, err = r.client.Read(ctx, path, 1)
		return node, 1, err
	}
	for err == nil && levels < maxLevels && endsUnaskable(path, node, levels) {
		deeper, err := r.client.Read(ctx, path, levels+1)
		if errors.Is(err, client.ErrTooMany) {
			break
		}
		if err != nil {
			return nil, 0, err
		}
		node = deeper
		levels++
	}
	return node, levels, err
}

// isComplete reports whether a node that was read with that many levels needs no further request.
func isComplete(node *resolver.Node, levels int) bool {
	if node.Name() == resolver.ContentNode || mirror.IsAccessControl(node.Name()) {
		return true // Nothing below it is kept.
	}
	if levels == 0 {
		return false
	}
	for child := range node.Children() {
		if !isComplete(child, levels-1) {
			return false
		}
	}
	return true
}

// endsUnaskable reports whether a child is incomplete, and cannot be asked for.
func endsUnaskable(path string, node *resolver.Node, levels int) bool {
	for child := range node.Children() {
		if !isComplete(child, levels-1) && !client.CanAsk(resolver.Join(path, child.Name())) {
			return true
		}
	}
	return false
}

// add keeps a node and its children, and what is below each child as far as that
// is complete. An incomplete child joins the next wave.
func (r *treeReader) add(path string, node *resolver.Node, levels int) error {
	if err := r.put(path, node); err != nil {
		return err
	}
	if node.Name() == resolver.ContentNode {
		return nil
	}
	for child := range node.Children() {
		childPath := resolver.Join(path, child.Name())
		var err error
		switch {
		case mirror.IsAccessControl(child.Name()) || childPath == r.skip:
		case isComplete(child, levels-1):
			err = r.add(childPath, child, levels-1)
		case client.CanAsk(childPath):
			err = r.put(childPath, child) // It holds its place among its siblings.
			r.next = append(r.next, childPath)
		default:
			err = r.put(childPath, child)
			r.incomplete = append(r.incomplete, childPath)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *treeReader) put(path string, node *resolver.Node) error {
	kept := map[string]resolver.Value{}
	for name, value := range node.Props().All() {
		if r.keepProp(name) {
			kept[name] = value
		}
	}
	if r.editor.Node(path) == nil && node.Name() != resolver.ContentNode {
		r.progress(1)
	}
	return r.editor.Put(path, resolver.NewProps(kept))
}

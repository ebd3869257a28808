package traffic

import (
	"hash/maphash"
	"math"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/waymark/waymark/resolver"
)

// How many URLs a counter holds between drains. Those that are not found have a
// room of their own, so that a crawler's guesses push out no URL that works.
const (
	workingRoom  = 8192
	notFoundRoom = 2048
	setSize      = 8
)

// A Counter gathers hits in memory. It is safe for concurrent use.
type Counter struct {
	seed maphash.Seed
	sets [(workingRoom + notFoundRoom) / setSize]set

	mutex    sync.Mutex        // held to change a set or nameless
	nameless map[answer]uint64 // the hits of URLs that have no cell, or lost it
}

// A set is the places in which a URL's cell can be.
type set [setSize]atomic.Pointer[cell]

// An answer is the part of a result that no client can vary without end.
type answer struct {
	kind   resolver.Kind
	source resolver.Source
}

// A cell counts one URL with one result. Only its hits ever change.
type cell struct {
	hash         uint64
	scheme, host string
	port         int
	path         string
	page         string // the resource that it led to
	answer

	// The padding keeps the hits off the cache lines that every core reads.
	_    [64]byte
	hits atomic.Int64 // negative once the cell is retired
}

// retire returns a cell's hits. Whoever adds to it later sees that it was in vain.
func (c *cell) retire() uint64 { return uint64(c.hits.Swap(math.MinInt64)) }

// NewCounter returns a counter at zero.
func NewCounter() *Counter {
	return &Counter{seed: maphash.MakeSeed(), nameless: make(map[answer]uint64)}
}

// Observe counts a request, and keeps neither its query nor its headers. For a
// URL that it already holds it takes no lock and allocates nothing.
func (c *Counter) Observe(req resolver.Request, result resolver.Result) {
	// Path parameters are private as a query is: they carry session ids.
	if at := strings.IndexByte(req.Path, ';'); at >= 0 {
		req.Path = req.Path[:at]
	}
	hash := maphash.String(c.seed, req.Path) + 31*maphash.String(c.seed, req.Host)
	index := hash % (workingRoom / setSize)
	if result.Kind == resolver.Missing {
		index, result.Path = workingRoom/setSize+hash%(notFoundRoom/setSize), ""
	}
	if s := &c.sets[index]; !s.hit(hash, &req, &result) {
		c.admit(s, hash, &req, &result)
	}
}

// hit counts a request if the set has a cell for it.
func (s *set) hit(hash uint64, req *resolver.Request, result *resolver.Result) bool {
	for i := range s {
		c := s[i].Load()
		if c != nil && c.hash == hash && c.path == req.Path && c.host == req.Host && c.port == req.Port && c.scheme == req.Scheme &&
			c.kind == result.Kind && c.page == result.Path && c.source == result.Source {
			return c.hits.Add(1) > 0
		}
	}
	return false
}

func (c *Counter) admit(s *set, hash uint64, req *resolver.Request, result *resolver.Result) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if s.hit(hash, req, result) {
		return
	}
	given := answer{result.Kind, result.Source}
	if len(req.Host)+len(req.Path) > MaxURLLength {
		c.nameless[given]++
		return
	}
	// The copies let go of the request's line, with its query.
	fresh := &cell{
		hash: hash, scheme: strings.Clone(req.Scheme), host: strings.Clone(req.Host), port: req.Port,
		path: strings.Clone(req.Path), page: strings.Clone(result.Path), answer: given,
	}
	fresh.hits.Store(1)
	if old := s.coldest().Swap(fresh); old != nil {
		c.nameless[old.answer] += old.retire()
	}
}

// coldest returns a free place, or else that of the cell with the fewest hits.
func (s *set) coldest() *atomic.Pointer[cell] {
	coldest := &s[0]
	for i := range s {
		c := s[i].Load()
		if c == nil {
			return &s[i]
		}
		if c.hits.Load() < coldest.Load().hits.Load() {
			coldest = &s[i]
		}
	}
	return coldest
}

// reset empties the counter, and returns what it held.
func (c *Counter) reset() (cells map[*cell]uint64, nameless map[answer]uint64) {
	var taken []*cell
	c.mutex.Lock()
	for i := range c.sets {
		for j := range c.sets[i] {
			if place := &c.sets[i][j]; place.Load() != nil {
				taken = append(taken, place.Swap(nil))
			}
		}
	}
	nameless, c.nameless = c.nameless, make(map[answer]uint64)
	c.mutex.Unlock()

	cells = make(map[*cell]uint64, len(taken))
	for _, old := range taken {
		cells[old] = old.retire()
	}
	return cells, nameless
}

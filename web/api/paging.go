package api

import (
	"math"
	"net/http"
)

const (
	defaultPageSize = 100
	maxPageSize     = 1000
)

// A page is the stretch of a list that a request asks for.
type page struct{ offset, limit int }

// readPage reads a query that may have an offset and a limit, besides these parameters.
func readPage(r *http.Request, others ...string) (q query, p page, err error) {
	if q, err = readQuery(r, append(others, "offset", "limit")...); err != nil {
		return q, p, err
	}
	if p.offset, err = q.number("offset", 0, 0, math.MaxInt32-maxPageSize); err != nil {
		return q, p, err
	}
	p.limit, err = q.limit()
	return q, p, err
}

func (q query) limit() (int, error) { return q.number("limit", defaultPageSize, 1, maxPageSize) }

// next returns the offset of the following page, or 0 if the list ends on this one.
func (p page) next(total int) int {
	if end := p.offset + p.limit; end < total {
		return end
	}
	return 0
}

// rowsOn returns the part of a list that is on a page. It is never nil.
func rowsOn[T any](p page, list []T) []T {
	rest := list[min(p.offset, len(list)):]
	return listOf(rest[:min(p.limit, len(rest))])
}

// listOf makes an empty list encode as [], not as null.
func listOf[T any](items []T) []T { return append([]T{}, items...) }

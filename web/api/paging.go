package api

import (
	"math"
	"net/http"
)

const (
	defaultLimit = 100
	maxLimit     = 1000
	maxOffset    = math.MaxInt32 - maxLimit // so that offset + limit fits any int
)

// A paging is the part of a list that a request asks for.
type paging struct{ offset, limit int }

// readPagedQuery reads a query that may have an offset and a limit besides the known parameters.
func readPagedQuery(r *http.Request, known ...string) (query, paging, error) {
	q, err := readQuery(r, append(known, "offset", "limit")...)
	if err != nil {
		return query{}, paging{}, err
	}
	offset, err := q.number("offset", 0, 0, maxOffset)
	if err != nil {
		return query{}, paging{}, err
	}
	limit, err := q.limit()
	if err != nil {
		return query{}, paging{}, err
	}
	return q, paging{offset: offset, limit: limit}, nil
}

func (q query) limit() (int, error) { return q.number("limit", defaultLimit, 1, maxLimit) }

// nextOffset returns where the following part begins, or 0 if the list ends in this one.
func (p paging) nextOffset(total int) int {
	if end := p.offset + p.limit; end < total {
		return end
	}
	return 0
}

// paginate returns the part of a list that p asks for. It is never nil.
func paginate[T any](p paging, list []T) []T {
	start := min(p.offset, len(list))
	end := min(p.offset+p.limit, len(list))
	return nonNil(list[start:end])
}

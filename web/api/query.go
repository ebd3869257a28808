package api

import (
	"cmp"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/waymark/waymark/store"
)

// headerParameter is the only parameter that may be given more than once.
const headerParameter = "header"

// A query is a request's parameters.
type query struct{ url.Values }

// readQuery reads a query that may have only the known parameters. To ignore a
// mistyped one would give the caller something other than what they asked for.
func readQuery(r *http.Request, known ...string) (query, error) {
	values, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return query{}, store.Errorf(store.Invalid, "the query cannot be read (%v): percent-encode its values", err)
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		switch {
		case len(known) == 0:
			return query{}, store.Errorf(store.Invalid, "%.40q is not a parameter here: this address takes none", name)
		case !slices.Contains(known, name):
			return query{}, store.Errorf(store.Invalid,
				`%.40q is not a parameter here: use %s, and write an "&" within a value as %%26`,
				name, strings.Join(known, ", "))
		case len(values[name]) > 1 && name != headerParameter:
			return query{}, store.Errorf(store.Invalid, "the parameter %q is given twice: give it once", name)
		}
	}
	return query{values}, nil
}

// checkNoQuery refuses a request that has parameters. Above all, a dryRun that was
// put in the query in place of the body must not let a change be saved.
func checkNoQuery(r *http.Request) error {
	_, err := readQuery(r)
	return err
}

// flag reads a boolean parameter, which is false if it is absent.
func (q query) flag(name string) (bool, error) {
	on, err := strconv.ParseBool(cmp.Or(q.Get(name), "false"))
	if err != nil {
		return false, store.Errorf(store.Invalid, "the parameter %q must be true or false", name)
	}
	return on, nil
}

// number reads an integer parameter within bounds, which is fallback if it is absent.
func (q query) number(name string, fallback, least, most int) (int, error) {
	if q.Get(name) == "" {
		return fallback, nil
	}
	n, err := strconv.Atoi(q.Get(name))
	if err != nil || n < least || n > most {
		return 0, store.Errorf(store.Invalid,
			"the parameter %q must be a whole number from %d to %d", name, least, most)
	}
	return n, nil
}

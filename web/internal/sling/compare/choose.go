package compare

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
)

const (
	defaultPages = 200
	// maxPerKind bounds the URLs for rules, for aliases, for vanity paths, for checks and for pages.
	maxPerKind = 5000
	// urlsPerRule is how many of a rule's made-up requests are asked.
	urlsPerRule = 3
)

// A choice is the questions that matter, each once, with sentences about them.
type choice struct {
	questions []question
	notes     []string
	seen      map[question]bool
}

// choose returns the questions for Waymark's version of a site and, so that what only the server
// has is asked too, for any other versions. Without the console it asks for no links.
func choose(versions []*resolver.Resolver, pages int, hasConsole bool) choice {
	c := choice{seen: map[question]bool{}}
	var counts []string
	take := func(kind string, limit int, list func(*resolver.Resolver) []question) {
		var all []question
		for _, site := range versions {
			all = append(all, list(site)...)
		}
		all = slices.DeleteFunc(all, func(q question) bool {
			isSkipped := c.seen[q] || (q.linkTo != "" && !hasConsole)
			c.seen[q] = true
			return isSkipped
		})
		c.questions = append(c.questions, spread(all, limit)...)
		if len(all) > limit {
			counts = append(counts, fmt.Sprintf("a sample of %d of the %d for %s", limit, len(all), kind))
		} else {
			counts = append(counts, fmt.Sprintf("%d for %s", len(all), kind))
		}
	}
	take("saved checks", maxPerKind, checkQuestions)
	take("rules", maxPerKind, ruleQuestions)
	take("vanity paths", maxPerKind, vanityQuestions)
	take("aliases", maxPerKind, aliasQuestions)
	pages = min(pages, maxPerKind)
	take("pages", pages, pageQuestions)
	if hasConsole {
		take("the links to pages", pages, linkQuestions)
	}
	c.notes = append(c.notes, "URLs asked: "+strings.Join(counts, ", ")+".")
	if unasked := rulesWithoutURL(versions[0]); len(unasked) > 0 {
		c.notes = append(c.notes, fmt.Sprintf(
			"No URL could be made up for %d of the rules, such as %s. Save a check for each, and it is asked too.",
			len(unasked), unasked[0]))
	}
	return c
}

// spread returns at most limit of the questions, evenly spaced.
func spread(questions []question, limit int) []question {
	sample := make([]question, min(len(questions), limit))
	for i := range sample {
		sample[i] = questions[i*len(questions)/len(sample)]
	}
	return sample
}

func checkQuestions(site *resolver.Resolver) (questions []question) {
	for _, saved := range check.Saved(site.Tree()) {
		request, err := saved.Request()
		switch {
		case err != nil || cmp.Or(saved.Environment, resolver.DefaultEnvironment) != site.Name():
		case saved.Page != "":
			questions = append(questions, question{linkTo: saved.Page})
		case saved.URL != "":
			questions = append(questions, question{request: request})
		}
	}
	return questions
}

// ruleQuestions asks also for a rule that wins nothing, since on the server it might.
func ruleQuestions(site *resolver.Resolver) (questions []question) {
	for entry, won := range site.Survey(nil).Rules() {
		var requests []resolver.Request
		for _, address := range won {
			requests = append(requests, address.Request)
		}
		if requests == nil {
			requests = entry.Samples()
		}
		for _, request := range requests[:min(len(requests), urlsPerRule)] {
			request.Header = resolver.Header{} // Only plugins look at it.
			questions = append(questions, question{request: request})
		}
	}
	return questions
}

func rulesWithoutURL(site *resolver.Resolver) (paths []string) {
	for entry, won := range site.Survey(nil).Rules() {
		if len(won) == 0 && len(entry.Samples()) == 0 {
			paths = append(paths, entry.Source.Path)
		}
	}
	return paths
}

func vanityQuestions(site *resolver.Resolver) []question {
	var requests []resolver.Request
	for vanity := range site.Tree().Vanities() {
		request, err := resolver.ParseRequest(cmp.Or(vanity.Origin(), originOf(site, vanity.Target)))
		if err == nil {
			request.Path = vanity.Key
			requests = append(requests, request)
		}
	}
	slices.SortFunc(requests, func(a, b resolver.Request) int { return strings.Compare(a.URL(), b.URL()) })
	return questionsFor(requests)
}

// aliasQuestions asks for each alias below an address of its parent.
func aliasQuestions(site *resolver.Resolver) (questions []question) {
	served := mountsOf(site)
	for path, node := range contentNodes(site) {
		parent, _ := resolver.Split(path)
		for _, alias := range node.Aliases() {
			questions = append(questions, question{request: served.address(resolver.Join(parent, alias))})
		}
	}
	return questions
}

func pageQuestions(site *resolver.Resolver) (questions []question) {
	served := mountsOf(site)
	for _, path := range pagePaths(site) {
		questions = append(questions, question{request: served.address(path)})
	}
	return questions
}

func linkQuestions(site *resolver.Resolver) (questions []question) {
	for _, path := range pagePaths(site) {
		questions = append(questions, question{linkTo: resolver.PagePath(path)})
	}
	return questions
}

package compare

import (
	"bytes"
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/client"
)

// The reasons why a URL is unchecked.
const (
	noteNoAnswer = "Waymark has no answer to compare."
	noteNotSent  = "The server would refuse or alter this URL before Sling resolves it."
	noteNoRoot   = "Sling looks aliases up from the root, and the server's user cannot read the node /, so no alias works for that user. Give it jcr:read on that node."
	noteRenderer = "The server finds the same page, and then the page's renderer or a filter redirects."
	noteUnnamed  = "Only the Felix console could name the page that the server finds for this URL."
)

// Ask compares the answers for each request, and returns them in the same order.
// It gives no causes: [Run] does.
func Ask(
	ctx context.Context, c *client.Client, site *resolver.Resolver, requests []resolver.Request,
) ([]Comparison, error) {
	if len(requests) == 0 {
		return nil, nil
	}
	a, err := newAsker(ctx, c, site)
	if err != nil {
		return nil, err
	}
	return a.askAll(ctx, questionsFor(requests))
}

func questionsFor(requests []resolver.Request) []question {
	questions := make([]question, len(requests))
	for i, request := range requests {
		questions[i].request = request
	}
	return questions
}

// An asker puts questions to one server, as far as that lets it.
type asker struct {
	client     *client.Client
	site       *resolver.Resolver
	hasConsole bool
	readsRoot  bool
	lookalikes func() map[appearance][]string
}

func newAsker(ctx context.Context, c *client.Client, site *resolver.Resolver) (*asker, error) {
	a := &asker{client: c, site: site}
	a.lookalikes = sync.OnceValue(func() map[appearance][]string { return indexByAppearance(site.Tree()) })

	// For a user who cannot read the root, the default mapping answers with /content.
	root, err := c.Read(ctx, "/", 0)
	if errors.Is(err, client.ErrUnauthenticated) {
		return nil, err
	}
	isHidden := errors.Is(err, client.ErrNotFound)
	isAnother := err == nil && root.Props().Text(resolver.PropPrimaryType) != "rep:root"
	a.readsRoot = !isHidden && !isAnother

	_, err = c.ConsoleResolve(ctx, "/")
	if err != nil && !errors.Is(err, client.ErrNoConsole) {
		return nil, err
	}
	a.hasConsole = err == nil
	return a, nil
}

func (a *asker) askAll(ctx context.Context, questions []question) ([]Comparison, error) {
	comparisons := make([]Comparison, len(questions))
	err := client.Each(ctx, len(questions), func(ctx context.Context, i int) (err error) {
		if path := questions[i].linkTo; path != "" {
			comparisons[i], err = a.askLink(ctx, path)
			comparisons[i].URL = path
			comparisons[i].IsLink = true
			return err
		}
		comparisons[i], err = a.askURL(ctx, questions[i].request)
		comparisons[i].URL = questions[i].request.URL()
		return err
	})
	return comparisons, err
}

func (a *asker) askURL(ctx context.Context, request resolver.Request) (Comparison, error) {
	result, err := a.site.Resolve(request)
	want := pageText(result)
	var location string
	if err == nil && result.Kind == resolver.Redirect {
		location, err = a.site.Location(result, request)
		want = redirectText(result.Status, location)
	}
	if err != nil {
		return unchecked(err.Error(), "", noteNoAnswer), nil
	}
	if !canSend(request) {
		return unchecked(want, "", noteNotSent), nil
	}

	response, err := a.client.Peek(ctx, request)
	switch {
	case err != nil:
		return Comparison{}, err
	case response.Status == http.StatusUnauthorized:
		return Comparison{}, client.ErrUnauthenticated
	case response.Status == result.Status && isSentAs(location, locationOf(response)):
		return Comparison{Agreement: Agrees, Waymark: want, Server: responseText(response)}, nil
	case response.Status == http.StatusBadRequest && !reachesJSONRenderer(request, result):
		return unchecked(want, responseText(response), noteNotSent), nil
	}

	comparison := newComparison(want, responseText(response))
	if result.Kind != resolver.Redirect {
		if comparison, err = a.comparePage(ctx, request, result, response); err != nil {
			return Comparison{}, err
		}
	} else if saysMissing(response) {
		comparison.Server = missingWord
	}
	if a.isHiddenByRoot(request, result, comparison) {
		return unchecked(want, comparison.Server, noteNoRoot), nil
	}
	return comparison, nil
}

// canSend reports whether a request reaches Sling as it is.
func canSend(request resolver.Request) bool {
	isHTTP := request.Scheme == "http" || request.Scheme == "https"
	hasDotSegment := strings.Contains(request.Path+"/", "/./") || strings.Contains(request.Path+"/", "/../")
	isUnsafe := func(r rune) bool { return r <= ' ' || r > '~' || r == '#' }
	return isHTTP && !hasDotSegment && !strings.ContainsFunc(request.Host+request.Query, isUnsafe)
}

// reachesJSONRenderer reports whether a status 400 may come from the JSON renderer, which
// refuses unknown selectors after the page is found, rather than from the servlet container.
func reachesJSONRenderer(request resolver.Request, result resolver.Result) bool {
	_, extension, _ := result.Parts()
	isAmbiguous := strings.ContainsAny(request.Path, `%\`) || strings.Contains(request.Path, "//")
	return result.Kind == resolver.Found && extension == "json" && !isAmbiguous
}

// isHiddenByRoot reports whether a comparison may owe its outcome to a user for whom no alias works.
func (a *asker) isHiddenByRoot(request resolver.Request, result resolver.Result, comparison Comparison) bool {
	switch {
	case a.readsRoot:
		return false
	case comparison.Agreement == Agrees:
		return result.Kind == resolver.Missing && !a.hasConsole // The server might have an alias here.
	case result.Kind == resolver.Redirect:
		// A target that is a path becomes a link, which has the aliases on the way to its page.
		return strings.HasPrefix(comparison.Server, string(resolver.Redirect)) && a.linksByAlias(result.Target)
	default:
		_, trace := question{request: request}.answer(a.site)
		return result.Kind == resolver.Found && hasStep(trace, resolver.StepWalk)
	}
}

func (a *asker) linksByAlias(target string) bool {
	if !strings.HasPrefix(target, "/") {
		return false
	}
	_, trace := question{linkTo: target}.answer(a.site)
	return hasStep(trace, resolver.StepSpellings)
}

func hasStep(trace resolver.Trace, kind resolver.StepKind) bool {
	return slices.ContainsFunc(trace, func(step resolver.Step) bool { return step.Kind == kind })
}

// comparePage checks a URL that Waymark does not redirect, given the response to its GET.
func (a *asker) comparePage(
	ctx context.Context, request resolver.Request, result resolver.Result, response client.Response,
) (Comparison, error) {
	want := pageText(result)
	isRedirected := locationOf(response) != "" && !a.addsSlash(request, result, response)
	named, err := a.resolveInConsole(ctx, request)
	switch {
	case err != nil:
		return Comparison{}, err
	case isRedirected && named == want && result.Kind == resolver.Found:
		return unchecked(want, responseText(response), noteRenderer), nil
	case isRedirected:
		return newComparison(want, responseText(response)), nil
	case result.Kind == resolver.Found && saysMissing(response):
		return newComparison(want, missingWord), nil
	case result.Kind == resolver.Missing && named == want && response.Status == http.StatusOK:
		return newComparison(want, responseText(response)), nil
	case named != "":
		return newComparison(want, named), nil
	case result.Kind == resolver.Missing && saysMissing(response):
		return Comparison{Agreement: Agrees, Waymark: want, Server: missingWord}, nil
	case result.Kind == resolver.Missing && response.Status == http.StatusOK:
		return newComparison(want, foundWord+"a page"), nil
	}
	return a.compareJSON(ctx, request, result, response)
}

// saysMissing reports whether a response is Sling's own page for a URL that names no
// resource. The status alone does not tell: a page that nothing renders gets 404 too.
func saysMissing(response client.Response) bool {
	hasWords := bytes.Contains(response.Body, []byte("not found: No resource found"))
	return response.Status == http.StatusNotFound && hasWords
}

// addsSlash reports whether a response is the renderer's for a page that is asked for with no
// extension: a redirect to the page's link, with a final slash.
func (a *asker) addsSlash(request resolver.Request, result resolver.Result, response client.Response) bool {
	_, extension, _ := result.Parts()
	location, hasSlash := strings.CutSuffix(locationOf(response), "/")
	if result.Kind != resolver.Found || extension != "" || !hasSlash || response.Status != http.StatusFound {
		return false
	}
	absolute := func(link string) string {
		if link == "" || link[0] == '/' {
			return request.Origin() + link
		}
		return link
	}
	if link, err := a.site.Link(result.Path, request); err == nil && absolute(link) == absolute(location) {
		return true
	}
	next, err := resolver.ParseRequest(absolute(location) + "/")
	if err != nil {
		return false
	}
	reached, _ := a.site.Resolve(next) // After an error it has no path.
	return reached.Path == result.Path
}

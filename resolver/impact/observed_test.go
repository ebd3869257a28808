package impact

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/internal/treetest"
)

func TestObservedURLsComeFirstAndCountOnce(t *testing.T) {
	before := shop(t)
	after := treetest.Edit(t, before, "/content/de/visit alias=gaeste", "/content/de/legal")
	url := func(environment, path string, hits uint64) Observed {
		return Observed{environment, resolver.Request{Scheme: "https", Host: "de.test", Port: 443, Path: path}, hits}
	}
	observed := []Observed{
		url("default", "/besuch.print.html", 7), // which the site itself does not offer
		url("default", "/besuch/hours.html", 4200),
		url("default", "/legal.html", 9000),
		url("default", "/sale.html", 50),
		url("stage", "/besuch.html", 99),
	}
	report, err := Compare(t.Context(), before, after, Options{MaxRows: 4, Observed: observed})
	if err != nil {
		t.Fatal(err)
	}
	got := []string{fmt.Sprint(report.Broken, report.Retargeted, report.BrokenObserved, report.BrokenHits)}
	for _, row := range report.Rows {
		got = append(got, fmt.Sprintf("%s %s %d", row.Kind, row.Subject, row.Hits))
	}
	want := []string{
		"3 1 2 4207",
		"broken https://de.test/besuch/hours.html 4200",
		"broken https://de.test/besuch.print.html 7",
		"retargeted https://de.test/legal.html 9000",
		"broken https://de.test/besuch.html 0",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

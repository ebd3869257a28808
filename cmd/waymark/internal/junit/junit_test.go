package junit

import (
	"encoding/xml"
	"testing"

	"github.com/waymark/waymark/resolver/check"
)

func TestAnyTextGivesValidXML(t *testing.T) {
	file, err := Report([]check.Verdict{
		{Check: check.Check{URL: "/a", Expect: "/content/a"}, Passed: true},
		{Check: check.Check{URL: "/<b>&\"\x00\x1b\xff", Expect: check.Missing}, Got: "reaches /]]>\uFFFE"},
	})
	if err != nil {
		t.Fatal(err)
	}
	var got suites
	if err := xml.Unmarshal(file, &got); err != nil {
		t.Fatalf("%v in\n%s", err, file)
	}
	cases := got.Suite.Cases
	if got.counts != (counts{Tests: 2, Failures: 1}) || got.Suite.counts != got.counts || cases[0].Failure != nil ||
		cases[1].Name != "/<b>&\"\uFFFD\uFFFD\uFFFD is not found" || cases[1].Failure.Message != "It reaches /]]>\uFFFD" {
		t.Errorf("got\n%s", file)
	}
}

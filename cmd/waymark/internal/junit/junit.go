// Package junit puts the verdicts of checks into the XML that CI servers show
// as test results: one suite, with a case for each check.
package junit

import (
	"cmp"
	"encoding/xml"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/check"
)

type counts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
}

type suites struct {
	XMLName xml.Name `xml:"testsuites"`
	counts
	Suite suite `xml:"testsuite"`
}

type suite struct {
	Name string `xml:"name,attr"`
	counts
	Cases []testCase `xml:"testcase"`
}

type testCase struct {
	Name    string   `xml:"name,attr"`
	Class   string   `xml:"classname,attr"`
	Failure *failure `xml:"failure"`
}

type failure struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// Report returns the file. A character that XML cannot hold becomes U+FFFD.
func Report(verdicts []check.Verdict) ([]byte, error) {
	s := suite{Name: "waymark", counts: counts{Tests: len(verdicts)}}
	for _, v := range verdicts {
		c := testCase{Name: v.String(), Class: "waymark." + cmp.Or(v.Environment, resolver.DefaultEnvironment)}
		if !v.Passed {
			s.Failures++
			c.Failure = &failure{Message: "It " + v.Got, Text: "Expected: " + c.Name + "\nInstead: it " + v.Got}
		}
		s.Cases = append(s.Cases, c)
	}
	body, err := xml.MarshalIndent(suites{counts: s.counts, Suite: s}, "", "  ")
	return []byte(xml.Header + string(body) + "\n"), err
}

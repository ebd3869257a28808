package main

import (
	"slices"
	"strings"
	"testing"
)

func TestCheckFile(t *testing.T) {
	tests := []struct {
		code string
		want []rule
	}{
		{"_ = a || b && c", []rule{mixedOperators}},
		{"_ = a || (b && c)", nil},
		{"_ = a && (b || c) && d && e", []rule{longCondition}},
		{"_ = a && (b || c) && d", nil},
		{"a, b = x, y", []rule{manyAssigned}},
		{"a, b := x, y", []rule{manyAssigned}},
		{"a, b = b, a", nil},
		{"a, b := f()", nil},
		{"for i, j := 0, 9; i < j; i, j = i+1, j-1 {}", nil},
		{"if n++; n > 1 {}", []rule{headerEffect}},
		{"switch a = f(); a {}", []rule{headerEffect}},
		{"if a, err = f(); err != nil {}", nil},
		{"if a := f(); a {}", nil},
		{`_ = store.Errorf(store.Invalid, "The name is taken")`, []rule{errorStyle}},
		{`_ = errors.New("the name is taken.")`, []rule{errorStyle}},
		{`_ = fmt.Errorf("the name is taken. Choose another")`, []rule{errorStyle}},
		{`_ = errors.New("Sling ignores . and ..")`, nil},
		{"_ = " + strings.Repeat("a + ", 30) + "a", []rule{longLine}},
		{`_ = "` + strings.Repeat("a", 130) + `"`, nil},
	}
	for _, test := range tests {
		reports, err := checkFile("a.go", []byte("package a\nfunc _() {\n"+test.code+"\n}\n"))
		if err != nil {
			t.Fatal(err)
		}
		var got []rule
		for _, report := range reports {
			got = append(got, report.rule)
		}
		if !slices.Equal(got, test.want) {
			t.Errorf("%s: got %q, want %q", test.code, got, test.want)
		}
	}
}

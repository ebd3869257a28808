package javaregex

import "testing"

func TestPatternsThatDifferInTheirPrefixShareARegexp(t *testing.T) {
	engineOf := func(source string) linearMatcher { return newEngine(mustCompile(t, source)).linear }
	first := engineOf(`^https/a.test.443/p/(\d+)$`)
	if engineOf(`^https/b.test.443/product/(\d+)$`) != first {
		t.Error("the same tail has two regexps")
	}
	if engineOf(`^https/a.test.443/p/(\w+)$`) == first {
		t.Error("two tails have the same regexp")
	}
}

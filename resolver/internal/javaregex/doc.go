// Package javaregex runs the regular expressions of Java 17, with Java's
// answers, and says enough about each to index it, lint it and explain it.
//
// A pattern is parsed into a small syntax tree in which no flags remain and
// every class is a plain set of code points. It then runs on the cheapest of
// three engines that is exact for it:
//
//   - none at all, when it is a [prefix.Prefix] and one of a few common tails;
//   - package regexp, in linear time, on the text after that prefix, or
//     for a large pattern its program on a matcher of our own;
//   - package regexp2, under a time limit, when it needs backtracking, or
//     its counted repeats are too large to write out.
//
// A [Pattern] keeps only its source and its prefix. Engines are built on first
// use, and analyses parse again, so a large table costs little to hold.
//
// # The files
//
//	pattern.go, replace.go    Compile, Find and Expand: start here
//	scan.go, parse*.go        from the source to the syntax tree of node.go
//	charset.go, property.go   sets of code points, such as [a-z] and \p{L}
//	prefix.go                 matching with no engine
//	engine.go, translate.go   matching with regexp and regexp2
//	engine_shared.go          one regexp for many patterns
//	engine_memoized.go        matching large patterns
//	substrings.go, nfa.go     ruling a pattern out without running it
//	samples.go, invert.go     making up texts that a pattern matches
//
// # Limits
//
// These are refused with [errors.ErrUnsupported]: the flags U and c; \X, \N
// and \b{g}; Unicode blocks, most binary properties, and dozens of properties
// at once; lone surrogates; a back-reference that ignores case; an && with a
// missing side or a stray &; a count of two or more on a group that may match
// nothing; and a look-behind that is unbounded, holds \R or an atomic part, or
// captures text of varying length.
//
// Three differences remain. Java can keep what a group captured on a path that
// later failed, if the group is inside a look-around, an atomic group, a
// possessive repeat or a repeated group of fixed length; here it is forgotten.
// Java can step into the middle of a surrogate pair when it looks behind or
// searches; here a code point is never split. And Unicode properties follow
// Go's tables, which are newer.
package javaregex

package javaregex

import (
	"regexp"
	"runtime"
	"sync"
	"weak"
)

// sharedRegexps maps a source to a weak pointer to its regexp. A site tends to have the
// same rule on each host, and those patterns differ only in their prefixes.
var sharedRegexps sync.Map

// compileShared is [regexp.Compile], but returns one value for a source while that is in use.
func compileShared(source string) (*regexp.Regexp, error) {
	if known, ok := sharedRegexps.Load(source); ok {
		if re := known.(weak.Pointer[regexp.Regexp]).Value(); re != nil {
			return re, nil
		}
	}
	re, err := regexp.Compile(source)
	if err != nil {
		return nil, err
	}
	pointer := weak.Make(re)
	sharedRegexps.Store(source, pointer)
	runtime.AddCleanup(re, func(source string) { sharedRegexps.CompareAndDelete(source, pointer) }, source)
	return re, nil
}

package javaregex

import "github.com/waymark/waymark/resolver/internal/shape"

// Clues returns sets of runs; a matching text contains a member of each.
func (p *Pattern) Clues() [][]shape.Shape { return nil }

// MayMatch reports whether p could be found in a text made of one option from each part.
func (p *Pattern) MayMatch(parts [][]string) bool { return true }

// Samples returns texts that p matches.
func (p *Pattern) Samples() []string { return nil }

// Invert returns texts that p and replacement rewrite to result.
func (p *Pattern) Invert(replacement, result string) []string { return nil }

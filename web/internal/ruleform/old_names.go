package ruleform

// Problems is another name for [FieldErrors].
type Problems = FieldErrors

// Holds is another name for [PatternContains].
func Holds(pattern, text string) bool { return PatternContains(pattern, text) }

// Neighbour is another name for [Item.Sibling].
func (it Item) Neighbour(step int) string { return it.Sibling(step) }

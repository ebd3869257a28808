// Package ruleform is the friendly view over the nodes of the map tree.
//
// People say "requests to this URL do that"; Sling stores patterns, ports and
// replacements. A [Form] holds both halves as text. [Open] fills it from a
// node, and [Form.Plan] turns whichever half was edited into operations.
//
// Nothing here predicts what a rule does. A plan is applied in memory and put
// to the engine, and is refused if the rule would not win, would hide another
// one, or would loop.
package ruleform

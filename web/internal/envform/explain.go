package envform

import "fmt"

// Explanations says for each row, in plain words, what Sling makes of its [Rows.Text].
func (rs Rows) Explanations() []string {
	explanations := make([]string, len(rs.List))
	// A virtual URL evicts an earlier one that shares a side, so the last comes first.
	laterInside := map[string]bool{}
	laterOutside := map[string]bool{}
	for i := len(rs.List) - 1; i >= 0; i-- {
		text := rs.Text(i)
		row := rs.split(text)
		switch {
		case text == "":
			explanations[i] = "A blank row is left out."
		case rs.Virtual:
			explanations[i] = explainVirtualURL(row, laterInside[row.Inside] || laterOutside[row.Outside])
			laterInside[row.Inside] = true
			laterOutside[row.Outside] = true
		default:
			explanations[i] = explainRule(row)
		}
	}
	return explanations
}

func explainVirtualURL(row Row, evicted bool) string {
	switch {
	case evicted:
		return "No effect: a later virtual URL has one of its sides, and takes its place."
	case row.Inside == row.Outside:
		return "No effect: both sides are the same."
	}
	return fmt.Sprintf("A request for exactly %[1]s opens %[2]s, and a link to exactly %[2]s becomes %[1]s.",
		row.Outside, row.Inside)
}

func explainRule(row Row) string {
	mapsRequests := row.Direction != linksOnly && row.Outside != ""
	mapsLinks := row.Direction != requestsOnly && row.Inside != row.Outside
	switch {
	case mapsRequests && mapsLinks:
		return fmt.Sprintf("A request for %[1]s… is looked up at %[2]s…, and a link to %[2]s… becomes %[1]s…",
			row.Outside, row.Inside)
	case mapsRequests:
		return fmt.Sprintf("A request for %s… is looked up at %s…", row.Outside, row.Inside)
	case mapsLinks:
		return fmt.Sprintf("A link to %s… becomes %s…", row.Inside, row.Outside)
	}
	return "No effect: both sides are the same."
}

package envform

import "fmt"

// Readings says for each row, in plain words, what Sling makes of its [Rows.Text].
func (rs Rows) Readings() []string {
	readings := make([]string, len(rs.List))
	laterInside, laterOutside := map[string]bool{}, map[string]bool{}
	for i := len(rs.List) - 1; i >= 0; i-- {
		text := rs.Text(i)
		switch row := rs.split(text); {
		case text == "":
			readings[i] = "A blank row is left out."
		case rs.Virtual:
			readings[i] = virtualReading(row, laterInside[row.Inside] || laterOutside[row.Outside])
			laterInside[row.Inside], laterOutside[row.Outside] = true, true
		default:
			readings[i] = ruleReading(row)
		}
	}
	return readings
}

func virtualReading(row Row, evicted bool) string {
	switch {
	case evicted:
		return "No effect: a later virtual URL has one of its sides, and takes its place."
	case row.Inside == row.Outside:
		return "No effect: both sides are the same."
	}
	return fmt.Sprintf("A request for exactly %[1]s opens %[2]s, and a link to exactly %[2]s becomes %[1]s.", row.Outside, row.Inside)
}

func ruleReading(row Row) string {
	requests := row.Direction != linksOnly && row.Outside != ""
	links := row.Direction != requestsOnly && row.Inside != row.Outside
	switch {
	case requests && links:
		return fmt.Sprintf("A request for %[1]s… is looked up at %[2]s…, and a link to %[2]s… becomes %[1]s…", row.Outside, row.Inside)
	case requests:
		return fmt.Sprintf("A request for %s… is looked up at %s…", row.Outside, row.Inside)
	case links:
		return fmt.Sprintf("A link to %s… becomes %s…", row.Inside, row.Outside)
	}
	return "No effect: both sides are the same."
}

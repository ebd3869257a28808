package envform

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// MaxRows is the most rows of one list that a form is read with.
const MaxRows = 1000

// The directions of a rule, as Sling writes them.
const (
	bothWays     = ":"
	requestsOnly = ">"
	linksOnly    = "<"
)

// Rows are one of an environment's two lists of mappings. A rule is stored as
// "/content/:/", with the inside (the repository's path) first. A virtual URL is
// stored the other way round, as "/home:/content/home".
type Rows struct {
	Virtual bool
	List    []Row
}

// A Row is one rule or virtual URL. The Direction of a virtual URL is always ":".
type Row struct {
	Inside, Direction, Outside string
	Was                        string // the stored text, which is kept unless the row is edited
}

// Key returns what the names of the list's fields begin with.
func (rs Rows) Key() string {
	if rs.Virtual {
		return "virtual"
	}
	return "rule"
}

// Property returns the name of the setting that holds the list.
func (rs Rows) Property() string {
	if rs.Virtual {
		return VirtualURLs
	}
	return Mappings
}

// ID tells a row from all others of the form.
func (rs Rows) ID(i int) string { return rs.Key() + "-" + strconv.Itoa(i) }

// openRows returns the rows for a setting's stored texts.
func openRows(texts []string, virtual bool) Rows {
	rs := Rows{Virtual: virtual}
	for _, text := range texts {
		rs.List = append(rs.List, rs.openRow(text))
	}
	return rs
}

// openRow returns the row for a stored text, as a browser sends it back.
func (rs Rows) openRow(text string) Row {
	row := rs.split(text)
	row.Inside = strings.TrimSpace(row.Inside)
	row.Outside = strings.TrimSpace(row.Outside)
	row.Was = text
	return row
}

// split reads a text as Sling does.
func (rs Rows) split(text string) Row {
	m := resolver.ParseMapping(text)
	switch {
	case rs.Virtual:
		return Row{Inside: m.Outside, Direction: bothWays, Outside: m.Inside}
	case !m.Outgoing:
		return Row{Inside: m.Inside, Direction: requestsOnly, Outside: m.Outside}
	case !m.Incoming:
		return Row{Inside: m.Inside, Direction: linksOnly, Outside: m.Outside}
	}
	return Row{Inside: m.Inside, Direction: bothWays, Outside: m.Outside}
}

// parseRows reads one list from a posted form, and applies its pressed button.
func parseRows(values url.Values, virtual bool) Rows {
	rs := Rows{Virtual: virtual}
	cell := func(column string, i int) string {
		if cells := values[rs.Key()+"-"+column]; i < len(cells) {
			return cells[i]
		}
		return ""
	}
	for i := range values[rs.Key()+"-inside"] {
		direction := cell("direction", i)
		oneWay := direction == requestsOnly || direction == linksOnly
		if virtual || !oneWay {
			direction = bothWays
		}
		rs.List = append(rs.List, Row{
			Inside:    strings.TrimSpace(cell("inside", i)),
			Outside:   strings.TrimSpace(cell("outside", i)),
			Direction: direction,
			Was:       cell("was", i),
		})
	}
	rs.applyButton(values.Get(rs.Key() + "-button"))
	return rs
}

// applyButton does what one of the list's buttons says: "add", "remove 2" or "raise 2".
func (rs *Rows) applyButton(button string) {
	verb, number, _ := strings.Cut(button, " ")
	i, err := strconv.Atoi(number)
	namesRow := err == nil && 0 <= i && i < len(rs.List)
	switch {
	case verb == "add":
		rs.List = append(rs.List, Row{Direction: bothWays})
	case verb == "remove" && namesRow:
		rs.List = slices.Delete(rs.List, i, i+1)
	case verb == "raise" && namesRow && i > 0:
		rs.List[i-1], rs.List[i] = rs.List[i], rs.List[i-1]
	}
}

func (rs Rows) addTo(values url.Values) {
	for _, row := range rs.List {
		values.Add(rs.Key()+"-inside", row.Inside)
		values.Add(rs.Key()+"-direction", row.Direction)
		values.Add(rs.Key()+"-outside", row.Outside)
		values.Add(rs.Key()+"-was", row.Was)
	}
}

func (rs Rows) untouched(row Row) bool { return row == rs.openRow(row.Was) }

// Text returns a row as it is stored, or "" for a blank one, which is left out.
func (rs Rows) Text(i int) string {
	switch row := rs.List[i]; {
	case row.Inside == "" && row.Outside == "":
		return ""
	case rs.untouched(row):
		return row.Was
	case rs.Virtual:
		return row.Outside + bothWays + row.Inside
	default:
		return row.Inside + row.Direction + row.Outside
	}
}

func (rs Rows) texts() (texts []string) {
	for i := range rs.List {
		if text := rs.Text(i); text != "" {
			texts = append(texts, text)
		}
	}
	return texts
}

// check refuses an edited row that Sling would not read as it was typed.
func (rs Rows) check(i int) error {
	row := rs.List[i]
	text := rs.Text(i)
	read := rs.split(text)
	switch {
	case text == "" || rs.untouched(row):
		return nil
	case row.Inside == "" || row.Outside == "":
		return errors.New("fill in both sides: Sling finds no two sides if one is empty")
	case read.Inside != row.Inside || read.Outside != row.Outside:
		return fmt.Errorf("the last :, < or > is where Sling splits, "+
			"so it would read the inside as “%.80s” and the outside as “%.80s”: %s",
			read.Inside, read.Outside, rs.remedy(row))
	}
	err := checkVisible(row.Inside, row.Outside)
	if row.Direction != linksOnly {
		err = cmp.Or(err, checkPattern("outside", row.Outside))
	}
	if row.Direction != requestsOnly {
		err = cmp.Or(err, checkPattern("inside", row.Inside))
	}
	return err
}

// remedy says how to correct a row that Sling would split at the wrong place.
func (rs Rows) remedy(row Row) string {
	switch {
	case strings.Contains(row.Inside+row.Outside, "://"):
		return "give a path here, and add the host under Hosts and rules"
	case rs.Virtual:
		return "take that character out of the inside"
	}
	return "take that character out of the outside"
}

func checkPattern(side, pattern string) error {
	if err := resolver.CheckPattern(pattern); err != nil {
		return fmt.Errorf("the %s is a pattern to Sling, which would drop it: %w", side, err)
	}
	return nil
}

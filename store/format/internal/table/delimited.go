package table

import (
	"bytes"
	"encoding/csv"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/waymark/waymark/store/format/internal/text"
)

// sampledRows is how many rows decide how a file is split.
const sampledRows = 50

// declaration is the first line with which a file tells Excel its separator.
var declaration = regexp.MustCompile(`(?i)^\s*"?sep=([,;|\t])"?[,;\t ]*(\n|$)`)

func readText(file *text.File, hints Hints) (Table, error) {
	if found := declaration.FindStringSubmatch(file.Text); found != nil {
		return readDelimited(file, len(found[0]), found[1][0], MaxRows+1)
	}
	separator, headed := findSeparator(file, hints)
	if !headed && hints.MaybeRewriteMap && isMap(file.Text) {
		return readMap(file.Text)
	}
	return readDelimited(file, 0, separator, MaxRows+1)
}

// findSeparator returns the separator that gives a header, or else the one that
// splits most rows, and into most addresses.
func findSeparator(file *text.File, hints Hints) (separator byte, headed bool) {
	separator, best := ',', 0
	for _, candidate := range []byte(",\t;|") {
		sample, _ := readDelimited(file, 0, candidate, sampledRows) // the rows before a fault still tell
		score := 0
		for _, row := range sample.Rows {
			if hints.IsHeader(row.Cells) {
				return candidate, true
			}
			if len(row.Cells) < 2 {
				continue
			}
			score++
			for _, cell := range row.Cells {
				if hints.IsAddress(cell) {
					score++
				}
			}
		}
		if score > best {
			separator, best = candidate, score
		}
	}
	return separator, false
}

// readDelimited reads up to limit rows from an offset on. Unlike encoding/csv,
// it allows spaces round quotes and a quote within a bare cell, and yet refuses
// a quote that is never closed, which would swallow the rows after it.
func readDelimited(file *text.File, offset int, separator byte, limit int) (Table, error) {
	var t Table
	var spent budget
	var cells []string
	line, start := file.Line(offset), offset
	for offset <= len(file.Text) && len(t.Rows) < limit {
		cell, end, err := cutCell(file, offset, separator)
		if err != nil {
			return t, err
		}
		if len(cells) < maxColumns {
			cells = append(cells, unguard(cell))
		} else if Trim(cell) != "" {
			return t, tooWide(line)
		}
		if offset = end + 1; end < len(file.Text) && file.Text[end] == separator {
			continue
		}
		if err := spent.add(&t, line, cells); err != nil {
			return t, err
		}
		line += strings.Count(file.Text[start:end], "\n") + 1
		cells, start = cells[:0], offset
	}
	return t, nil
}

// cutCell returns the cell at an offset, and the offset of what ends it.
func cutCell(file *text.File, offset int, separator byte) (cell string, end int, err error) {
	all := file.Text
	endFrom := func(at int) int {
		for at < len(all) && all[at] != separator && all[at] != '\n' {
			at++
		}
		return at
	}
	end = endFrom(offset)
	if bare := Trim(all[offset:end]); !strings.HasPrefix(bare, `"`) {
		return bare, end, nil
	}
	open := offset + strings.IndexByte(all[offset:], '"')
	after := open + 1
	for {
		length := strings.IndexByte(all[after:], '"')
		if length < 0 {
			return "", 0, file.Errorf(open, "this quote is never closed: close it, or take it out")
		}
		if after += length + 1; !strings.HasPrefix(all[after:], `"`) {
			break
		}
		after++
	}
	if end = endFrom(after); Trim(all[after:end]) != "" {
		return "", 0, file.Errorf(open, "text follows this cell's closing quote: put the whole cell in quotes, and double those within it")
	}
	return Trim(strings.ReplaceAll(all[open+1:after-1], `""`, `"`)), end, nil
}

// needsGuard reports whether a spreadsheet would take a cell for a formula, or
// unguard would take it for a guarded one.
func needsGuard(cell string) bool {
	return strings.IndexAny(strings.TrimLeft(cell, "'"), "=+-@") == 0
}

func unguard(cell string) string {
	if strings.HasPrefix(cell, "'") && needsGuard(cell) {
		return cell[1:]
	}
	return cell
}

// WriteCSV writes rows. An apostrophe keeps a cell from being a formula, and a
// byte-order mark tells Excel when the text is more than ASCII.
func WriteCSV(w io.Writer, rows [][]string) error {
	guarded := make([][]string, len(rows))
	for i, row := range rows {
		guarded[i] = slices.Clone(row)
		for j, cell := range row {
			if needsGuard(cell) {
				guarded[i][j] = "'" + cell
			}
		}
	}
	var body bytes.Buffer
	if err := csv.NewWriter(&body).WriteAll(guarded); err != nil {
		return err
	}
	mark := ""
	if utf8.RuneCount(body.Bytes()) < body.Len() {
		mark = "\uFEFF"
	}
	_, err := io.Copy(w, io.MultiReader(strings.NewReader(mark), &body))
	return err
}

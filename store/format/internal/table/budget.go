package table

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

// The limits of a Budget.
const (
	budgetBytes      = 16 << 20
	budgetOtherBytes = 4 << 20 // of text that is not UTF-8, which decoding can triple
	budgetLines      = 50_000
	budgetCells      = 1_000_000
	budgetBlankRows  = 4 << 20 // A sheet may name its last row, and so imply a million.
	budgetParts      = 1000
	budgetElements   = 250_000
	budgetAttributes = 300_000
	// budgetPasses is how often the other limits on XML may be spent on the sheets.
	budgetPasses = 3
	// otherPartWeight is what an element counts as outside the sheets and their texts,
	// where excelize makes a large struct of each.
	otherPartWeight = 5
)

// A Budget holds several files together to limits so low that reading them is
// cheap, whatever they hold. It counts what it can before anything is parsed.
// The zero value is ready to use, and a nil Budget allows everything.
type Budget struct {
	files      size // of text files, and of the parts of workbooks
	sheets     size // the most that reading the sheets can parse
	otherBytes int
	cellBytes  int // of workbooks, where many cells can share one text
	parts      int
	lines      int
	cells      int
	blankRows  int
}

// A size is an amount of text or XML.
type size struct{ bytes, elements, attributes int }

func (s *size) add(other size, times int) {
	s.bytes += other.bytes * times
	s.elements += other.elements * times
	s.attributes += other.attributes * times
}

// check returns an error if the size is more than so many times the limits.
func (s size) check(times int) error {
	return cmp.Or(
		checkBudget(s.bytes/times, budgetBytes, "bytes when unpacked"),
		checkBudget(s.elements/times, budgetElements, "XML elements"),
		checkBudget(s.attributes/times, budgetAttributes, "XML attributes"),
	)
}

func checkBudget(spent, limit int, what string) error {
	if spent <= limit {
		return nil
	}
	return fmt.Errorf("%w: it has more than %d %s, so send it in parts, as .csv in UTF-8", ErrTooLarge, limit, what)
}

// spendOnText counts a text file. Its separator is not known yet, so each
// character that could be one counts as a cell.
func (b *Budget) spendOnText(data []byte) error {
	if b == nil {
		return nil
	}
	count := func(text string) int { return bytes.Count(data, []byte(text)) }
	b.files.bytes += len(data)
	if !utf8.Valid(data) {
		b.otherBytes += len(data)
	}
	b.lines += max(count("\n"), count("\r"))
	b.cells += count(",") + count("\t") + count(";") + count("|")
	return cmp.Or(
		b.files.check(1),
		checkBudget(b.otherBytes, budgetOtherBytes, "bytes in another encoding than UTF-8"),
		checkBudget(b.lines, budgetLines, "lines"),
		checkBudget(b.cells, budgetCells, "cells"),
	)
}

// spendOnWorkbook counts the parts of a workbook, and returns the most that one holds.
func (b *Budget) spendOnWorkbook(data []byte) (largest size, err error) {
	if b == nil {
		return size{}, nil
	}
	b.parts += bytes.Count(data, []byte("PK\x01\x02")) // the signature of a directory record
	if err := checkBudget(b.parts, budgetParts, "parts"); err != nil {
		return size{}, err
	}
	zipped, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return size{}, err
	}
	for _, file := range zipped.File {
		part, err := measurePart(file, budgetBytes-b.files.bytes)
		if err != nil {
			return size{}, err
		}
		b.files.add(part, 1)
		if err := b.files.check(1); err != nil {
			return size{}, err
		}
		largest.bytes = max(largest.bytes, part.bytes)
		largest.elements = max(largest.elements, part.elements)
		largest.attributes = max(largest.attributes, part.attributes)
	}
	return largest, nil
}

// measurePart does not unpack a part of more than limit bytes, and gives it limit+1.
func measurePart(file *zip.File, limit int) (size, error) {
	if file.UncompressedSize64 > uint64(limit) {
		return size{bytes: limit + 1}, nil
	}
	content, err := file.Open()
	if err != nil {
		return size{}, err
	}
	defer content.Close()
	var counter markupCounter
	root := rootElement(io.TeeReader(content, &counter))
	_, err = io.Copy(&counter, content)
	if root != "worksheet" && root != "sst" {
		counter.elements *= otherPartWeight
	}
	return counter.size, err
}

// rootElement returns the name of the first element, or "" if none is near the start.
func rootElement(part io.Reader) string {
	decoder := xml.NewDecoder(io.LimitReader(part, 16<<10))
	for {
		token, err := decoder.RawToken()
		if err != nil {
			return ""
		}
		if start, ok := token.(xml.StartElement); ok {
			return start.Name.Local
		}
	}
}

// A markupCounter counts at least the elements and attributes of the XML that is written to it.
type markupCounter struct{ size }

func (c *markupCounter) Write(p []byte) (int, error) {
	c.bytes += len(p)
	c.elements += bytes.Count(p, []byte("<")) - bytes.Count(p, []byte("</"))
	c.attributes += bytes.Count(p, []byte("="))
	return len(p), nil
}

// spendOnSheets counts each sheet as the largest part, since all of them may name that one.
func (b *Budget) spendOnSheets(sheets int, largest size) error {
	if b == nil {
		return nil
	}
	b.sheets.add(largest, sheets)
	if b.sheets.check(budgetPasses) != nil {
		return fmt.Errorf("%w: it has too many sheets for its size, so send them one at a time", ErrTooLarge)
	}
	return nil
}

// spendOnRow counts a row of a sheet.
func (b *Budget) spendOnRow(cells []string) error {
	if b == nil {
		return nil
	}
	if len(cells) == 0 {
		b.blankRows++
		return checkBudget(b.blankRows, budgetBlankRows, "blank rows")
	}
	b.lines++
	b.cells += len(cells)
	for _, cell := range cells {
		b.cellBytes += len(cell)
		if b.cellBytes > budgetBytes {
			return checkBudget(b.cellBytes, budgetBytes, "bytes in its cells")
		}
		b.lines += strings.Count(cell, "\n")
	}
	return cmp.Or(checkBudget(b.lines, budgetLines, "lines"), checkBudget(b.cells, budgetCells, "cells"))
}

package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/unicode/norm"

	"github.com/waymark/waymark/store/format/internal/text"
)

// The limits on a workbook.
const (
	maxUnpacked = 250 << 20 // bytes
	maxSheets   = 100
)

func readWorkbook(data []byte) (tables []Table, err error) {
	defer func() {
		// excelize indexes by numbers from the file without checking them all.
		if recover() != nil {
			err = errors.New("its parts do not fit together")
		}
		if err != nil && !errors.Is(err, ErrTooLarge) {
			err = fmt.Errorf("this is not a workbook that can be read (%w): save it again as .xlsx or .csv", err)
		}
	}()
	if err := checkUnpackedSize(data); err != nil {
		return nil, err
	}
	// With both limits alike, nothing is unpacked to disk.
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked})
	if err != nil {
		return nil, err
	}
	defer book.Close()
	names := book.GetSheetList()
	if len(names) > maxSheets {
		return nil, fmt.Errorf("%w: it has more than %d sheets, so split it into several files", ErrTooLarge, maxSheets)
	}
	var spent sheetBudget
	for _, name := range names {
		t, err := readSheet(book, name, &spent)
		if err != nil {
			return nil, err
		}
		tables = append(tables, t)
	}
	if len(tables) == 0 {
		return nil, errors.New("it has no sheet")
	}
	return tables, nil
}

// checkUnpackedSize refuses at once what excelize would refuse part of the way in.
func checkUnpackedSize(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return err
	}
	left := uint64(maxUnpacked)
	for _, file := range archive.File {
		if file.UncompressedSize64 > left {
			return errUnpacked
		}
		left -= file.UncompressedSize64
	}
	return nil
}

// A sheetBudget also counts what takes no room in the file: the blank cells
// before a distant one, and a shared text each time that it is used.
type sheetBudget struct {
	budget
	passed, bytes int
}

func (b *sheetBudget) add(t *Table, line int, cells []string) error {
	b.passed += len(cells)
	for _, cell := range cells {
		b.bytes += len(cell)
	}
	switch {
	case b.passed > maxCells:
		return errTooManyCells
	case b.bytes > maxUnpacked:
		return errUnpacked
	}
	return b.budget.add(t, line, cells)
}

var errUnpacked = fmt.Errorf("%w: it unpacks to more than %d MB, so split it or save it as .csv", ErrTooLarge, maxUnpacked>>20)

func readSheet(book *excelize.File, name string, spent *sheetBudget) (Table, error) {
	t := Table{Kind: Sheet, Name: name}
	rows, err := book.Rows(name)
	if err != nil {
		return t, err
	}
	defer rows.Close()
	for line := 1; rows.Next(); line++ {
		if line > excelize.TotalRows {
			return t, excelize.ErrMaxRows
		}
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err == nil {
			err = spent.add(&t, line, cells)
		}
		if err != nil {
			return t, err
		}
		if len(t.Warnings) == 0 && slices.ContainsFunc(cells, func(cell string) bool { return !norm.NFC.IsNormalString(cell) }) {
			t.Warnings = []text.Warning{{Line: line, Message: text.NotComposed}}
		}
	}
	return t, rows.Error()
}

// A Worksheet is a sheet to write.
type Worksheet struct {
	Name         string
	Rows         [][]string // the header first
	NumberColumn int        // the one column that holds numbers, from 0
}

// WriteWorkbook writes sheets. Their cells are formatted as text, so that they
// stay text when they are edited.
func WriteWorkbook(w io.Writer, sheets ...Worksheet) error {
	book := excelize.NewFile()
	defer book.Close()
	if err := book.SetSheetName(book.GetSheetName(0), sheets[0].Name); err != nil {
		return err
	}
	for _, sheet := range sheets {
		if err := sheet.write(book); err != nil {
			return err
		}
	}
	packed, err := book.WriteToBuffer()
	if err != nil {
		return err
	}
	return copySorted(w, packed.Bytes())
}

// copySorted copies a zip with its entries by name: excelize writes the sheets
// in an order that differs from run to run.
func copySorted(w io.Writer, data []byte) error {
	from, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return err
	}
	slices.SortFunc(from.File, func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) })
	to := zip.NewWriter(w)
	for _, file := range from.File {
		if err := to.Copy(file); err != nil {
			return err
		}
	}
	return to.Close()
}

func (s Worksheet) write(book *excelize.File) error {
	const textFormat, width = 49, 48
	asText, textErr := book.NewStyle(&excelize.Style{NumFmt: textFormat})
	bold, boldErr := book.NewStyle(&excelize.Style{NumFmt: textFormat, Font: &excelize.Font{Bold: true}})
	_, sheetErr := book.NewSheet(s.Name)
	stream, streamErr := book.NewStreamWriter(s.Name)
	if err := errors.Join(textErr, boldErr, sheetErr, streamErr); err != nil {
		return err
	}
	err := errors.Join(
		stream.SetColWidth(1, len(s.Rows[0]), width),
		stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}),
	)
	for i, style := 0, bold; err == nil && i < len(s.Rows); i, style = i+1, asText {
		cells := make([]any, len(s.Rows[i]))
		for column, cell := range s.Rows[i] {
			cells[column] = excelize.Cell{StyleID: style, Value: cell}
			if n, err := strconv.ParseInt(cell, 10, 32); err == nil && column == s.NumberColumn {
				cells[column] = n
			}
		}
		err = stream.SetRow("A"+strconv.Itoa(i+1), cells)
	}
	return errors.Join(err, stream.Flush())
}

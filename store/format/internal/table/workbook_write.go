package table

import (
	"archive/zip"
	"bytes"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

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
	const (
		textFormat  = 49 // Excel's built-in number format "@"
		columnWidth = 48
	)
	bodyStyle, err := book.NewStyle(&excelize.Style{NumFmt: textFormat})
	if err != nil {
		return err
	}
	headerStyle, err := book.NewStyle(&excelize.Style{NumFmt: textFormat, Font: &excelize.Font{Bold: true}})
	if err != nil {
		return err
	}
	if _, err := book.NewSheet(s.Name); err != nil {
		return err
	}
	stream, err := book.NewStreamWriter(s.Name)
	if err != nil {
		return err
	}
	if err := stream.SetColWidth(1, len(s.Rows[0]), columnWidth); err != nil {
		return err
	}
	frozenHeader := &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}
	if err := stream.SetPanes(frozenHeader); err != nil {
		return err
	}
	for i, row := range s.Rows {
		style := bodyStyle
		if i == 0 {
			style = headerStyle
		}
		if err := stream.SetRow("A"+strconv.Itoa(i+1), s.cells(row, style)); err != nil {
			return err
		}
	}
	return stream.Flush()
}

// cells returns a row as excelize takes it.
func (s Worksheet) cells(row []string, style int) []any {
	cells := make([]any, len(row))
	for column, cell := range row {
		cells[column] = excelize.Cell{StyleID: style, Value: cell}
		if n, err := strconv.ParseInt(cell, 10, 32); err == nil && column == s.NumberColumn {
			cells[column] = n
		}
	}
	return cells
}

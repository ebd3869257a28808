package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xuri/excelize/v2"
)

// workbookOf returns a workbook in which so many sheets have these rows, and
// whose one shared text is a megabyte long.
func workbookOf(t *testing.T, sheets int, rows string) string {
	var list string
	for i := range sheets {
		list += fmt.Sprintf(`<sheet name="s%d" sheetId="%d" r:id="r"/>`, i, i+1)
	}
	const relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	err := w.AddFS(fstest.MapFS{
		"_rels/.rels":                {Data: []byte(`<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="r" Type="` + relations + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`)},
		"xl/_rels/workbook.xml.rels": {Data: []byte(`<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="r" Target="worksheets/sheet1.xml"/></Relationships>`)},
		"xl/workbook.xml":            {Data: []byte(`<workbook xmlns="` + excelize.NameSpaceSpreadSheet.Value + `" xmlns:r="` + relations + `"><sheets>` + list + `</sheets></workbook>`)},
		"xl/sharedStrings.xml":       {Data: []byte(`<sst xmlns="` + excelize.NameSpaceSpreadSheet.Value + `"><si><t>` + strings.Repeat("a", 1<<20) + `</t></si></sst>`)},
		"xl/worksheets/sheet1.xml":   {Data: []byte(`<worksheet><sheetData>` + rows + `</sheetData></worksheet>`)},
	})
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return data.String()
}

func TestPastALimit(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads millions of cells")
	}
	var workbook bytes.Buffer
	w := zip.NewWriter(&workbook)
	_, err := w.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: maxUnpacked + 1})
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	never := Hints{IsHeader: func([]string) bool { return false }, IsAddress: func(string) bool { return false }}
	for want, content := range map[string]string{
		"more than 500000 rows":       strings.Repeat("a,b\n", MaxRows+1),
		"unpacks to more than 250 MB": workbook.String(),
		"or 10000000 cells":           strings.Repeat("a"+strings.Repeat(",", maxColumns-1)+"\n", maxCells/maxColumns+1),
		"10000000 cells, so":          workbookOf(t, 1, strings.Repeat(`<row><c r="XFD1" t="str"><v> </v></c></row>`, 700)),
		"250 MB, so split":            workbookOf(t, 1, strings.Repeat(`<row><c t="s"><v>0</v></c></row>`, 251)),
		"more than 100 sheets":        workbookOf(t, maxSheets+1, ""),
	} {
		if _, err := Read(t.Context(), []byte(content), never); !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

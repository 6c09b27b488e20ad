package stimulus

import (
	"encoding/csv"
	"errors"
	"io"
	"iter"
	"strings"
	"unicode"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
)

// cell is a field without its quotes and the spaces around it.
type cell struct {
	text string
	span diag.Span
}

type row struct {
	cells []cell
	end   diag.Span // stands for the cells that a short row leaves out
}

// absent is the index of a column that the table does not have.
const absent = -1

func (r row) at(column int) cell {
	if column == absent || column >= len(r.cells) {
		return cell{span: r.end}
	}
	return r.cells[column]
}

// isComment leaves out "#N/A" and "#DIV/0!", which stand where a number should.
func isComment(text string) bool {
	rest, isMarked := strings.CutPrefix(text, "#")
	return isMarked && (rest == "" || strings.IndexFunc(rest, unicode.IsSpace) == 0) || strings.HasPrefix(text, "```")
}

// rows yields the rows from a line of the file on. Each is valid until the next.
func (h *header) rows(file *diag.File, firstLine int) iter.Seq2[row, *diag.Diagnostic] {
	return func(yield func(row, *diag.Diagnostic) bool) {
		if firstLine > file.Lines() {
			return
		}
		// place turns the CSV reader's positions, whose columns count bytes, into the file's.
		place := func(line, column int) diag.Span {
			whole := file.Line(firstLine - 1 + line)
			return diag.Span{File: file, Start: min(whole.Start+column-1, whole.End), End: whole.End}
		}
		in := newRowReader(file, file.Line(firstLine).Start, h.separator)
		var current row
		for {
			fields, text, err := in.next()
			if len(text.Text()) > limit.RowBytes {
				yield(row{}, rowTooLong(text))
				return
			}
			broken, isBroken := errors.AsType[*csv.ParseError](err)
			if err != nil && !isBroken {
				return // a string has no error but its end
			}
			current.cells = current.cells[:0]
			var problem *diag.Diagnostic
			if isBroken {
				current.end = place(broken.StartLine, 1)
				if errors.Is(err, csv.ErrBareQuote) && broken.Line == broken.StartLine && h.isComment(current.end.Text()) {
					continue
				}
				problem = strayQuotes(current.end)
			} else {
				for i, field := range fields {
					rest := place(in.FieldPos(i))
					current.cells = append(current.cells, newCell(field, rest))
					current.end = diag.Span{File: file, Start: rest.End, End: rest.End}
				}
			}
			if !yield(current, problem) {
				return
			}
		}
	}
}

func rowTooLong(at diag.Span) *diag.Diagnostic {
	return diag.New(diag.Limit, at, "this row is longer than the limit of %d KiB", limit.RowBytes>>10).
		Help("give each event a line of its own, and close every double quote")
}

func strayQuotes(at diag.Span) *diag.Diagnostic {
	return diag.New(diag.BadStimulus, at, "the double quotes in this row do not enclose whole cells").
		Help(`put a quote at both ends of the cell, with nothing after it, and double each quote inside: "'""'"`)
}

// rowReader cuts a row off soon after limit.RowBytes, where a csv.Reader would hold all its cells.
type rowReader struct {
	*csv.Reader
	file   *diag.File
	start  int
	window *io.LimitedReader
}

func newRowReader(file *diag.File, start int, separator rune) rowReader {
	window := &io.LimitedReader{R: strings.NewReader(file.Text[start:])}
	return rowReader{newCSVReader(window, separator), file, start, window}
}

// next returns the fields of a row, and its text without the line end.
func (r rowReader) next() (fields []string, text diag.Span, err error) {
	rest := r.file.Text[r.start+int(r.InputOffset()):]
	first := len(r.file.Text) - len(strings.TrimLeft(rest, "\n")) // Read skips empty lines
	r.window.N = int64(first-r.start) - r.InputOffset() + 2*limit.RowBytes
	fields, err = r.Read()
	read := r.file.Text[first:max(first, r.start+int(r.InputOffset()))]
	return fields, diag.Span{File: r.file, Start: first, End: first + len(strings.TrimSuffix(read, "\n"))}, err
}

// newCSVReader is strict about quotes, since one left open would swallow the rows below it.
func newCSVReader(text io.Reader, separator rune) *csv.Reader {
	in := csv.NewReader(text)
	in.Comma = separator
	in.FieldsPerRecord = -1
	in.ReuseRecord = true
	in.TrimLeadingSpace = separator != '\t' // it would take an empty cell's tab for a space
	return in
}

// newCell finds a field at the start of rest.
func newCell(field string, rest diag.Span) cell {
	start := rest.Start
	if strings.HasPrefix(rest.Text(), `"`) {
		start++
	}
	text := strings.TrimLeftFunc(field, unicode.IsSpace)
	start += len(field) - len(text)
	text = strings.TrimRightFunc(text, unicode.IsSpace)
	doubled := strings.Count(text, `"`)
	return cell{text, diag.Span{File: rest.File, Start: start, End: start + len(text) + doubled}}
}

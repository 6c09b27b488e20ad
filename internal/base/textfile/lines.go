package textfile

import (
	"bufio"
	"bytes"
	"io"
	"unicode/utf8"
)

// pieceBytes is the most of one line that Lines holds.
const pieceBytes = 1 << 20

// Lines reads a text of any size line by line, in the encodings and with the line ends that Decode takes.
// A line of more than 1 MiB comes in pieces that end at a space, all with the same Number.
type Lines struct {
	Text   []byte // in UTF-8, without the line end; valid until the next call of Next
	Number int    // counted from 1

	scanner *bufio.Scanner
	isCut   bool // Text is a piece, and its line goes on
}

// NewLines reads the text that starts with head and goes on in rest. The head decides the encoding.
func NewLines(head []byte, rest io.Reader) *Lines {
	text := io.MultiReader(bytes.NewReader(head), rest)
	if codec := detect(wholeCharacters(head)); codec != nil {
		text = codec.NewDecoder().Reader(text)
	}
	l := &Lines{scanner: bufio.NewScanner(text)}
	l.scanner.Buffer(make([]byte, min(len(head)+1, 64<<10)), 2*pieceBytes)
	l.scanner.Split(l.split)
	return l
}

// wholeCharacters drops the start of a UTF-8 character from the end of head, where it would pass for Windows-1252.
func wholeCharacters(head []byte) []byte {
	for size := 1; size < utf8.UTFMax && size+utf8.UTFMax <= len(head); size++ {
		if end := head[len(head)-size:]; utf8.RuneStart(end[0]) && !utf8.FullRune(end) {
			return head[:len(head)-size]
		}
	}
	return head
}

// Next moves to the next line. It returns false at the end, and after an error.
func (l *Lines) Next() bool {
	startsLine := !l.isCut
	if !l.scanner.Scan() {
		return false
	}
	l.Text = l.scanner.Bytes()
	if startsLine {
		l.Number++
	}
	if l.Number == 1 {
		l.Text = bytes.TrimLeft(l.Text, "\uFEFF")
	}
	return true
}

// Err returns what ended the reading early. It is bufio.ErrTooLong after a piece without a space.
func (l *Lines) Err() error { return l.scanner.Err() }

func (l *Lines) split(data []byte, atEnd bool) (advance int, line []byte, err error) {
	l.isCut = false
	for i, c := range data[:min(len(data), pieceBytes)] {
		switch {
		case c > '\r':
		case c == '\r' && i+1 == len(data) && !atEnd:
			return 0, nil, nil // a "\n" may follow
		case c == '\r' && i+1 < len(data) && data[i+1] == '\n':
			return i + 2, data[:i], nil
		case c == '\n' || c == '\r':
			return i + 1, data[:i], nil
		}
	}
	switch {
	case len(data) >= pieceBytes:
		space := bytes.LastIndexAny(data[:pieceBytes], " \t")
		l.isCut = true
		if space < 0 {
			return 0, nil, bufio.ErrTooLong
		}
		return space + 1, data[:space+1], nil
	case atEnd && len(data) > 0:
		return len(data), bytes.TrimSuffix(data, []byte("\x1a")), nil // as in Decode
	}
	return 0, nil, nil
}

package rtl

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"text/scanner"

	"syndevs/internal/base/num"
)

// syntaxError unwinds the parser, as a panic that Parse recovers.
type syntaxError struct{ error }

// lexer splits the text form into tokens, of which the end of a line is one.
type lexer struct {
	scanner scanner.Scanner
	kind    rune
	token   string // empty at the end
}

func newLexer(text string) *lexer {
	l := &lexer{}
	l.scanner.Init(strings.NewReader(strings.TrimSpace(text) + "\n"))
	l.scanner.Mode = scanner.ScanIdents | scanner.ScanInts | scanner.ScanStrings | scanner.ScanComments
	l.scanner.Whitespace &^= 1 << '\n'
	l.scanner.Error = func(_ *scanner.Scanner, message string) { l.fail("%s", message) }
	l.next()
	return l
}

func (l *lexer) fail(format string, args ...any) {
	panic(syntaxError{fmt.Errorf("line %d: %s", l.scanner.Line, fmt.Sprintf(format, args...))})
}

// next returns the token, and moves on.
func (l *lexer) next() string {
	taken := l.token
	l.kind = l.scanner.Scan()
	l.token = l.scanner.TokenText()
	switch l.token + string(l.scanner.Peek()) {
	case "==", "!=", "<=", ">=", "<<", ">>":
		l.token += string(l.scanner.Next())
	}
	return taken
}

func (l *lexer) accept(token string) bool {
	if l.token != token {
		return false
	}
	l.next()
	return true
}

func (l *lexer) expect(token string) {
	if !l.accept(token) {
		l.fail("expected %q, found %q", token, l.token)
	}
}

func (l *lexer) endLine() {
	l.expect("\n")
	for l.token == "\n" {
		l.next()
	}
}

func (l *lexer) quoted() string {
	text, err := strconv.Unquote(l.token)
	if err != nil {
		l.fail("expected a string, found %q", l.token)
	}
	l.next()
	return text
}

// name returns one, and the key that tells it from others of that name.
func (l *lexer) name() (name, key string) {
	switch l.kind {
	case scanner.Ident:
		name = l.next()
	case scanner.String:
		name = l.quoted()
	default:
		l.fail("expected a name, found %q", l.token)
	}
	if l.accept("#") {
		return name, fmt.Sprint(word(name), "#", l.count())
	}
	return name, word(name)
}

func (l *lexer) isNumber() bool { return l.kind == scanner.Int || l.token == "-" }

func (l *lexer) number() (value num.Int, hex bool) {
	isNegative := l.accept("-")
	parsed, isNumber := new(big.Int).SetString(l.token, 0)
	if !isNumber {
		l.fail("expected a number, found %q", l.token)
	}
	if isNegative {
		parsed.Neg(parsed)
	}
	return num.OfBig(parsed), strings.HasPrefix(l.next(), "0x")
}

// count returns a width, a length or a position.
func (l *lexer) count() int {
	n, err := strconv.Atoi(l.token)
	if err != nil {
		l.fail("expected a count, found %q", l.token)
	}
	l.next()
	return n
}

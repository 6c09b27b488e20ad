package foreign

import (
	"strings"

	"syndevs/internal/base/extern"
)

// Tokens that stand for what white space says to a preprocessor.
const (
	endOfDirective = "\n" // after a line of C that starts with #, and after a `define
	takesArguments = " (" // after the name in a `define, if a parenthesis touches it
)

// lexer cuts the text of any of the three languages into tokens. It takes any bytes.
type lexer struct {
	language    extern.Language
	rest        string
	tokens      tokens
	inDirective bool
}

// scan returns the tokens of a text. The words of VHDL are in lower case.
func scan(language extern.Language, text string) tokens {
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(text)
	if language == extern.VHDL {
		text = strings.ReplaceAll(text, "\xa0", " ") // the same space in Latin-1
	}
	if language == extern.C {
		text = strings.ReplaceAll(text, "\\\n", "")
	}
	l := &lexer{language: language, rest: text + "\n"}
	for l.rest != "" {
		if length := l.blank(); length > 0 {
			l.rest = l.rest[length:]
		} else {
			l.take(l.token())
		}
	}
	return l.tokens
}

func (l *lexer) starts(prefix string) bool { return strings.HasPrefix(l.rest, prefix) }

// through returns the length up to and with the first end after some bytes, or that of all the rest.
func (l *lexer) through(skipped int, end string) int {
	if at := strings.Index(l.rest[skipped:], end); at >= 0 {
		return skipped + at + len(end)
	}
	return len(l.rest)
}

// blank returns the length of the space or the comment that comes next. An attribute of Verilog counts as one.
func (l *lexer) blank() int {
	isVerilog := l.language == extern.Verilog
	switch {
	case l.starts("\n") && l.inDirective:
		return 0
	case l.rest[0] <= ' ':
		return 1
	case l.starts("\\\n"):
		return 2
	case l.starts("/*"):
		return l.through(2, "*/")
	case l.starts("--") && l.language == extern.VHDL, l.starts("//") && l.language != extern.VHDL:
		line := l.rest[:l.through(2, "\n")]
		return len(strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\\"))
	case isVerilog && l.starts("(*") && l.tokens.at(len(l.tokens)-1) != "@":
		return l.through(2, "*)")
	}
	return 0
}

// token returns the length of the one that comes next.
func (l *lexer) token() int {
	first, isVHDL := l.rest[0], l.language == extern.VHDL
	switch last := l.tokens.at(len(l.tokens) - 1); {
	case first == '"', first == '\'' && l.language == extern.C, first == '\\' && isVHDL:
		return l.quoted()
	case first == '\'' && isVHDL:
		// In std_logic'('1'), the first mark qualifies.
		if len(l.rest) > 2 && l.rest[2] == '\'' && (l.rest[1] != '(' || !isName(last)) {
			return 3
		}
	case first == '\\' && l.language == extern.Verilog:
		return strings.IndexAny(l.rest, " \t\n")
	case isWordByte(first), first == '`', first == '\'':
		length := 1
		for isWordByte(l.rest[length]) || l.rest[length] == '\'' && l.language == extern.Verilog && '0' <= first && first <= '9' {
			length++
		}
		return length
	}
	for _, sign := range []string{"...", "**", "<<", ">>", ":=", "##"} {
		if l.starts(sign) && (sign != "**" || l.language != extern.C) {
			return len(sign)
		}
	}
	return 1
}

// quoted returns the length of a text between two of the same mark, which ends with its line at the latest.
func (l *lexer) quoted() int {
	for i := 1; ; i++ {
		switch c := l.rest[i]; {
		case c == '\n':
			return i
		case c == l.rest[0]:
			return i + 1
		case c == '\\' && l.language != extern.VHDL && i+2 < len(l.rest):
			i++
		}
	}
}

func (l *lexer) take(length int) {
	token, last := l.rest[:length], l.tokens.at(len(l.tokens)-1)
	if l.language == extern.VHDL && isName(token) {
		token = strings.ToLower(token)
	}
	l.tokens, l.rest = append(l.tokens, token), l.rest[length:]
	switch {
	case token == endOfDirective:
		l.inDirective = false
	case token == "#" && l.language == extern.C, token == "`define":
		l.inDirective = true
	case last == "`define" && l.starts("("):
		l.tokens = append(l.tokens, takesArguments)
	}
}

func isWordByte(c byte) bool {
	return c == '_' || c == '$' || c >= 0x80 || '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'z'
}

package code

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Identifier spells a name with ASCII letters, digits and single inner underscores,
// which suits both VHDL and C++. The result may be empty or start with a digit.
func Identifier(name string) string {
	var text strings.Builder
	for _, r := range WithoutAccents(name) {
		switch {
		case r > unicode.MaxASCII:
			fmt.Fprintf(&text, "u%04x", r)
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			text.WriteRune(r)
		default:
			text.WriteByte('_')
		}
	}
	return strings.Join(strings.FieldsFunc(text.String(), func(r rune) bool { return r == '_' }), "_")
}

// WithoutAccents replaces each letter that is an ASCII one with marks by that one.
func WithoutAccents(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		return text
	}
	return strings.Map(func(r rune) rune {
		if base := []rune(norm.NFD.String(string(r)))[0]; base <= unicode.MaxASCII {
			return base
		}
		return r
	}, norm.NFC.String(text))
}

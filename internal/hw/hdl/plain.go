package hdl

import (
	"fmt"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/base/lazy"
)

var directive = lazy.Regexp(`(?i)(translate|synthesis)[_ ](off|on)\b`)

// Plain turns a user's text into one line of printable ASCII, which every tool takes, and which cannot switch synthesis off.
func Plain(text string) string {
	var out strings.Builder
	for _, r := range code.WithoutAccents(text) {
		switch {
		case r == 'µ' || r == 'μ':
			out.WriteByte('u')
		case r < ' ':
			out.WriteByte(' ')
		case r > '~':
			fmt.Fprintf(&out, "<U+%04X>", r)
		default:
			out.WriteRune(r)
		}
	}
	return directive().ReplaceAllString(out.String(), "$1-$2")
}

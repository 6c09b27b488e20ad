package printer

import (
	"strings"

	"syndevs/internal/base/lazy"
)

const lineWidth = 120

// wrapped breaks long lines of code at the outermost place that there is.
func wrapped(text string) string {
	var out strings.Builder
	for line := range strings.Lines(text) {
		indent := line[:len(line)-len(strings.TrimLeft(line, " "))] + "    "
		for len(line) > lineWidth+1 && !strings.Contains(line, "--") {
			at := breakPoint(line[:lineWidth], len(indent)+lineWidth/4)
			if at == 0 {
				break
			}
			out.WriteString(line[:at] + "\n")
			line = indent + line[at+1:]
		}
		out.WriteString(line)
	}
	return out.String()
}

var breakable = lazy.Regexp(`(,|\b(and|or|xor|else)| [&+*-])$`)

func breakPoint(line string, least int) int {
	best, bestDepth, depth, inString := 0, len(line), 0, false
	for i, c := range []byte(line) {
		switch {
		case c == '"':
			inString = !inString
		case inString:
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ' ' && i >= least && depth <= bestDepth && breakable().MatchString(line[i-5:i]):
			best, bestDepth = i, depth
		}
	}
	return best
}

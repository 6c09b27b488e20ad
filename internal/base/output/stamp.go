package output

import (
	"fmt"
	"strings"
)

// Stamp is the name of a command whose text ends in a checksum of the rest. Unlike a seal
// it does not cover the file's name, so it also holds for text that went to standard output.
type Stamp string

// Add returns text with its last line. comment is the format of that line, such as "// %s".
func (s Stamp) Add(text, comment string) string {
	return text + fmt.Sprintf(comment, s.of(text)) + "\n"
}

// Holds reports whether Add returned text, and nothing but its line ends has changed since.
func (s Stamp) Holds(text string) bool {
	const commentMarks = "/%<!-> \n"
	rest, last := cutLastLine(plainLines(text))
	return strings.Trim(last, commentMarks) == s.of(rest)
}

func (s Stamp) of(text string) string { return "syndevs " + string(s) + " " + checksum(text) }

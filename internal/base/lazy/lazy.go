// Package lazy puts off work that would otherwise slow the start of every command.
package lazy

import (
	"regexp"
	"strings"
	"sync"
)

// Regexp returns a function that compiles the pattern when it is first called.
func Regexp(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

// Words returns a test for the words in the lists, which builds its set when it is first called.
func Words(lists ...string) func(word string) bool {
	set := sync.OnceValue(func() map[string]bool {
		words := map[string]bool{}
		for word := range strings.FieldsSeq(strings.Join(lists, " ")) {
			words[word] = true
		}
		return words
	})
	return func(word string) bool { return set()[word] }
}

package foreign

import (
	"slices"
	"strings"
)

// tokens are the words, numbers, strings and signs of a source, without its comments.
type tokens []string

// at returns "" outside the list.
func (t tokens) at(i int) string {
	if i < 0 || i >= len(t) {
		return ""
	}
	return t[i]
}

func nesting(token string) int {
	switch token {
	case "(", "[", "{":
		return 1
	case ")", "]", "}":
		return -1
	}
	return 0
}

// from is t[i:], and empty past the end.
func (t tokens) from(i int) tokens { return t[min(i, len(t)):] }

// group takes the bracket that t starts with, and returns what is inside it and what comes after it.
func (t tokens) group() (inside, rest tokens) {
	depth := 0
	for i, token := range t {
		if depth += nesting(token); depth == 0 && i > 0 {
			return t[1:i], t[i+1:]
		}
	}
	return nil, nil
}

// cut splits t around the first separator outside all brackets.
func (t tokens) cut(separator string) (before, after tokens, found bool) {
	depth := 0
	for i, token := range t {
		if depth == 0 && token == separator {
			return t[:i], t[i+1:], true
		}
		depth += nesting(token)
	}
	return t, nil, false
}

// split cuts t at each separator outside all brackets, and drops empty parts.
func (t tokens) split(separator string) (parts []tokens) {
	for len(t) > 0 {
		var part tokens
		if part, t, _ = t.cut(separator); len(part) > 0 {
			parts = append(parts, part)
		}
	}
	return parts
}

func (t tokens) has(words ...string) bool {
	return slices.ContainsFunc(t, func(token string) bool { return slices.Contains(words, token) })
}

func (t tokens) String() string { return strings.Join(t, " ") }

func isName(token string) bool {
	return token != "" && isWordByte(token[0]) && (token[0] < '0' || token[0] > '9')
}

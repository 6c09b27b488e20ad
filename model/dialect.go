package model

import (
	"encoding/json"
	"strconv"
	"strings"

	"syndevs/internal/base/lazy"
)

var (
	jsonStart = lazy.Regexp(`^\s*\{\s*"`)
	// jsonToken matches every string, so that no null is seen inside one.
	jsonToken = lazy.Regexp(`"(?:[^"\\]|\\.)*"|:\s*null`)
	// jsonOnlyEscape matches an escaped slash, and the first half of a surrogate pair.
	jsonOnlyEscape = lazy.Regexp(`\\(?:/|u[dD][89abAB])`)

	versionDirective = lazy.Regexp(`^((?:\s*#.*\n)*\s*)%YAML 1\.2`)
	blankWithTab     = lazy.Regexp(`(?m)^ *\t[ \t]*(?:#|$)`)
)

// forParser rewrites the YAML 1.2 and the JSON that yaml.v3 refuses or
// misreads. Every value stays at its line and column.
func forParser(text string) string {
	if jsonStart().MatchString(text) && json.Valid([]byte(text)) {
		// JSON allows a tab only between tokens.
		return jsonToken().ReplaceAllStringFunc(strings.ReplaceAll(text, "\t", " "), respellJSON)
	}
	if strings.Contains(text, "\t") {
		text = blankWithTab().ReplaceAllStringFunc(text, func(blank string) string { return strings.ReplaceAll(blank, "\t", " ") })
	}
	// A model means the same under both versions.
	return versionDirective().ReplaceAllString(text, "${1}%YAML 1.1")
}

func respellJSON(token string) string {
	// In YAML the word null may be a name, but JSON would quote a name.
	if before, isNull := strings.CutSuffix(token, "null"); isNull {
		return before + "    "
	}
	var value string
	if !jsonOnlyEscape().MatchString(token) || json.Unmarshal([]byte(token), &value) != nil {
		return token
	}
	quoted := strconv.Quote(value) // YAML has all of Go's escapes
	return quoted + strings.Repeat(" ", max(0, len([]rune(token))-len([]rune(quoted))))
}

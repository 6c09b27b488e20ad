package vhdlgen

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"syndevs/internal/base/code"
)

// scope hands out identifiers that differ from each other, whatever their letter case.
type scope struct {
	taken map[string]bool
	tried map[string]int // the last number given to a base, so that many equal wishes stay cheap
	// public is set for the names of the top entity, which change only if they must.
	public bool
}

func newScope(reserved ...string) *scope {
	s := &scope{taken: map[string]bool{}, tried: map[string]int{}}
	s.reserve(reserved...)
	return s
}

func (s *scope) reserve(names ...string) {
	for _, name := range names {
		s.taken[strings.ToLower(name)] = true
	}
}

func (s *scope) isFree(name string) bool {
	name = strings.ToLower(name)
	return !s.taken[name] && !isForbidden(name) && !netName().MatchString(name) &&
		(s.public || !isBorrowed(name) && !isSystemVerilog(name))
}

// take reserves base with each of the suffixes, if all of those are free.
func (s *scope) take(base string, suffixes []string) bool {
	if len(suffixes) == 0 {
		suffixes = []string{""}
	}
	if slices.ContainsFunc(suffixes, func(suffix string) bool { return !s.isFree(base + suffix) }) {
		return false
	}
	for _, suffix := range suffixes {
		s.reserve(base + suffix)
	}
	return true
}

// claim returns the identifier nearest to wanted. With suffixes, it returns a base that is free with each of them.
func (s *scope) claim(wanted string, suffixes ...string) string {
	base := identifier(wanted)
	if !s.public && netPrefix().MatchString(base) {
		base = "x" + base
	}
	name, key := base, strings.ToLower(base)
	for !s.take(name, suffixes) {
		s.tried[key]++
		name = base + "_" + strconv.Itoa(s.tried[key])
	}
	return name
}

// claimAll claims several bases. Those that can stay as they are choose first.
func (s *scope) claimAll(wanted []string, suffixes func(i int) []string) []string {
	names := make([]string, len(wanted))
	for i, name := range wanted {
		if name == identifier(name) && (s.public || !netPrefix().MatchString(name)) && s.take(name, suffixes(i)) {
			names[i] = name
		}
	}
	for i, name := range wanted {
		if names[i] == "" {
			names[i] = s.claim(name, suffixes(i)...)
		}
	}
	return names
}

func noSuffixes(int) []string { return nil }

// identifier spells a name with what VHDL allows: ASCII letters, digits and single inner underscores.
func identifier(name string) string {
	name = code.Identifier(name)
	if name == "" || !unicode.IsLetter(rune(name[0])) {
		name = "x" + name
	}
	return strings.TrimSuffix(name[:min(len(name), longestName)], "_")
}

// longestName leaves room for suffixes within the 1,024 characters that GHDL reads.
const longestName = 500

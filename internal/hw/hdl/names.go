package hdl

import (
	"slices"
	"strconv"
	"strings"

	"syndevs/internal/ir/wirename"
)

// Names is a name space. It hands out identifiers that differ from each other, whatever their letter case.
type Names struct {
	isReserved func(name string) bool
	outer      *Names
	taken      map[string]bool
	tried      map[string]int // the last number given to a base, so that many equal wishes stay cheap
}

// NewNames returns an empty name space, which never hands out a name for which isReserved holds in lower case.
func NewNames(isReserved func(name string) bool) *Names {
	return &Names{isReserved, nil, map[string]bool{}, map[string]int{}}
}

// Inner returns a name space within n. It avoids the names of n, which does not see its own.
func (n *Names) Inner() *Names { return &Names{n.isReserved, n, map[string]bool{}, map[string]int{}} }

// Reserve takes names as they are.
func (n *Names) Reserve(names ...string) {
	for _, name := range names {
		n.taken[strings.ToLower(name)] = true
	}
}

// IsFree reports whether a name is neither reserved nor taken.
func (n *Names) IsFree(name string) bool {
	name = strings.ToLower(name)
	for space := n; space != nil; space = space.outer {
		if space.taken[name] {
			return false
		}
	}
	return !n.isReserved(name)
}

// lastNumber returns the last number that n or a space around it has given to a base.
func (n *Names) lastNumber(base string) int {
	if n == nil {
		return 0
	}
	return max(n.tried[base], n.outer.lastNumber(base))
}

// Claim takes the free identifier nearest to wanted. With suffixes, it returns a base and takes it with each of them.
func (n *Names) Claim(wanted string, suffixes ...string) string {
	if len(suffixes) == 0 {
		suffixes = []string{""}
	}
	base := wirename.Identifier(wanted)
	name, key := base, strings.ToLower(base)
	for slices.ContainsFunc(suffixes, func(suffix string) bool { return !n.IsFree(name + suffix) }) {
		n.tried[key] = n.lastNumber(key) + 1
		name = base + "_" + strconv.Itoa(n.tried[key])
	}
	for _, suffix := range suffixes {
		n.Reserve(name + suffix)
	}
	return name
}

package model

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/diag"
	"syndevs/internal/limit"
)

func aliasBomb(brackets string) string {
	text := "a0: &a0 {x: 1}\n"
	for level := 1; level < 20; level++ {
		text += fmt.Sprintf("a%d: &a%[1]d "+brackets+"\n", level, strings.Repeat(fmt.Sprintf("*a%d, ", level-1), 10))
	}
	return text
}

func nested(depth int, inner string) string {
	return strings.Repeat("[", depth) + inner + strings.Repeat("]", depth)
}

func TestLimitsRefuseAtOnce(t *testing.T) {
	for name, text := range map[string]string{
		"file size":               strings.Repeat("#", limit.ModelBytes+1),
		"nesting":                 "a: " + nested(limit.Nesting+1, ""),
		"nesting past yaml.v3's":  "a: " + nested(100_000, ""),
		"nesting through aliases": "a: &a " + nested(limit.Nesting-2, "") + "\nb: " + nested(limit.Nesting-2, "*a"),
		"aliases":                 aliasBomb("[%[2]s]"),
		"merge keys":              aliasBomb("{<<: [%[2]s]}"),
		"aliases of a long text":  withStates + "invariants: [&a " + strings.Repeat("a+", 5000) + "a" + strings.Repeat(", *a", 5000) + "]",
		"expression nesting":      inRule + "when: " + strings.Repeat("(", 100_000),
		"expression length":       inRule + "when: " + strings.Repeat("1+", limit.ExprTokens) + "1",
		"constant size":           inRule + "when: " + strings.Repeat("9", 100_000),
	} {
		t.Run(name, func(t *testing.T) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			start := time.Now()
			all := parse(text).Diagnostics.Sorted()
			assert.Less(t, time.Since(start), 2*time.Second)
			runtime.ReadMemStats(&after)
			assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(256<<20))
			require.Len(t, all, 1)
			assert.Equal(t, diag.Limit, all[0].Code)
		})
	}
}

func TestPositionsFarApartOnOneLineAreCheap(t *testing.T) {
	start := time.Now()
	parseClean(t, withStates+"invariants: [&a x,"+strings.Repeat(" ", 400_000)+strings.Repeat("*a, y, ", 5000)+"]")
	assert.Less(t, time.Since(start), 2*time.Second)
}

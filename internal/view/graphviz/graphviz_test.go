package graphviz

import (
	"context"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAFailureIsAnErrorAndSpoilsNoLaterGraph(t *testing.T) {
	const good = "digraph {a -> b}"
	first, err := SVG(t.Context(), good)
	require.NoError(t, err)
	assert.Contains(t, first, ">b</text>")

	for _, bad := range []string{"digraph {a -> }", "digraph {a [label=<<b>>]}"} {
		_, err = SVG(t.Context(), bad)
		require.ErrorContains(t, err, "the layout by Graphviz failed", bad)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = SVG(ended, good)
	require.ErrorIs(t, err, context.Canceled)

	again, err := SVG(t.Context(), good)
	require.NoError(t, err)
	assert.Equal(t, first, again)
}

// Package dormant would break go-graphviz for a caller that uses it too.
func TestNoPublicPackageLinksGraphviz(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "syndevs/model", "syndevs/check", "syndevs/sim", "syndevs/vhdl", "syndevs/csynth").Output()
	require.NoError(t, err)
	assert.NotContains(t, string(out), "graphviz")
}

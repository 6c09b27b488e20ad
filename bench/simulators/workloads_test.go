package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/model"
	"syndevs/sim"
)

func TestModelsGiveTheirCountsAtSmallSizes(t *testing.T) {
	for _, w := range []workload{
		pipelines("pipelines", 100, 2000, 1, 4209, 45),
		pipelines("sparse pipelines", 100, 2_000_000, 1000, 4203, 0),
		devstone("LI", 7, 5, false, 1),
		devstone("LI repeated", 7, 5, false, 3),
		devstone("HI", 7, 5, true, 1),
		devstone("HI repeated", 7, 5, true, 3),
		chainedXTEA(5),
		hashing("SHA-256", "sha256.yaml", 3),
		hashing("SHA-256, written out", "sha256_flat.yaml", 3),
		filtering("FIR", "fir.yaml", hammingTaps(), 100),
		filtering("FIR, written out", "fir_flat.yaml", writtenTaps, 100),
	} {
		t.Run(w.name, func(t *testing.T) {
			params := map[string]string{}
			for _, param := range w.params {
				name, value, _ := strings.Cut(param, "=")
				params[name] = value
			}
			parsed, err := model.Load(filepath.Join("..", w.model))
			require.NoError(t, err)
			design, err := check.Model(parsed, check.Options{Params: params})
			require.NoError(t, err)
			var trace strings.Builder
			result, err := sim.Run(t.Context(), design, sim.Options{Until: fmt.Sprint(w.until), Format: "csv"}, &trace)
			require.NoError(t, err)
			assert.Equal(t, w.lastLine, lastLine(trace.String()))
			assert.Subset(t, []string{
				fmt.Sprint("internal: ", result.Internal), fmt.Sprint("external: ", result.External), fmt.Sprint("confluent: ", result.Confluent),
			}, w.counts)
		})
	}
}

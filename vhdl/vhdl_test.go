package vhdl

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/sealed"
	"syndevs/internal/hw"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/testkit/corpus"
	"syndevs/model"
)

func TestTooManyMicrostepsForTheClock(t *testing.T) {
	m := corpus.Parse(t, `
tick: 1 us
max_microsteps: 100
components:
  loop:
    states:
      spin: {after: 0, internal: {to: spin}}
`)
	_, err := hdl.Generate(backEnd{}, corpus.Clocked(t, m, 3), hw.Options{})
	require.ErrorContains(t, err, `use --clock "4 MHz" or faster`)
	_, err = hdl.Generate(backEnd{}, corpus.Clocked(t, m, 4), hw.Options{})
	assert.NoError(t, err)
}

func TestEqualParametersShareAnEntity(t *testing.T) {
	source, err := hdl.Generate(backEnd{}, corpus.Check(t, corpus.Parse(t, `
tick: 1 us
components:
  beat:
    params: {period: 2}
    states:
      waiting: {after: period, internal: {to: waiting}}
  band:
    instances:
      drum: {of: beat, for: {i: 0..5}, params: {period: 2 + i % 2}}
`), check.Options{}), hw.Options{})
	require.NoError(t, err)
	var names []string
	for _, file := range source.Files {
		names = append(names, file.Name)
	}
	assert.Equal(t, []string{"00_band_pkg.vhd", "01_band_beat.vhd", "02_band_beat_1.vhd", "03_band_core.vhd", "band.vhd"}, names)
}

func TestOutputIsRepeatableAndPlain(t *testing.T) {
	// Only the first "--" of a line opens a comment.
	pragma := regexp.MustCompile(`(?im)^(-?[^-\n])*--\s*(pragma|synthesis|synopsys|psl)\b.*|.*translate_o.*`)
	corpus.EachRandom(t, 60, func(t *testing.T, seed uint64, m *model.Model) {
		generate := func() map[string]string {
			files, err := Generate(t.Context(), sealed.Put[check.Design](corpus.Clocked(t, m, int64(1+seed%3))), Options{})
			require.NoError(t, err)
			return files
		}
		files := generate()
		assert.Equal(t, files, generate())
		for name, text := range files {
			assert.NotRegexp(t, `[^\n -~]`, text, name)
			for _, found := range pragma.FindAllString(text, -1) {
				assert.Contains(t, []string{"-- pragma translate_off", "-- pragma translate_on"}, strings.TrimSpace(found), name)
			}
		}
	})
}

func TestEachDesignUnitHasItsOwnName(t *testing.T) {
	files, err := Generate(t.Context(), sealed.Put[check.Design](corpus.Check(t, corpus.Parse(t, `
tick: 1 us
components:
  s_tb: {states: {idle: {}}}
  pkg:  {states: {idle: {}}}
  left: {states: {idle: {}}}
  shift:
    params: {n: 1}
    instances: {a: s_tb, b: pkg, c: left}
scenarios:
  s: {until: 1, params: {n: 2}}
`), check.Options{})), Options{})
	require.NoError(t, err)
	var units []string
	for _, text := range files {
		for _, found := range regexp.MustCompile(`(?m)^(?:entity|package) (\w+) is$`).FindAllStringSubmatch(text, -1) {
			assert.NotContains(t, units, found[1])
			units = append(units, found[1])
		}
	}
	assert.Subset(t, units, []string{"shift", "shift_pkg", "shift_pkg_1", "shift_left_1", "shift_s_tb", "shift_s_tb_1", "shift_s_tb_1_dut"})
}

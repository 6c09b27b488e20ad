package vhdlgen

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/testkit/corpus"
	"syndevs/model"
)

func portsOf(t *testing.T, path string, cycles int64) []string {
	t.Helper()
	rtl, err := Generate(corpus.Clocked(t, corpus.Load(t, corpus.Path(path)), cycles), Options{})
	require.NoError(t, err)
	ports := []string{rtl.Top.Entity}
	for _, wire := range rtl.Top.Wires() {
		ports = append(ports, wire.Name+strings.NewReplacer("std_logic_vector", "", "std_logic", "").Replace(wire.Type()))
	}
	return ports
}

// Users' code is written against these ports, so they never change.
func TestTopPorts(t *testing.T) {
	assert.Equal(t, []string{"uart_tx", "send_valid", "send_data(7 downto 0)", "tx", "done_valid"},
		portsOf(t, corpus.Run+"/uart_tx.yaml", 1))
	assert.Equal(t, []string{
		"entity_1", "in_valid", "in_data(7 downto 0)", "clk_valid", "out_valid", "out_data(7 downto 0)", "senal_valid", "senal_data(2 downto 0)", "overrun",
	}, portsOf(t, corpus.Run+"/awkward_names.yaml", 2))
	assert.Equal(t, []string{
		"resize", "rising_edge", "clk_1", "a_valid", "a_valid_1", "Data_valid", "Data_data(1 downto 0)", "data_1_valid", "data_1_data(1 downto 0)",
		"r(3 downto 0)", "overrun", "fault", "n5_o_1", "u6e29u5ea6_valid", "u6e29u5ea6_data(3 downto 0)",
	}, portsOf(t, "rtl_tests/testdata/names.yaml", 1))
	assert.Equal(t, []string{"promise", "count_valid", "count_data(15 downto 0)", "left_valid(30 downto 0)", "left_data(495 downto 0)"},
		portsOf(t, "rtl_tests/testdata/promise.yaml", 1))
	assert.Equal(t, []string{"promise", "count_valid", "count_data(15 downto 0)", "left_valid", "left_data(15 downto 0)", "overrun"},
		portsOf(t, "rtl_tests/testdata/promise.yaml", 32))
}

func TestTooManyMicrostepsForTheClock(t *testing.T) {
	m := corpus.Parse(t, `
tick: 1 us
max_microsteps: 100
components:
  loop:
    states:
      spin: {after: 0, internal: {to: spin}}
`)
	_, err := Generate(corpus.Clocked(t, m, 3), Options{})
	require.ErrorContains(t, err, `use --clock "4 MHz" or faster`)
	_, err = Generate(corpus.Clocked(t, m, 4), Options{})
	assert.NoError(t, err)
}

func TestEqualParametersShareAnEntity(t *testing.T) {
	rtl, err := Generate(corpus.Check(t, corpus.Parse(t, `
tick: 1 us
components:
  beat:
    params: {period: 2}
    states:
      waiting: {after: period, internal: {to: waiting}}
  band:
    instances:
      drum: {of: beat, for: {i: 0..5}, params: {period: 2 + i % 2}}
`), check.Options{}), Options{})
	require.NoError(t, err)
	var names []string
	for _, file := range rtl.Files {
		names = append(names, file.Name)
	}
	assert.Equal(t, []string{"00_band_pkg.vhd", "01_band_beat.vhd", "02_band_beat_1.vhd", "03_band_core.vhd", "band.vhd"}, names)
}

func TestOutputIsRepeatableAndPlain(t *testing.T) {
	// Only the first "--" of a line opens a comment.
	pragma := regexp.MustCompile(`(?im)^(-?[^-\n])*--\s*(pragma|synthesis|synopsys|psl)\b.*|.*translate_o.*`)
	corpus.EachRandom(t, 60, func(t *testing.T, seed uint64, m *model.Model) {
		generate := func() map[string]string {
			files, err := All(t.Context(), corpus.Clocked(t, m, int64(1+seed%3)), Options{})
			require.NoError(t, err)
			return files
		}
		files := generate()
		assert.Equal(t, files, generate())
		for name, text := range files {
			assert.NotRegexp(t, `[^\n -~]`, text, name)
			for _, found := range pragma.FindAllString(text, -1) {
				assert.Contains(t, []string{translateOff, translateOn}, strings.TrimSpace(found), name)
			}
		}
	})
}

func TestIdentifiers(t *testing.T) {
	s := newScope()
	var got []string
	for _, name := range strings.Fields("señal a__b_ _1 _ Data data wait wire int n5_valid λ cell[2][3]") {
		got = append(got, s.claim(name))
	}
	assert.Equal(t, "[senal a_b x1 x Data data_1 wait_1 wire_1 int_1 xn5_valid u03bb cell_2_3]", fmt.Sprint(got))
}

package stimulus

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/limit"
	"syndevs/internal/ir"
)

const head = "time,port,value\n"

func sized(bits int, signed bool) ir.Type {
	return ir.Type{Kind: ir.KindInt, Range: interval.OfWidth(bits, signed), Wraps: true}
}

var design = &ir.Design{Tick: big.NewRat(1, 1e6), Flat: &ir.Flat{}, Top: &ir.Component{
	Inputs: []*ir.Port{
		{Name: "go"},
		{Name: "data", Type: sized(32, true)},
		{Name: "flag", Type: ir.Type{Kind: ir.KindBool, Range: interval.Bool}, Pin: true},
		{Name: "señal", Type: ir.Type{Kind: ir.KindEnum, Range: interval.Bool, Enum: &ir.Enum{Name: "colour", Members: []string{"red", "grün"}}}},
		{Name: "digit", Type: ir.Type{Kind: ir.KindInt, Range: interval.Between(0, 9)}},
		{Name: "wide", Type: sized(64, false)},
	},
	Outputs: []*ir.Port{{Name: "done"}},
}}

func written(t *testing.T, events []ir.Event) string {
	t.Helper()
	var out strings.Builder
	require.NoError(t, Write(&out, design, events))
	return out.String()
}

func diagnostics(t *testing.T, err error) []*diag.Diagnostic {
	t.Helper()
	var list *diag.List
	require.ErrorAs(t, err, &list)
	return list.Sorted()
}

const clean = head + "0,go,\n0,data,-5\n1500,flag,true\n2000,señal,grün\n"

func encoded(codec encoding.Encoding, text string) string {
	text, _ = codec.NewEncoder().String(text) // a failure shows as a wrong result
	return text
}

func replaced(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }

var savedForms = map[string]string{
	"clean":                  clean,
	"byte-order mark":        "\uFEFF" + clean,
	"UTF-16":                 encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean),
	"Excel's Unicode text":   encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), replaced(",", "\t", "\n", "\r\n")),
	"Windows-1252":           encoded(charmap.Windows1252, clean),
	"CRLF":                   replaced("\n", "\r\n"),
	"CR":                     replaced("\n", "\r"),
	"no last line end":       strings.TrimSpace(clean),
	"decomposed accents":     replaced("ñ", "n\u0303", "ü", "u\u0308"),
	"semicolons":             replaced(",", ";", "1500", "1,5 ms"),
	"tabs":                   replaced(",", "\t"),
	"empty cell before tab":  "value\tport\ttime\n\tgo\t0\n-5\tdata\t0\n1\tflag\t1500\ngrün\tseñal\t2000\n",
	"column order":           "value,port,time\n,go,0\n-5,data,0\ntrue,flag,1500\ngrün,señal,2000\n",
	"letter case":            replaced(head, "TIME,Port,VALUE\n", "true", "TRUE"),
	"tick for time":          replaced("time", "tick"),
	"spaces":                 replaced(",", " ,\u00a0", "\n", " \n  "),
	"quotes":                 `"` + strings.TrimSuffix(replaced(",", `", "`, "\n", "\"\n\""), `"`),
	"empty rows":             replaced("\n", "\n\n  \n,,\n"),
	"short row":              replaced("go,", "go"),
	"trailing separator":     replaced("\n", ",\n"),
	"title":                  "Bench \"A\", by time,,\n,,\n" + clean,
	"separator line":         "sep=;\n" + replaced(",", ";"),
	"comments":               "# time,go\n" + replaced("1500", "# the \"flag\", now\n#\n# 7,go,\n1500"),
	"no-break space after #": replaced("1500", "#\u00a0now\n1500"),
	"code fence":             "```csv\n" + clean + "```\n",
	"unsorted":               head + "2000,señal,grün\n0,data,-5\n1500,flag,true\n0,go,\n",
	"column of remarks":      replaced(head, "time,port,value,Remarks\n,,,start\n", "true", "true,\"two\nlines\""),
	"notes in first column":  "note," + strings.TrimSuffix(replaced("\n", "\n# 1,"), "# 1,"),
	"empty unknown column":   replaced(head, "time,port,value,owner\n"),
	"index of pandas":        ",time,port,value\n0,0,go,\n1,0,data,-5.0\n2,1500,flag,True\n3,2000,señal,grün\n",
	"index of R":             `"","time","port","value"` + "\n\"1\",0,\"go\",NA\n\"2\",0,data,-5\n\"3\",1500,flag,TRUE\n\"4\",2000,señal,grün\n",
	"1 for true":             replaced("true", "1"),
	"hex":                    replaced("-5", "-0x5", "2000", "0x7D0"),
	"either mu":              replaced("1500", "1500\u00b5s", "2000", "2000 \u03bcs"),
	"Windows-1252 micro":     encoded(charmap.Windows1252, replaced("1500", "1500 \u00b5s")),
	"qualified enum member":  replaced("grün", "colour.grün"),
	"decimal comma in quote": replaced("1500", `"1,5 ms"`),
}

func TestSavedFormsGiveTheCleanResult(t *testing.T) {
	want := []ir.Event{{}, {Port: 1, Value: math.MaxUint64 - 4}, {Tick: 1500, Port: 2, Value: 1}, {Tick: 2000, Port: 3, Value: 1}}
	for name, text := range savedForms {
		t.Run(name, func(t *testing.T) {
			events, err := Parse("in.csv", []byte(text), design)
			require.NoError(t, err)
			assert.Equal(t, want, events)
		})
	}
}

func TestRows(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{head, ""},
		{"time,port", ""},
		{"time,port\n3,go\n", "3,go,\n"},
		{head + "1,flag,1\n2,flag,1\n", "1,flag,true\n2,flag,true\n"}, // the simulator drops a repeated level
	} {
		events, err := Parse("in.csv", []byte(c.text), design)
		require.NoError(t, err, c.text)
		assert.Equal(t, head+c.want, written(t, events))
	}
}

func TestValues(t *testing.T) {
	for text, want := range map[string]string{
		"data,010": "10", "data,+7": "7", "data,\u22127": "-7", "data,1_000": "1000", "data,４２": "42",
		"data,0xFF": "255", "data,0Xff": "255", "data,-0x10": "-16", "data,0b1010": "10",
		"data,'A'": "65", `data,'\n'`: "10", "data,' '": "32", `data,"','"`: "44", `data,"'""'"`: "34",
		"data,12.0": "12", `data,"12,00"`: "12", "data,1.200E+03": "1200", "data,2e3": "2000",
		"data,1\u00a0234": "1234", `data,"1,234,567"`: "1234567", "data,1.234.567": "1234567",
		"data,-2147483648": "-2147483648", "wide,0xFFFFFFFFFFFFFFFF": "18446744073709551615",
		"flag,False": "false", "flag,0": "false", "flag,1": "true", "flag,1.0": "true", "señal,red": "red",
	} {
		events, err := Parse("in.csv", []byte(head+"0,"+text), design)
		require.NoError(t, err, text)
		port, _, _ := strings.Cut(text, ",")
		assert.Equal(t, head+"0,"+port+","+want+"\n", written(t, events), text)
	}
}

var mistakes = []struct {
	text  string
	code  diag.Code
	place string // line:column and the text of the span
	says  string
}{
	{"", diag.BadStimulus, "1:1 ", "is empty"},
	{"0,go,\n", diag.BadStimulus, "1:1 0,go,", "no header"},
	{"time port value\n", diag.BadStimulus, "1:1 time port value", "no header"},
	{"time (ms),port,value\n", diag.BadStimulus, "1:1 time (ms),port,value", `no column "time"`},
	{"time,data,flag\n0,1,1\n", diag.BadStimulus, "1:1 time,data,flag", `no column "port"`},
	{"time,port\n0,data\n1,data\n", diag.BadStimulus, "1:1 time,port", `no column "value"`},
	{"time,port,vaule\n0,data,1\n", diag.BadStimulus, "1:11 vaule", `did you mean "value"`},
	{"time,port,value,tick\n", diag.BadStimulus, "1:17 tick", "second column"},
	{"time,port,value,unit\n0,go,,ms\n1,go,,ms\n", diag.BadStimulus, "1:17 unit", "would be ignored"},
	{"0,go,\n" + head, diag.BadStimulus, "1:1 0,go,", "above the header"},
	{",time,port\ngo,1,go\n", diag.BadStimulus, "2:1 go", "no column for this cell"},
	{head + "0,data,1,5\n", diag.BadStimulus, "2:10 5", "no column for this cell"},
	{"time,port,value,\n0,data,1,000\n", diag.BadStimulus, "2:10 000", "no column for this cell"},
	{"time,port,value,note\n0,data,1,000\n", diag.BadStimulus, "2:8 1,000", "may be one number"},
	{head + "0,go,\"\n1,go,\n", diag.BadStimulus, `2:1 0,go,"`, "double quotes"},
	{head + "0,data,'\"'\n", diag.BadStimulus, `2:1 0,data,'"'`, "double each quote"},
	{"note,time,port\n# 5\" disk,1,go\n", diag.BadStimulus, `2:1 # 5" disk,1,go`, "double quotes"},
	{head + "# a,\"\n1,go,\n\",b\"\n", diag.BadStimulus, `2:1 # a,"`, "double quotes"},
	{head + "0,go,\x1b[0m\n", diag.Encoding, "2:6 \x1b", "control character"},
	{head + ",go,\n", diag.BadStimulus, "2:1 ", "time is missing"},
	{head + "#DIV/0!,go,\n", diag.BadStimulus, "2:1 #DIV/0!", "formula"},
	{head + "\"1,000\",go,\n", diag.BadStimulus, "2:2 1,000", "may mean 1000 or 1"},
	{"time;port\n1.234 ms;go\n", diag.BadStimulus, "2:1 1.234 ms", `"1234 ms" or "1.2340 ms"`},
	{head + "1,5 ms,go,\n", diag.BadStimulus, "2:1 1,5 ms", "decimal comma"},
	{head + "5 ns,go,\n", diag.FractionalTicks, "2:1 5 ns", "not a whole number"},
	{head + "0\n", diag.BadStimulus, "2:2 ", "names no port"},
	{head + "0, DATA ,1\n1,DATA,1\n", diag.UnknownName, "2:4 DATA", `did you mean "data"`},
	{head + "0,done,\n", diag.UnknownName, "2:3 done", "is an output"},
	{head + "0,go,1\n", diag.BadStimulus, "2:6 1", "takes no value"},
	{head + "0,data,\n", diag.BadStimulus, "2:8 ", "value for data is missing"},
	{head + "0,data,1.5\n", diag.BadStimulus, "2:8 1.5", "not an integer"},
	{head + "0,data,5 ms\n", diag.BadStimulus, "2:8 5 ms", "not an integer"},
	{head + "0,data,true\n", diag.BadStimulus, "2:8 true", "not an integer"},
	{head + "0,data,'A'+1\n", diag.BadStimulus, "2:8 'A'+1", "not an integer"},
	{head + "0,data,\"a\"\"b\"\n", diag.BadStimulus, `2:9 a""b`, "not an integer"},
	{head + "0,data,0xG\n", diag.BadStimulus, "2:8 0xG", "not a number"},
	{head + "0,data,'AB'\n", diag.BadStimulus, "2:8 'AB'", "not one character"},
	{head + "0,data,-1.234\n", diag.BadStimulus, "2:8 -1.234", "may mean -1234 or -1.234"},
	{head + "0,wide,1.23457E+11\n", diag.BadStimulus, "2:8 1.23457E+11", "may have rounded"},
	{head + "0,digit,10\n", diag.BadStimulus, "2:9 10", "from 0 to 9"},
	{head + "0,data,0xFFFFFFFF\n", diag.BadStimulus, "2:8 0xFFFFFFFF", "outside s32"},
	{head + "0,wide,-1\n", diag.BadStimulus, "2:8 -1", "outside u64"},
	{head + "0,wide,18446744073709551616\n", diag.BadStimulus, "2:8 18446744073709551616", "outside u64"},
	{head + "0,flag,2\n", diag.BadStimulus, "2:8 2", "true, false, 1 or 0"},
	{head + "0,señal,Red\n", diag.BadStimulus, "2:9 Red", `did you mean "red"`},
	{head + "0,señal,0\n", diag.BadStimulus, "2:9 0", "red, grün"},
	{head + "1000,go,\n5,go,\n1 ms,go,\n", diag.TwoEvents, "4:1 1 ms", "in.csv:2:1: note: the first"},
}

func TestEachMistakeGivesOneError(t *testing.T) {
	for _, c := range mistakes {
		t.Run(c.text, func(t *testing.T) {
			_, err := Parse("in.csv", []byte(c.text), design)
			all := diagnostics(t, err)
			require.Len(t, all, 1, err)
			at := all[0].Span
			assert.Equal(t, c.code, all[0].Code)
			assert.Equal(t, c.place, fmt.Sprintf("%d:%d %s", at.Line(), at.Column(), at.Text()))
			assert.ErrorContains(t, err, c.says)
			assert.NotEmpty(t, all[0].Fix)
		})
	}
}

func TestAllMistakesInOneRun(t *testing.T) {
	_, err := Parse("in.csv", []byte(head+"x,digit,10\n1,a\"b\n2,stop,\n3,go,\n3,go,\n"), design)
	var places []string
	for _, d := range diagnostics(t, err) {
		places = append(places, d.Span.Text())
	}
	assert.Equal(t, []string{"x", "10", `1,a"b`, "stop", "3"}, places)
}

func TestErrorsAreCapped(t *testing.T) {
	for _, row := range []string{"x,go,\n", "0,go,\n"} {
		_, err := Parse("in.csv", []byte(head+strings.Repeat(row, 3*limit.Diagnostics)), design)
		all := diagnostics(t, err)
		require.Len(t, all, limit.Diagnostics+1)
		assert.Equal(t, diag.Limit, all[limit.Diagnostics].Code)
	}
}

func TestRowsMayReachTheLimit(t *testing.T) {
	padded := func(row string, length int) string { return row + strings.Repeat(" ", length-len(row)) + "\n" }
	gap := strings.Repeat("\n", 3*limit.RowBytes)
	events, err := Parse("in.csv", []byte(padded("time,port", limit.RowBytes)+gap+padded("1,go", limit.RowBytes)+padded("2,go", limit.RowBytes)+gap+"3,go"), design)
	require.NoError(t, err)
	assert.Len(t, events, 3)

	for text, line := range map[string]int{
		padded("time,port", limit.RowBytes+1):                          1,
		head + "\n" + padded("1,go", limit.RowBytes+1) + "2,go":        3,
		head + "1,go,\"\n" + strings.Repeat("2,go,\n", limit.RowBytes): 2,
	} {
		_, err := Parse("in.csv", []byte(text), design)
		all := diagnostics(t, err)
		require.Len(t, all, 1)
		assert.Equal(t, diag.Limit, all[0].Code)
		assert.Equal(t, line, all[0].Span.Line())
	}
}

func TestChoosingAFile(t *testing.T) {
	choice := Choice{Input: filepath.Join(t.TempDir(), "in.csv")}
	_, err := Choose(t.Context(), design, choice)
	assert.Equal(t, diag.Unreadable, diag.Of(err)[0].Code)

	require.NoError(t, os.WriteFile(choice.Input, []byte(clean), 0o600))
	runs, err := Choose(t.Context(), design, choice)
	require.NoError(t, err)
	assert.Equal(t, clean, written(t, runs[0].Unpacked().Inputs))

	require.NoError(t, os.Truncate(choice.Input, limit.StimulusBytes+1))
	_, err = Choose(t.Context(), design, choice)
	assert.Equal(t, diag.Limit, diag.Of(err)[0].Code)
}

func TestWriteReportsFailure(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "out.csv"))
	require.NoError(t, err)
	require.NoError(t, file.Close())
	assert.ErrorIs(t, Write(file, design, nil), os.ErrClosed)
}

func FuzzParse(f *testing.F) {
	for _, text := range savedForms {
		f.Add([]byte(text))
	}
	for _, c := range mistakes {
		f.Add([]byte(c.text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		events, err := Parse("in.csv", data, design)
		if err != nil {
			for _, d := range diagnostics(t, err) {
				require.NotNil(t, d.Span.File)
				require.Contains(t, d.Error(), "help:")
			}
			return
		}
		again, err := Parse("in.csv", []byte(written(t, events)), design)
		require.NoError(t, err)
		require.Equal(t, events, again)
	})
}

func BenchmarkMillionRows(b *testing.B) {
	const rows = 1_000_000
	for name, format := range map[string]string{"ticks": "%d,data,%[1]d\n", "durations": "%d.5 ms,data,%#[1]x\n"} {
		data := bytes.NewBufferString(head)
		for i := range rows {
			fmt.Fprintf(data, format, int64(i)*7919%rows) // out of order
		}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				events, err := Parse("in.csv", data.Bytes(), design)
				require.NoError(b, err)
				require.Len(b, events, rows)
			}
		})
	}
}

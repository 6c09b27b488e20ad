package model

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gopkg.in/yaml.v3"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/sealed"
	"syndevs/internal/front/ast"
)

// unmark removes the « and » with which a test shows where it expects diagnostics.
var unmark = strings.NewReplacer("«", "", "»", "").Replace

func parse(text string) *ast.Model {
	m, _ := Parse("m.yaml", []byte(unmark(text))) // the tree holds the errors too
	return sealed.Open(m)
}

// mark returns text with the span of each diagnostic between « and ».
func mark(text string, all []*diag.Diagnostic) string {
	for _, d := range slices.Backward(all) {
		text = text[:d.Span.Start] + "«" + text[d.Span.Start:d.Span.End] + "»" + text[d.Span.End:]
	}
	return text
}

const (
	smallest    = "tick: 1 ns\ncomponents: {c: {states: {s: }}}\n"
	inComponent = "tick: 1 ns\ncomponents:\n c:\n  "
	withStates  = inComponent + "states: {s: }\n  "
	inState     = inComponent + "states:\n   s:\n    "
	inSend      = smallest + "scenarios: {a: {until: 1, send: "
	inRule      = withStates + "external:\n   "
)

var mistakes = []struct {
	text string
	code diag.Code
	says string
}{
	// Streams.
	{withStates + "outputs: {y: {type: u8, depth: «4»}}", diag.Misplaced, `add "stream: true"`},
	{withStates + "outputs: {y: {type: u8, stream: true, pin: «true»}}", diag.Misplaced, "both a stream and a pin"},
	{withStates + "inputs: {x: {type: u8, stream: true, init: «0»}}", diag.Misplaced, "starts empty"},
	{inRule + "emit: {y«.»ready: true}", diag.Syntax, "asks full(y)"},
	{smallest + "scenarios: {a: {until: 1, expect: {0: {y«.»ready: true}}}}", diag.Syntax, `"inputs" set the handshake`},

	// What YAML drops or splits without a word.
	{inRule + "when: «!»busy", diag.YAMLTag, `"not busy"`},
	{inRule + "when: «!» busy", diag.YAMLTag, `"not busy"`},
	{inRule + "when: &g «!»(a or b)", diag.YAMLTag, `"not (a or b)"`},
	{inRule + "emit: «!»x {y: 1}", diag.YAMLTag, "remove the tag"},
	{withStates + "confluent: «!»x", diag.YAMLTag, "no tags"},
	{withStates + "vars: «!»x", diag.YAMLTag, "no tags"},
	{withStates + "description: «!»important text", diag.YAMLTag, "double quotes"},
	{inRule + "emit: {y: «min(a, max(b, c)) + 1», z: 1}", diag.SplitValue, `"min(a, max(b, c)) + 1"`},
	{withStates + "invariants: [«min(a, b) > 0», c]", diag.SplitValue, "inside [...]"},
	{inRule + "set: {y: «1,000,000», z: 1}", diag.SplitValue, "1_000"},
	{inRule + "emit: {y: «(a», z: 1}", diag.Syntax, "never closed"},
	{inRule + "emit: {y: '«0»'}", diag.QuotedCharacter, `"'0'"`},
	{inRule + "emit: {y: '«+»'}", diag.Syntax, `"'+'"`},
	{inRule + "when: a\n   «when»: b", diag.Duplicate, "m.yaml:6:4: note"},
	{inRule + "emit: [y, «y»]", diag.Duplicate, "twice"},
	{inComponent + "states: {é: , «e\u0301»: }", diag.Duplicate, "twice"},
	{smallest + "---\n«tick: 2 ns»", diag.YAMLSyntax, "second YAML document"},
	{"---\n" + smallest + "«---»\nnotes: [", diag.YAMLSyntax, "second YAML document"},
	{smallest + "«...»\ntop: c", diag.YAMLSyntax, "second YAML document"},
	{inRule + "<<: {when: a}\n   «<<»: {when: b}", diag.Duplicate, "[*a, *b]"},
	{"a: &a [«*a»]", diag.Circular, "its own anchor"},
	{"a: &a {<<: «*a»}", diag.Circular, "its own anchor"},

	// What YAML refuses, often at the wrong line.
	{inRule + "to: s\n«\t»when: a\n", diag.YAMLSyntax, "indent with spaces"},
	{inRule + "-«\t»when: a\n", diag.YAMLSyntax, "a tab follows"},
	{inRule + "emit: {y: a«?»1:2}", diag.YAMLSyntax, "A if CONDITION else B"},
	{"«//» exported\n{\"tick\": \"1 ns\"}", diag.YAMLSyntax, `start it with "#"`},
	{"«//» exported\n{\n  \"tick\": \"1 ns\"\n}", diag.YAMLSyntax, `start it with "#"`},
	{inRule + "{when: «!»busy, to: s}", diag.YAMLSyntax, `write "not"`},
	{inRule + "when: a «?» b : c", diag.YAMLSyntax, "A if CONDITION else B"},
	{inRule + "emit: {y: a«[»i]}", diag.YAMLSyntax, `"a[i]"`},
	{inRule + "to: s\n     «when: a[i]»", diag.YAMLSyntax, "check the indentation"},
	{inRule + `«{when: "a[i]" to: s}»`, diag.YAMLSyntax, "check the indentation"},
	{inRule + "when: «'A'» == x", diag.YAMLSyntax, "double quotes"},
	{inRule + `when: «"A"» == x`, diag.YAMLSyntax, "double quotes"},
	{inRule + "{when: x == «','»}", diag.YAMLSyntax, "double quotes"},
	{inRule + "when: «-» x", diag.YAMLSyntax, "without the space"},
	{inRule + "when: «*guard»", diag.YAMLSyntax, "no anchor"},
	{inRule + "to:«\u00a0»s", diag.YAMLSyntax, "no-break space"},
	{inRule + "«when: \"a»\n   to: s\n", diag.YAMLSyntax, "quotes"},
	{"«clock:»1 ns\n" + smallest, diag.YAMLSyntax, "needs a space"},
	{"description: Is a[1] set? Yes«:» always\n" + smallest, diag.YAMLSyntax, "put the description in double quotes"},
	{"description: «`»a` counts\n" + smallest, diag.YAMLSyntax, "put the description in double quotes"},
	{"description: a«\u2028»b\n" + smallest, diag.Encoding, "line end"},
	{smallest + `imports: ["lib«\»parts.yaml"]`, diag.YAMLSyntax, `"/" in a path`},
	{"«```»yaml\n" + smallest + "```\n", diag.YAMLSyntax, "code fence"},
	{smallest + "«<<<<<<<» HEAD\ntop: c\n", diag.YAMLSyntax, "merge conflict"},
	{"{\n\t\"tick\": \"1 ns\"\n\t«»\"top\": \"c\"\n}", diag.YAMLSyntax, "not valid JSON"},

	// Positions inside a value.
	{inRule + "when: señal «&&» b", diag.Syntax, `write "and"`},
	{inRule + "when: a«?»b:c", diag.Syntax, "A if CONDITION else B"},
	{inRule + "when: a «=» 1", diag.Syntax, `write "=="`},
	{inRule + "when: a +«»", diag.Syntax, "the value ends"},
	{inRule + "when: &g a «||» b", diag.Syntax, `write "or"`},
	{inRule + `when: "'\u00f1'\x20+\t«)»"`, diag.Syntax, "expected a value"},
	{inRule + "when: \"a + \\\n     «)»\"", diag.Syntax, "expected a value"},
	{inRule + "when: 'x == ''A'' «&&» b'", diag.Syntax, `write "and"`},
	{inRule + "when: a and\n     b «&&»\n     c", diag.Syntax, `write "and"`},
	{inRule + "when: >- # a && b\n     a and\n\n     b «&&» c", diag.Syntax, `write "and"`},
	{inRule + "when: |\n     a and\n       b «&&» c\n", diag.Syntax, `write "and"`},
	{inRule + "{on: " + strings.Repeat("ñ", 3*markSpacing) + ", when: a «&&» b}", diag.Syntax, `write "and"`},
	{`{"components": {"c": {"description": "\ud83d\ude00\/", "states": {"s": {"after": "a «&&» b"}}}}}`, diag.Syntax, `write "and"`},

	// What YAML does to a body.
	{inFunction + "body: >\n   c: u8 = 1\n   «c» = 2\n   return c", diag.Syntax, `start the body with "|"`},
	{inFunction + "body: >-\n   c: u8\n   «for» i in 0..1:\n     c = i\n   return c", diag.Syntax, "joins this line to the statement"},
	{inFunction + "body: >\n   a # low\n   «+ b»\n", diag.Syntax, "joins this line to the comment"},
	{inFunction + "body: \"c = 1 # first\n   «c = 2»\\nreturn c\"", diag.Syntax, "joins this line to the comment"},
	{inFunction + "body:\n   c = 1\n   «return» c", diag.Syntax, `start the body with "|"`},
	{inFunction + "«body»:\n   c: u8 = 1\n   return c\n", diag.YAMLSyntax, `"body: |"`},
	{inFunction + "«body»: c: u8 = 1\n", diag.YAMLSyntax, `"body: |"`},
	{inFunction + "«body»: a + # low\n   b\n", diag.YAMLSyntax, `"body: |"`},
	{inFunction + "«body»: | return 1\n", diag.YAMLSyntax, "on the line after"},
	{inFunction + "body:\n   «if a:»\n    return 1\n   else:\n    return 2", diag.WrongShape, `"body: |"`},
	{inFunction + "body:\n   «- c = 1»\n   - return c", diag.WrongShape, `"body: |"`},
	{inFunction + "body: |\n     c = 1\n   «return c»\n", diag.YAMLSyntax, "at least as far as its first"},
	{inFunction + "body: |\n   c = 1\n  «return c»\n", diag.YAMLSyntax, "at least as far as its first"},
	{inFunction + "body: |\n   c = 1\n# note\n   «return c»\n", diag.YAMLSyntax, "also a comment"},
	{inFunction + "body: |\n«\t»return 1\n", diag.YAMLSyntax, "indent with spaces"},
	{inFunction + "body: |\n   if a:\n   «\t»return 1\n", diag.Syntax, "a tab indents"},
	{inFunction + "body: |\n   if é«»\n     return 1\n", diag.Syntax, `end the line with ":"`},
	{inFunction + "body: a ==«» #1", diag.Syntax, "as a comment"},
	{inFunction + "body:«»\n", diag.WrongShape, "found nothing"},
	{`{"functions": {"f": {"returns": "u8", "body": "x = \"\ud83d\ude00\"\n«x» x"}}}`, diag.Syntax, "no statement"},

	// Data.
	{inRule + `when: x == «"a» #1"`, diag.Syntax, "single quotes"},
	{inRule + `when: «"ok"» == x`, diag.YAMLSyntax, "single quotes"},
	{inRule + "when: «[»1, 2][i] == x", diag.YAMLSyntax, "double quotes"},
	{inRule + `set: {a: "hello «world»"}`, diag.Syntax, `'"hello world"'`},
	{inRule + "set: {a: [«min(i, 3) for i in 0..7»]}", diag.SplitValue, "put it in quotes"},
	{inRule + "set: {a: [1, «~»]}", diag.WrongShape, "found nothing"},
	{inRule + "set: {a: «{}»}", diag.WrongShape, "no fields"},
	{inRule + "set: {a: {x: 1, «x»: 2}}", diag.Duplicate, "twice"},
	{inRule + `emit: {"g[i]": 1, "«g»[i]": 2}`, diag.Duplicate, "twice"},
	{inRule + "emit: {s«.»data: 1}", diag.Syntax, "whole value"},
	{withStates + "vars: {a: u8«[»4]}", diag.YAMLSyntax, `"u8[4]"`},
	{withStates + "vars: {a: {«data»: u8}}", diag.UnknownKey, "{type: {data: u8}}"},
	{withStates + "«types»: {a: u8}", diag.UnknownKey, "key of the file"},
	{smallest + "types: {t: «{}»}", diag.MissingKey, "no fields"},
	{smallest + "types: {t: «[a, b]»}", diag.WrongShape, `"enums"`},
	{smallest + "types: {t: {type: u8, size: «4»}}", diag.BadType, "a mapping is a record"},
	{smallest + "functions: {«f»: {body: 1}}", diag.MissingKey, `needs "returns"`},
	{inSend + "«{to: x, text: a}»}}", diag.MissingKey, `"baud" or "every"`},
	{inSend + "«{to: x, values: [1]}»}}", diag.MissingKey, "the full rate of a stream"},
	{inSend + "{to: x, text: a, values: «b», every: 1}}}", diag.Misplaced, "not both"},
	{inSend + "{to: x, text: hello, «world», every: 1}}}", diag.UnknownKey, "needs double quotes"},
	{inSend + `{to: x, text: «ok\r\n», every: 1}}}`, diag.QuotedCharacter, "double quotes"},

	// Keys and shapes.
	{"«»", diag.MissingKey, "empty"},
	{"«null»", diag.MissingKey, "empty"},
	{"«- a»", diag.WrongShape, "found a list"},
	{"syndevs: «2»\nnew_key: 1\n", diag.Version, "newer syndevs"},
	{"tick: «1»\n", diag.Syntax, "a number and a unit"},
	{smallest + "enums: {«e»: []}", diag.MissingKey, "no members"},
	{smallest + "enums: {e: [«true»]}", diag.BadName, "reserved"},
	{smallest + "scenarios: {«a»: }", diag.MissingKey, `needs "until"`},
	{smallest + "scenarios: {a: {«untill»: 1}}", diag.UnknownKey, `did you mean "until"`},
	{"components: {«c»: {states: {s: }, couplings: []}}", diag.Misplaced, "either"},
	{"components: {«c»: }", diag.MissingKey, "no states"},
	{inComponent + "«machine»: {s: }", diag.UnknownKey, "the keys here are"},
	{inComponent + "states: «[a, b]»", diag.WrongShape, "expected a mapping"},
	{inComponent + "states: {«[a]»: }", diag.WrongShape, "a name as the key"},
	{withStates + "description: «[a]»", diag.WrongShape, "expected text"},
	{withStates + "inputs: {«x»: {pin: true}}", diag.MissingKey, `needs "type"`},
	{withStates + "inputs: {x: {type: bool, pin: «yes»}}", diag.WrongShape, "true or false"},
	{withStates + "confluent: «internal_first»", diag.UnknownName, `"internal-first"`},
	{inState + "after: «[1 s, 3.5 s]»", diag.WrongShape, "a state has one timeout, and this is a list"},
	{inState + "after: «{1 s: blink, 3 s: done}»", diag.WrongShape, "a state around this one"},
	{inState + "after: «[1 s]»", diag.WrongShape, "without the brackets"},
	{inState + "after: «{ms: 5}»", diag.WrongShape, `"after: 5 ms"`},
	{inState + "after: «[]»", diag.WrongShape, `"after: 5 ms"`},
	{inState + "after: «[1 s, 3.5 s]»", diag.WrongShape, "a state around this one"},
	{inState + "states: {t: {states: {«s»: }}}", diag.Duplicate, "in the whole component"},
	{inState + "initial: «t»", diag.Misplaced, "has no states of its own"},
	{inState + "«history»: deep", diag.UnknownKey, "the rule that enters"},
	{inState + "«enter»: {set: {n: 1}}", diag.UnknownKey, `write "entry"`},
	{inState + "«inner»: {after: 1}", diag.UnknownKey, `allow; a state inside this one goes under "states"`},
	{inState + "entry: {«n»: 1}", diag.UnknownKey, `"set: {n: ...}"`},
	{inState + "initial: «true»", diag.BadName, "name a state"},
	{withStates + "«zzzzzz»: 1", diag.UnknownKey, "select, allow"},
	{inRule + "to: «outer.inner»", diag.BadName, "write inner alone"},
	{inRule + "to: «outer.history»", diag.BadName, "{to: outer, history: shallow}"},
	{inRule + "to: «[a, b]»", diag.WrongShape, "name one state"},
	{inState + "«regions»: {}", diag.UnknownKey, "a component"},
	{inState + "entry: «[{emit: a}, {emit: b}]»", diag.WrongShape, "one mapping"},
	{inState + "entry: {«to»: s}", diag.UnknownKey, "after: 0"},
	{inState + "exit: {«when»: x}", diag.UnknownKey, "always runs"},
	{inState + "exit: {«allow»: dead-rule}", diag.UnknownKey, "the one around this"},
	{inState + "internal: {continue: «true»}", diag.Misplaced, "external or preempt"},
	{inState + "confluent: {continue: «true»}", diag.Misplaced, "external or preempt"},
	{inState + "preempt: {continue: «true», to: s}", diag.Misplaced, "ends the search"},
	{inRule + "history: «deep»", diag.Misplaced, `no "to"`},
	{inRule + "{to: s, history: «true»}", diag.UnknownName, "shallow, deep"},
	{withStates + "gather: «yes»", diag.WrongShape, "true or false"},
	{inRule + "allow: [«dead_rule»]", diag.UnknownName, `"dead-rule"`},
	{inRule + "allow: [dead-rule, «dead-rule»]", diag.Duplicate, "twice"},
	{inRule + "allow: «two-events»", diag.Misplaced, "is an error"},
	{inRule + "allow: «net-name»", diag.Misplaced, "cannot silence"},
	{inState + "after: 1 s«,» 3 s", diag.Syntax, "a state has one timeout"},
	{inState + "after: 1 s\n    «after»: 3 s", diag.Duplicate, "a state has one timeout"},
	{inState + "after: 1 s\n    «after2»: 3 s", diag.UnknownKey, "a state has one timeout"},
	{inState + "internal: [{«after»: 1 s, to: s}]", diag.UnknownKey, "a state has one timeout"},
	{inState + "external: {on: a}\n    «external»: {on: b}", diag.Duplicate, "one list"},
	{withStates + "«after»: 1 s", diag.UnknownKey, "a state has one timeout"},
	{inRule + "when: «[a, b]»", diag.WrongShape, `"and" or "or"`},
	{inRule + "emit:\n    y: a«,» b", diag.Syntax, `"after: 0"`},
	{inRule + "set:\n    a: b«,» c", diag.Syntax, "{a: [1, 2]}"},
	{inRule + "on: «[]»", diag.WrongShape, "an empty list"},
	{inRule + "when: «»&g\n   to: s", diag.WrongShape, "found nothing"},
	{inRule + "- {to: s}\n   -«»\n", diag.WrongShape, "expected a rule"},
	{inRule + "«to:s»", diag.WrongShape, "put a space"},
	{inRule + "{«to:s»}", diag.UnknownKey, "put a space"},
	{inRule + "emit: {«y:1»}", diag.BadName, "put a space"},
	{inRule + "set: {n «=» 1}", diag.Syntax, `"n: VALUE"`},
	{inComponent + "instances: {«a»: {for: {i: 0..1}}}", diag.MissingKey, `needs "of"`},
	{inComponent + "couplings: [«{from: a}»]", diag.MissingKey, `needs "to"`},
	{inComponent + "couplings: [{from: a, «target»: b}]", diag.UnknownKey, "from, to"},
	{inComponent + "couplings: [a -> b, c«»]", diag.Syntax, "splits at commas"},
	{withStates + "let: &l {x: a «&&» b}\n  params: *l", diag.Syntax, `write "and"`},
}

func TestEachMistakeGivesOneDiagnostic(t *testing.T) {
	for _, c := range mistakes {
		t.Run(strings.TrimPrefix(c.text, inRule), func(t *testing.T) {
			tree := parse(c.text)
			all := tree.Diagnostics.Sorted()
			require.Len(t, all, 1, tree.Diagnostics.Error())
			assert.Equal(t, c.text, mark(unmark(c.text), all))
			assert.Equal(t, c.code, all[0].Code)
			assert.Contains(t, all[0].Error(), c.says)
			assert.NotEmpty(t, all[0].Fix)
		})
	}
}

func TestAllMistakesInOneRun(t *testing.T) {
	const text = `tick: 1 ns
«author»: me
components:
  sound_shape:
    «staets»:
      s: {after: 5 «ns2», internal: {when: a «=» b}}
  gap:
    inputs: {«2x»: u8, y: «0-9»}
    states: {s: }
scenarios:
  endless: {until: 1 +«»}
  «gap»: {inputs: {1: a}}
`
	tree := parse(text)
	assert.Equal(t, text, mark(unmark(text), tree.Diagnostics.Sorted()))

	file := tree.Main
	assert.False(t, file.Broken)
	assert.False(t, file.Components[0].Broken)
	assert.Equal(t, ast.Bad, file.Components[0].States[0].After.Form)
	assert.True(t, file.Components[1].Broken)
	assert.False(t, file.Scenarios[0].Broken)
	assert.True(t, file.Scenarios[1].Broken)
}

func FuzzParse(f *testing.F) {
	for _, c := range mistakes {
		f.Add(unmark(c.text))
	}
	for _, text := range savedForms {
		f.Add(text)
	}
	for _, form := range bodyForms {
		f.Add(unmark(inFunction + "body: " + form))
	}
	f.Add(everyKey)
	f.Add(everyDataKey)
	f.Fuzz(func(t *testing.T, text string) {
		// Only the built-in library may be imported: a path could name any file of the machine.
		l := newLoader("m.yaml", noFiles)
		l.tables.ReadFile = noFiles
		tree := l.loadMain("m.yaml", []byte(text))
		require.True(t, tree.Main != nil && !tree.Main.Broken || tree.Diagnostics.Err() != nil, "a gap without an error")
		if documents, err := decodeAll(text); err == nil && len(documents) > 0 && tree.Diagnostics.Err() == nil {
			tokens, _ := countTokens(text, len(text))
			require.LessOrEqual(t, countNodes(documents[0]), 3*tokens, "the limit on tokens must bound the tree")
		}
		for _, d := range tree.Diagnostics.Sorted() {
			require.NotNil(t, d.Span.File)
			require.LessOrEqual(t, len(d.Span.Text()), len(d.Span.File.Text))
			require.Contains(t, d.Error(), "help:")
		}
	})
}

func countNodes(n *yaml.Node) int {
	count := 1
	for _, child := range n.Content {
		count += countNodes(child)
	}
	return count
}

func noFiles(path string, _ int, from diag.Span) ([]byte, *diag.Diagnostic) {
	return nil, diag.New(diag.Unreadable, from, "cannot read %s", path)
}

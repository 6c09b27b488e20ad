package cc

import (
	"strconv"
	"strings"

	"syndevs/internal/backend"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/lazy"
	"syndevs/internal/foreign"
	"syndevs/internal/ir"
)

var differencePattern = lazy.Regexp(`(?m)^(` + backend.SureDifference + `|` + backend.PossibleDifference + `)((?: \d+){5,}) in (-?\d+)\r?$`)

// difference returns the first of a kind between the user's own C and its model, or nil.
func (p program) difference(s *ir.Scenario, stderr, mark string) *diag.Diagnostic {
	for _, found := range differencePattern().FindAllStringSubmatch(stderr, -1) {
		var words []uint64
		for digits := range strings.FieldsSeq(found[2]) {
			word, _ := strconv.ParseUint(digits, 10, 64) // the runner has printed it from such a word
			words = append(words, word)
		}
		leaf, _ := strconv.Atoi(found[3])
		if found[1] != mark || words[0] >= uint64(len(p.compared)) || leaf >= len(s.Design.Flat.Leaves) {
			continue
		}
		c, where := p.compared[words[0]], "a map"
		if leaf >= 0 {
			where = "instance " + s.Design.Flat.Path(s.Design.Flat.Leaves[leaf].Node)
		}
		what, t := "port "+c.Port, c.Result
		if c.Call != nil {
			what = "call " + callText(c.Call, words[5:])
			for number, scalar := range c.Call.Result.Scalars() {
				if uint64(number) == words[2] {
					what, t = what+scalar.Path, scalar.Type
				}
			}
		}
		return foreign.Difference(c.Function, "%s, tick %d, %s, %s: the model has %s, %s has %s",
			s.Name, words[1], where, what, valueText(t, words[3]), c.Function.Text, valueText(t, words[4]))
	}
	return nil
}

// valueText also shows a value that lies outside its type.
func valueText(t ir.Type, word uint64) string {
	if t.Enum != nil && word >= uint64(len(t.Enum.Members)) {
		return strconv.FormatUint(word, 10)
	}
	return string(t.Append(nil, word))
}

func callText(f *ir.Function, words []uint64) string {
	var args []string
	for _, param := range f.Params {
		var scalars []string
		for _, scalar := range param.Type.Scalars() {
			if len(words) > 0 {
				scalars, words = append(scalars, valueText(scalar.Type, words[0])), words[1:]
			}
		}
		text := strings.Join(scalars, ", ")
		if param.Type.IsArray() {
			text = "[" + text + "]"
		} else if param.Type.IsRecord() {
			text = "{" + text + "}"
		}
		args = append(args, text)
	}
	return f.Name + "(" + strings.Join(args, ", ") + ")"
}

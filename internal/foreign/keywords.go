package foreign

import (
	"path"

	"syndevs/internal/base/extern"
	"syndevs/internal/base/lazy"
)

var (
	// isNewKeyword has those of SystemVerilog that make likely names in Verilog.
	isNewKeyword = lazy.Words(`alias assert assume before bind bins bit break byte checker class const constraint context continue cover cross
		dist do enum expect export extends extern final global import inside int interface let local logic longint matches new null package
		packed priority program property protected pure rand ref restrict return sequence shortint soft solve static string strong struct super
		tagged this type union unique until var virtual void weak wildcard with within`)
	precedesName = lazy.Words("input output inout wire reg integer parameter localparam ] ,")
	followsName  = lazy.Words("; , ) =")
)

// keepOldKeywords lets a file of Verilog that declares a name such as "byte" be compiled together with SystemVerilog.
// Yosys lacks the directive for that.
func (s *Source) keepOldKeywords() {
	if !s.IsCompiled || path.Ext(s.Name) != ".v" {
		return
	}
	t := scan(extern.Verilog, s.Text)
	for i, token := range t {
		s.HasOldKeywords = s.HasOldKeywords || isNewKeyword(token) && precedesName(t.at(i-1)) && followsName(t.at(i+1))
	}
	if s.HasOldKeywords {
		s.Text = "`ifndef YOSYS `begin_keywords \"1364-2005\" `endif " + s.Text + "\n`ifndef YOSYS `end_keywords `endif\n"
	}
}

// escaped spells a name of Verilog in SystemVerilog.
func escaped(name string) string {
	if isNewKeyword(name) {
		return `\` + name + " "
	}
	return name
}

package hdl

import (
	"path"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"syndevs/internal/base/output"
	"syndevs/internal/foreign"
	"syndevs/internal/ir"
)

// Manifest tells other tools which files make up a design.
type Manifest struct {
	design  *ir.Design
	source  *Source
	benches []benchFile
}

// benchFile is the testbench of a scenario.
type benchFile struct{ unit, path string }

// NewManifest returns that of a design without testbenches.
func NewManifest(d *ir.Design, source *Source) *Manifest { return &Manifest{design: d, source: source} }

// AddTo adds TOP.f, which lists the synthesizable files in compile order, and TOP.core for FuseSoC.
func (m *Manifest) AddTo(files output.Files) error {
	var paths, listed []string
	for _, file := range m.source.Files {
		paths = append(paths, "rtl/"+file.Name)
	}
	if slices.ContainsFunc(m.source.Existing, func(file *foreign.Source) bool { return !file.IsCompiled }) {
		listed = []string{"+incdir+" + IncludeFolder}
	}
	stem, extension, _ := strings.Cut(m.source.Files[len(m.source.Files)-1].Name, ".")
	files[stem+".f"] = strings.Join(slices.Concat(listed, m.source.ExistingPaths(), paths), "\n") + "\n"

	var text strings.Builder
	text.WriteString("CAPI=2:\n")
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	if err := encoder.Encode(m.core(paths, flows[extension])); err != nil {
		return err
	}
	err := encoder.Close()
	files[stem+".core"] = text.String()
	return err
}

// core is a file in FuseSoC's format CAPI2.
type core struct {
	Name        string             `yaml:"name"`
	Description string             `yaml:"description,omitempty"`
	Filesets    map[string]fileset `yaml:"filesets"`
	Targets     map[string]target  `yaml:"targets"`
}

type fileset struct {
	FileType string `yaml:"file_type"`
	Files    []any  `yaml:"files"`
}

type target struct {
	Filesets []string                       `yaml:"filesets,flow"`
	Toplevel string                         `yaml:"toplevel"`
	Tool     string                         `yaml:"default_tool,omitempty"`
	Tools    map[string]map[string][]string `yaml:"tools,omitempty"`
}

// flow is what FuseSoC calls a language, and how it runs a testbench in it.
type flow struct {
	fileType, simulator string
	options             map[string]map[string][]string
}

// flows has one for each extension.
var flows = map[string]flow{
	"vhd": {fileType: "vhdlSource", simulator: "ghdl"},
	"sv":  {"systemVerilogSource", "icarus", map[string]map[string][]string{"icarus": {"iverilog_options": {"-g2012"}}}},
}

func (m *Manifest) core(paths []string, f flow) core {
	if len(m.source.Existing) > 0 && f.simulator == "ghdl" {
		f.options = map[string]map[string][]string{"ghdl": {"analyze_options": LenientGHDL}}
	}
	entity := m.source.Top.Entity
	c := core{
		Name:        "::" + shortened(entity) + ":0",
		Description: strings.TrimSpace(Plain(m.design.Description + " " + m.design.Top.Description)),
		Filesets:    map[string]fileset{"rtl": {f.fileType, m.entries(paths)}},
		Targets:     map[string]target{"default": {Filesets: []string{"rtl"}, Toplevel: entity, Tools: f.options}},
	}
	for _, bench := range m.benches {
		name := bench.unit
		c.Filesets[name] = fileset{f.fileType, []any{bench.path}}
		c.Targets[name] = target{[]string{"rtl", name}, bench.unit, f.simulator, f.options}
	}
	return c
}

// LenientGHDL lets existing cores use the packages of Synopsys, and the rules of VHDL-93 that later ones dropped.
var LenientGHDL = []string{"-fsynopsys", "-frelaxed"}

// existingTypes has FuseSoC's type for a file of an existing core, where that is not the one of the generated files.
var existingTypes = map[string]string{".v": "verilogSource", ".vh": "verilogSource", ".vhd": "vhdlSource-2008", ".vhdl": "vhdlSource-2008"}

// entries returns the files of existing cores and then some paths, as a core lists them.
func (m *Manifest) entries(paths []string) (all []any) {
	type attributes struct {
		FileType  string `yaml:"file_type,omitempty"`
		IsInclude bool   `yaml:"is_include_file,omitempty"`
	}
	for _, file := range m.source.Existing {
		var entry any = "rtl/" + file.Path()
		if own := (attributes{existingTypes[path.Ext(file.Name)], !file.IsCompiled}); own != (attributes{}) {
			entry = map[string]attributes{"rtl/" + file.Path(): own}
		}
		all = append(all, entry)
	}
	for _, path := range paths {
		all = append(all, path)
	}
	return all
}

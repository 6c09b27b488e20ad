// Package foreign reads a user's existing code, and holds it against the model that names it.
//
// It is the only package that opens those files, and it never writes to them: a back end puts copies into its output.
// It compiles nothing either. A reader for each language finds the declaration of a C function, an entity or a module,
// which is enough to name a missing port or a wrong width at its place in the model. The readers know only the common
// forms. Whatever else they meet they mark as not known, and leave to the compiler; they refuse only what they are sure of.
//
// Bind finds a core, package hw joins its ports, and Shell spells its instance. CheckCall does the like for C.
package foreign

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/extern"
	"syndevs/internal/base/lazy"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/output"
	"syndevs/internal/base/textfile"
)

// Folder holds the copies, beside the generated files that use them.
const Folder = "foreign"

// Source is a copy of a user's file. It has the same lines, but includes other copies by their names.
type Source struct {
	// Name needs no quotes in a Makefile, a script or a command.
	Name, Text string
	// IsCompiled is false for a file that others include.
	IsCompiled bool
	// HasOldKeywords means that it is Verilog, and cannot be read as SystemVerilog.
	HasOldKeywords bool

	path, identity string // absolute; the second without links
	at             diag.Span
	includes       []*Source
	isFollowed     bool          // its includes have been looked for
	read           *declarations // nil until a core needs them
}

// OwnName returns the name that the user's file has, without its folder.
func (s *Source) OwnName() string { return filepath.Base(s.path) }

// Path returns where the copy lies, from the generated files.
func (s *Source) Path() string { return Folder + "/" + s.Name }

// Sources has the files of a design in one language, each once, in the order in which they were named. The zero value is empty.
type Sources struct {
	All []*Source

	verilog   *verilogReader
	vhdl      *vhdlReader
	declaring map[string]*Source // the first file with each design unit
}

var (
	compiled = map[extern.Language][]string{extern.C: {".c"}, extern.VHDL: {".vhd", ".vhdl"}, extern.Verilog: {".v", ".sv"}}
	included = map[extern.Language][]string{extern.C: {".h"}, extern.Verilog: {".vh", ".svh"}}
	notPlain = lazy.Regexp(`^[^A-Za-z0-9_]|[^A-Za-z0-9_.+-]`)
)

// Add reads the files of some code, and all that they include. It returns those that the code lists, in its order.
func (s *Sources) Add(code *extern.Code) ([]*Source, error) {
	var listed []*Source
	for _, file := range code.Files {
		extension := strings.ToLower(filepath.Ext(file.Path))
		isCompiled := slices.Contains(compiled[code.Language], extension)
		if !isCompiled && !slices.Contains(included[code.Language], extension) {
			return nil, wrongLanguage(file, extension, code.Language)
		}
		source, err := s.add(file, code.Language, isCompiled)
		if err != nil {
			return nil, err
		}
		listed = append(listed, source)
	}
	for _, source := range listed {
		if err := s.follow(source, listed, code.Language); err != nil {
			return nil, err
		}
	}
	return listed, nil
}

func wrongLanguage(file extern.File, extension string, language extern.Language) error {
	d := diag.New(diag.Foreign, file.Span, "%s is no source file for %s", filepath.Base(file.Path), language)
	for _, other := range []extern.Language{extern.VHDL, extern.Verilog, extern.C} {
		if slices.Contains(compiled[other], extension) {
			return d.Help("name it under %q, and use --target %[1]s; a design has cores of one language only", other)
		}
	}
	return d.Help("its name must end in one of %s; a file that they include need not be listed",
		strings.Join(slices.Concat(compiled[language], included[language]), " "))
}

func (s *Sources) add(file extern.File, language extern.Language, isCompiled bool) (*Source, error) {
	path, err := filepath.Abs(file.Path)
	if err != nil {
		return nil, textfile.Unreadable(file.Path, err, file.Span)
	}
	identity, _ := filepath.EvalSymlinks(path) // Read tells of a failure
	isSame := func(known *Source) bool { return known.identity == identity && (known.IsCompiled || !isCompiled) }
	if at := slices.IndexFunc(s.All, isSame); at >= 0 {
		return s.All[at], nil
	}
	data, unreadable := textfile.Read(file.Path, limit.ModelBytes, file.Span)
	if unreadable != nil {
		return nil, unreadable.Help("give the path from the folder of the model's file, to a file of at most %d bytes", limit.ModelBytes)
	}
	source := &Source{
		Name: s.freshName(filepath.Base(path), language, isCompiled), Text: asTools(data), IsCompiled: isCompiled,
		path: path, identity: cmp.Or(identity, path), at: file.Span,
	}
	source.keepOldKeywords()
	s.All = append(s.All, source)
	return source, nil
}

// freshName returns that of a new copy. Its extension tells any tool whether to compile it.
func (s *Sources) freshName(original string, language extern.Language, isCompiled bool) string {
	name := notPlain().ReplaceAllString(original, "_")
	stem, extension := strings.TrimSuffix(name, filepath.Ext(name)), strings.ToLower(filepath.Ext(name))
	if !isCompiled && !slices.Contains(included[language], extension) {
		stem, extension = name, included[language][0]
	}
	name = stem + extension
	for n := 1; s.named(name) != nil; n++ {
		name = stem + "_" + strconv.Itoa(n) + extension
	}
	return name
}

// named ignores letter case, as some file systems do.
func (s *Sources) named(name string) *Source {
	if at := slices.IndexFunc(s.All, func(known *Source) bool { return strings.EqualFold(known.Name, name) }); at >= 0 {
		return s.All[at]
	}
	return nil
}

// declarationsOf reads a file of HDL once. Macros and packages last, so it is asked in the order of compilation.
func (s *Sources) declarationsOf(file *Source, language extern.Language) declarations {
	if s.declaring == nil {
		s.declaring, s.vhdl, s.verilog = map[string]*Source{}, newVHDLReader(), newVerilogReader(s.textOf)
	}
	switch {
	case file.read != nil:
		return *file.read
	case !file.IsCompiled:
		return declarations{}
	case language == extern.VHDL:
		file.read = new(s.vhdl.read(file.Text))
	default:
		file.read = new(s.verilog.read(file.Text))
	}
	for _, u := range file.read.units {
		s.declaring[u.name] = cmp.Or(s.declaring[u.name], file)
	}
	return *file.read
}

func (s *Sources) textOf(name string) (string, bool) {
	if source := s.named(name); source != nil {
		return source.Text, true
	}
	return "", false
}

// CompilerArgs returns the copies among some generated files that a C compiler must be given.
func CompilerArgs(files output.Files) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(files)), func(path string) bool {
		return !strings.HasPrefix(path, Folder+"/") || !strings.HasSuffix(path, ".c")
	})
}

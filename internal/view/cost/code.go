package cost

import (
	"context"
	"debug/elf"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/output"
	"syndevs/internal/base/tool"
	"syndevs/internal/foreign"
	"syndevs/internal/ir"
)

// findCompiler looks for the cross-compiler. Without one the report has a note, unless the user has named it.
func (j *job) findCompiler() error {
	compiler, err := tool.FindCrossCompiler("report")
	switch {
	case err == nil:
		j.compiler = &compiler
	case compiler.IsNamed:
		return err
	default:
		j.report.Notes = append(j.report.Notes, fmt.Sprintf("there are no figures for C without a GCC for RISC-V; name yours in %s, or install one; %s",
			tool.CrossVariable, compiler.HowToInstall()))
	}
	return nil
}

// compile measures a design's C, by an object that also has one model in it. It returns nil if existing C
// does not compile for the CPU, as one that needs a library may not.
func (j *job) compile(ctx context.Context, d *ir.Design, files output.Files) (*Code, error) {
	dir, err := os.MkdirTemp(j.dir, "c")
	if err != nil {
		return nil, err
	}
	files["measured.c.in"] = fmt.Sprintf("#include \"%s.c\"\n%s_model measured;\n", cgen.FileStem(d), cgen.Prefix(d))
	if err := output.Scratch(dir, files); err != nil {
		return nil, err
	}
	// With -flto among the user's flags, the object would hold no code.
	args := slices.Concat(strings.Fields("-march=rv32imc -mabi=ilp32 -ffreestanding -Os"), j.compiler.Flags,
		strings.Fields("-fno-lto -fno-common -x c measured.c.in -o measured.o"))
	if existing := foreign.CompilerArgs(files); len(existing) > 0 {
		args = slices.Concat(args, existing, []string{"-nostdlib", "-r"}) // which joins the objects into one
	} else {
		args = append(args, "-c")
	}
	if _, _, err := j.compiler.Run(ctx, dir, args...); err != nil {
		if failure, is := errors.AsType[*diag.Diagnostic](err); is && failure.Code == diag.ToolFailed && len(foreign.InC(d)) > 0 {
			j.existingFailure.CompareAndSwap(nil, failure)
			return nil, nil
		}
		return nil, err
	}
	object, err := elf.Open(filepath.Join(dir, "measured.o"))
	if err != nil {
		return nil, err
	}
	size := &Code{}
	for _, section := range object.Sections {
		switch {
		case section.Flags&elf.SHF_ALLOC == 0:
		case section.Type == elf.SHT_NOBITS:
			size.State += int(section.Size)
		default:
			size.Code += int(section.Size)
		}
	}
	return size, object.Close()
}

// noteExistingFailure says why some C has no figures.
func (j *job) noteExistingFailure() {
	failure := j.existingFailure.Load()
	if failure == nil {
		return
	}
	lines := strings.Split(failure.Output, "\n")
	cause := lines[max(slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, "error") }), 0)]
	j.report.Notes = append(j.report.Notes, fmt.Sprintf("there are no figures for C that calls existing code, which does not compile for RISC-V (%s); give flags in %s",
		diag.Printable(cause), tool.CrossVariable))
}

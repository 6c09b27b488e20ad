package rv32

import (
	"embed"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/textfile"
)

// Costs is the timing of a core with its memory. docs/cpus.md explains each figure.
type Costs struct {
	// Name is that of a shipped core, or the path of a user's file.
	Name string

	cycles                  [classes][alignments]int64 // by the alignment of the following instruction
	jumpTarget, refetch     [alignments]int64          // by that of the target
	shiftPerBit, loadUse    int64
	requestLead, ramLatency int64
}

//go:embed cpus/*.yaml
var shipped embed.FS

const maxCostsBytes = 1 << 20

// Names returns the cores that FindCosts knows by name.
func Names() []string {
	paths, _ := fs.Glob(shipped, "cpus/*.yaml") // the pattern is valid
	for i, path := range paths {
		paths[i] = strings.TrimSuffix(filepath.Base(path), ".yaml")
	}
	return paths
}

// FindCosts returns the costs of a shipped core, or else those in the file at that path. Its errors are diagnostics.
func FindCosts(nameOrPath string) (*Costs, error) {
	if data, err := shipped.ReadFile("cpus/" + nameOrPath + ".yaml"); err == nil {
		return parseCosts(nameOrPath, data)
	}
	if _, err := os.Stat(nameOrPath); err != nil && !strings.ContainsAny(nameOrPath, `./\`) {
		unknown := diag.New(diag.Usage, diag.Span{}, "there is no CPU named %q", nameOrPath)
		if closest := diag.Closest(nameOrPath, Names()); closest != "" {
			return nil, unknown.Help("did you mean %q?", closest)
		}
		return nil, unknown.Help("name one of %s, or the path of a file of costs", strings.Join(Names(), ", "))
	}
	data, problem := textfile.Read(nameOrPath, maxCostsBytes, diag.Span{})
	if problem != nil {
		return nil, problem
	}
	return parseCosts(nameOrPath, data)
}

// Command hardware prints the tables of sizes and speeds in docs/performance.md. Run it from the root of the repository.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"

	"syndevs/check"
	"syndevs/internal/base/sealed"
	"syndevs/internal/cosim/ghdl"
	"syndevs/internal/ir/split"
	"syndevs/internal/ondemand"
	"syndevs/internal/view/cost"
	"syndevs/model"
	"syndevs/verilog"
	"syndevs/vhdl"
)

// run is one run of the command.
type run struct {
	rows      *regexp.Regexp // matches the paths of the rows to print
	isQuick   bool
	languages []string
	// measured keeps the reports by path and language, since a design may stand in two tables.
	measured map[[2]string]func() *cost.Report
	turns    chan struct{} // has an element for each measurement that is running
	larger   []string      // the models that are larger than their twins
}

func main() {
	log.SetFlags(0)
	r := &run{rows: regexp.MustCompile(""), languages: []string{"vhdl", "verilog"}, measured: map[[2]string]func() *cost.Report{}}
	table := flag.String("table", "", "print only the table with this `name`: cores, applications or twins")
	flag.BoolVar(&r.isQuick, "quick", false, "only pack, which gives the same cells and no Fmax")
	flag.Func("run", "print only the rows whose model's path matches this `regexp`", func(text string) (err error) {
		r.rows, err = regexp.Compile(text)
		return err
	})
	flag.Func("target", "measure only this `language`: vhdl or verilog", func(language string) error {
		if !slices.Contains(r.languages, language) {
			return errors.New("give one of vhdl and verilog")
		}
		r.languages = []string{language}
		return nil
	})
	jobs := flag.Int("jobs", runtime.NumCPU(), "how many designs to measure at once")
	flag.Parse()
	r.turns = make(chan struct{}, max(*jobs, 1))
	if *table == "" || *table == "cores" {
		r.printDesigns(cores, func(path string) string { return path })
	}
	if *table == "" || *table == "applications" {
		r.printDesigns(applications, filepath.Base)
	}
	if *table == "" || *table == "twins" {
		r.printTwins()
	}
	if len(r.measured) == 0 {
		log.Fatal("no row matches -table and -run")
	}
	if len(r.larger) > 0 {
		log.Fatalf("larger than its twin: %s", strings.Join(r.larger, ", "))
	}
}

// printDesigns names each model as shown says.
func (r *run) printDesigns(designs []design, shown func(path string) string) {
	designs = slices.DeleteFunc(slices.Clone(designs), func(d design) bool { return !r.rows.MatchString(d.path) })
	if len(designs) == 0 {
		return
	}
	for _, d := range designs {
		r.start(d.path, r.isQuick)
	}
	heads := []string{"Design", "Logic cells", "Flip-flops", "Block RAMs", "Fmax, MHz"}
	if len(r.languages) > 1 {
		heads = append(heads, "As SystemVerilog: cells at MHz")
	}
	printHead(append(heads, "Smallest hand-written: cells at MHz"))
	for _, d := range designs {
		first := r.report(d.path, r.languages[0])
		row := []string{label(d.title, shown(d.path)), strconv.Itoa(first.Cells), strconv.Itoa(first.FlipFlops), strconv.Itoa(first.BlockRAMs), megahertz(first)}
		for _, language := range r.languages[1:] {
			other := r.report(d.path, language)
			row = append(row, fmt.Sprintf("%d at %s", other.Cells, megahertz(other)))
		}
		printRow(append(row, d.peer))
	}
	fmt.Println()
}

// printTwins comes last, since it only packs what no other table has measured.
func (r *run) printTwins() {
	pairs := slices.DeleteFunc(slices.Clone(twins), func(p pair) bool { return !r.rows.MatchString(p.path) })
	if len(pairs) == 0 {
		return
	}
	for _, p := range pairs {
		r.start(p.path, true)
		r.start(p.twin, true)
	}
	heads := []string{"Design", "Logic cells", "Its twin"}
	if len(r.languages) > 1 {
		heads = append(heads, "As SystemVerilog", "Its twin")
	}
	printHead(append(heads, "Block RAMs", "Its twin"))
	for _, d := range pairs {
		row := []string{label(d.title, filepath.Base(d.path))}
		for _, language := range r.languages {
			own, twin := r.report(d.path, language), r.report(d.twin, language)
			row = append(row, strconv.Itoa(own.Cells), strconv.Itoa(twin.Cells))
			if own.Cells > twin.Cells || own.BlockRAMs > twin.BlockRAMs {
				r.larger = append(r.larger, d.path+" as "+language)
			}
		}
		printRow(append(row, strconv.Itoa(r.report(d.path, r.languages[0]).BlockRAMs), strconv.Itoa(r.report(d.twin, r.languages[0]).BlockRAMs)))
	}
}

func printHead(heads []string) {
	printRow(heads)
	fmt.Println(strings.Repeat("|---", len(heads)) + "|")
}

func printRow(cells []string) { fmt.Printf("| %s |\n", strings.Join(cells, " | ")) }

func label(title, file string) string {
	if title == "" {
		return "`" + file + "`"
	}
	return title + ", `" + file + "`"
}

func megahertz(r *cost.Report) string {
	if r.Fmax == nil {
		return "-"
	}
	return fmt.Sprintf("%.0f", *r.Fmax)
}

// start begins to measure a design in each language, unless that has begun.
func (r *run) start(path string, packOnly bool) {
	for _, language := range r.languages {
		key := [2]string{path, language}
		if r.measured[key] != nil {
			continue
		}
		r.measured[key] = sync.OnceValue(func() *cost.Report {
			r.turns <- struct{}{}
			defer func() { <-r.turns }()
			report, err := measure(path, language, packOnly)
			if err != nil {
				log.Fatalf("%s as %s: %v", path, language, err)
			}
			return report
		})
		go r.measured[key]()
	}
}

// report waits for a measurement that has been started.
func (r *run) report(path, language string) *cost.Report {
	return r.measured[[2]string{path, language}]()
}

// load gives a component of the library a tick of 12 MHz.
func load(path string) (*model.Model, error) {
	if name, isBuiltIn := strings.CutPrefix(path, "std/"); isBuiltIn {
		return model.Parse("bench.yaml", fmt.Appendf(nil, "{tick: 12 MHz, imports: [%s], top: %s}", path, name))
	}
	return model.Load(path)
}

func measure(path, language string, packOnly bool) (*cost.Report, error) {
	m, err := load(path)
	if err != nil {
		return nil, err
	}
	design, err := check.Model(m, check.Options{})
	if err != nil {
		return nil, err
	}
	options := cost.Options{Device: "hx8k", Package: "ct256", SkipInstances: true, PackOnly: packOnly}
	options.Printer, options.Frontend = sealed.Open(vhdl.NewPrinter()), ghdl.GHDL{}
	if language == "verilog" {
		options.Printer, options.Frontend = sealed.Open(verilog.NewPrinter()), cost.SystemVerilog{}
	}
	if options.Split, err = split.New(sealed.Open(design), nil); err != nil {
		return nil, err
	}
	return cost.Measure(context.Background(), ondemand.ForC(design), options)
}

// Command simulators prints the table of simulation speed in docs/performance.md. Run it from the root of the
// repository, after "make build". An argument limits it to the workloads whose names contain that text.
package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const (
	syndevs = "build/syndevs"
	scratch = "build/bench"
)

// result is the runs of one workload. Those of a baseline that cannot run it are zero.
type result struct {
	workload
	transitions, megabytes              float64
	load, sim, compile, c, loop, kernel usage
}

func main() {
	log.SetFlags(0)
	if err := buildBaselines(); err != nil {
		log.Fatal(err)
	}
	fmt.Println("| Workload | Million transitions | `sim`, ns | C, ns | Loop, ns | SystemC, ns | `sim` / loop | C / loop | SystemC / `sim` " +
		"| Components | `check`, s | `sim`, MB | Compiling the C, s |\n" + strings.Repeat("|---", 13) + "|")
	for _, w := range workloads() {
		if !strings.Contains(w.name, strings.Join(os.Args[1:], " ")) {
			continue
		}
		r := &result{workload: w}
		for _, run := range []func() error{r.runSimulator, r.runC, r.runBaselines} {
			if err := run(); err != nil {
				log.Fatal(err)
			}
		}
		fmt.Printf("| %s | %.3g | %s | %s | %s | %s | %s | %s | %s | %d | %.3f | %.0f | %.1f |\n",
			r.name, r.transitions/1e6, r.each(r.sim), r.each(r.c), r.each(r.loop), r.each(r.kernel),
			ratio(r.sim, r.loop), ratio(r.c, r.loop), ratio(r.kernel, r.sim), r.atomics, r.load.cpu.Seconds(), r.megabytes, r.compile.cpu.Seconds())
	}
	small, err := best(syndevs, "check", "examples/crossing.yaml")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("\n`syndevs check examples/crossing.yaml` takes %.0f ms.\n", float64(small.cpu)/float64(time.Millisecond))
}

func buildBaselines() error {
	if err := os.MkdirAll(scratch, 0o777); err != nil {
		return err
	}
	const sources = "bench/simulators/baselines/"
	_, err := runOnce("gcc", "-O2", "-o", baseline("wheel"), sources+"wheel.c")
	for _, name := range []string{"pipelines", "devstone"} {
		if err == nil {
			_, err = runOnce("g++", "-O2", "-o", baseline(name), sources+name+".cpp", "-lsystemc")
		}
	}
	return err
}

func baseline(name string) string { return filepath.Join(scratch, name+"_baseline") }

func (r *result) arguments(command string, more ...string) []string {
	args := []string{command, filepath.Join("bench", r.model)}
	for _, param := range r.params {
		args = append(args, "--param", param)
	}
	return append(args, more...)
}

func (r *result) runSimulator() (err error) {
	if r.load, err = best(syndevs, r.arguments("check")...); err != nil {
		return err
	}
	args := r.arguments("sim", "--format", "csv", "--stats", "--until", fmt.Sprint(r.until))
	if r.sim, err = checked(r.lastLine, syndevs, args...); err != nil {
		return err
	}
	if r.megabytes, err = peakMegabytes(syndevs, args...); err != nil {
		return err
	}
	stats := strings.Split(r.sim.stderr, "\n")
	for _, count := range r.counts {
		if !slices.Contains(stats, count) {
			return fmt.Errorf("%s: sim counts %q, not %q", r.name, stats, count)
		}
	}
	_, err = fmt.Sscanf(r.sim.stderr, "transitions: %g", &r.transitions)
	return err
}

func (r *result) runC() (err error) {
	dir := filepath.Join(scratch, r.top)
	if err := os.RemoveAll(dir); err != nil {
		return err
	}
	if _, err = runOnce(syndevs, r.arguments("synth", "--target", "c", "-o", dir)...); err == nil {
		r.compile, err = runOnce("make", "-C", dir, "CC=gcc", "CFLAGS=-std=c99 -O2")
	}
	if err == nil {
		r.c, err = checked(r.lastLine, filepath.Join(dir, r.top+"_sim"), "--until", fmt.Sprint(r.until))
	}
	return err
}

func (r *result) runBaselines() (err error) {
	if r.loopName != "" {
		r.loop, err = checked(r.printed, baseline(r.loopName), r.baseline...)
	}
	if r.kernelName != "" && err == nil {
		r.kernel, err = checked(r.printed, baseline(r.kernelName), r.baseline...)
	}
	return err
}

// each returns the nanoseconds of a transition.
func (r *result) each(u usage) string {
	if u.cpu == 0 {
		return ""
	}
	return fmt.Sprintf("%.1f", float64(u.cpu)/r.transitions)
}

func ratio(a, b usage) string {
	if a.cpu == 0 || b.cpu == 0 {
		return ""
	}
	return fmt.Sprintf("%.1f", float64(a.cpu)/float64(b.cpu))
}

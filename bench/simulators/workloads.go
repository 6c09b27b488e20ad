package main

import "fmt"

// workload is a model with its parameters, and what a run of it must count.
type workload struct {
	name, model, top string
	atomics          int
	params           []string
	until            int
	// lastLine ends the trace.
	lastLine string
	// counts has lines that "sim --stats" must print.
	counts []string
	// loopName and kernelName name the baselines, in C and in SystemC, that have the model.
	loopName, kernelName string
	// baseline is their arguments, and printed their last line.
	baseline []string
	printed  string
}

// pipelines takes the counts that adevs gives, where those are known, and else those of the loop.
func pipelines(name string, n, horizon, stretch, jobs, confluent int) workload {
	kernel := "pipelines"
	if n > 1000 {
		kernel = "" // SystemC would take minutes
	}
	return workload{
		name: name, model: "pipelines.yaml", top: "plant", atomics: 3*n + 1, until: horizon,
		params:   []string{fmt.Sprint("n=", n), fmt.Sprint("horizon=", horizon), fmt.Sprint("stretch=", stretch)},
		lastLine: fmt.Sprintf("%d,%d,jobs,%d", horizon, n, jobs), counts: []string{fmt.Sprint("confluent: ", confluent)},
		loopName: "wheel", kernelName: kernel,
		baseline: []string{fmt.Sprint(n), fmt.Sprint(horizon), fmt.Sprint(stretch)}, printed: fmt.Sprintf("jobs %d confluent %d", jobs, confluent),
	}
}

// devstone can repeat the one event of the benchmark, so that a run outweighs loading the model.
func devstone(name string, width, depth int, chained bool, rounds int) workload {
	atomics := (width-1)*(depth-1) + 1
	firings, microstep := atomics, 1
	if chained {
		firings, microstep = (depth-1)*width*(width-1)/2+1, width-1
	}
	return workload{
		name: name, model: "devstone.yaml", top: "devstone", atomics: atomics + 1, until: rounds,
		params:   []string{fmt.Sprint("width=", width), fmt.Sprint("depth=", depth), fmt.Sprint("chained=", chained), fmt.Sprint("rounds=", rounds)},
		lastLine: fmt.Sprintf("%d,%d,last,", rounds-1, microstep),
		// Each atomic has one transition that is only external and one that is only internal. The starter adds its own.
		counts: []string{
			fmt.Sprint("internal: ", rounds*(atomics+1)), fmt.Sprint("external: ", rounds*atomics), fmt.Sprint("confluent: ", rounds*(firings-atomics)),
		},
		kernelName: "devstone", baseline: []string{fmt.Sprint(width), fmt.Sprint(depth), fmt.Sprint(chained), fmt.Sprint(rounds)},
		printed: fmt.Sprintf("internal %d external %[1]d", rounds*firings),
	}
}

func workloads() []workload {
	return []workload{
		pipelines("Pipelines, n = 10", 10, 100_000_000, 1, 34_631_625, 0),
		pipelines("Pipelines, n = 1,000", 1000, 1_000_000, 1, 20_403_845, 168_177),
		pipelines("Pipelines, n = 10,000", 10_000, 100_000, 1, 20_631_701, 156_912),
		pipelines("Pipelines, n = 100,000", 100_000, 10_000, 1, 20_576_280, 155_402),
		pipelines("Pipelines, n = 1,000, sparse", 1000, 100_000_000, 1000, 2_009_172, 0),
		devstone("DEVStone LI 200x200", 200, 200, false, 1),
		devstone("DEVStone LI 200x200, 500 times", 200, 200, false, 500),
		devstone("DEVStone HI 200x200", 200, 200, true, 1),
		devstone("DEVStone HI 200x200, 10 times", 200, 200, true, 10),
		chainedXTEA(300_000),
		hashing("SHA-256", "sha256.yaml", 100_000),
		hashing("SHA-256, written out", "sha256_flat.yaml", 100_000),
		filtering("FIR filter", "fir.yaml", hammingTaps(), 5_000_000),
		filtering("FIR filter, written out", "fir_flat.yaml", writtenTaps, 5_000_000),
	}
}

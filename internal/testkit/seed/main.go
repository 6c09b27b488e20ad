// Command seed writes the random model of a seed into a folder, with its tables, and prints it:
//
//	go run ./internal/testkit/seed [-data] [-charts] [-streams] [-pads] [-split] [-posts] [-classic] [-bits N] SEED FOLDER
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"strconv"

	"syndevs/internal/testkit/randmodel"
)

func main() {
	var options randmodel.Options
	flag.BoolVar(&options.Data, "data", false, "with records, arrays, functions and tables")
	flag.BoolVar(&options.Charts, "charts", false, "with statecharts, level and gather")
	flag.BoolVar(&options.Streams, "streams", false, "a pipeline of streams under back-pressure")
	flag.BoolVar(&options.Pads, "pads", false, "with open-drain and tri-state pads")
	flag.BoolVar(&options.Split, "split", false, "with instances in software")
	flag.BoolVar(&options.Posts, "posts", false, "with ports of a split's top in software")
	flag.BoolVar(&options.Classic, "classic", false, "with a select")
	flag.IntVar(&options.Bits, "bits", 0, "with types of about so many bits at most")
	flag.Parse()
	if err := write(options, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func write(options randmodel.Options, args []string) error {
	if len(args) != 2 {
		return errors.New("usage: seed [-data] [-charts] [-streams] [-split] [-classic] [-bits N] SEED FOLDER")
	}
	if options.Streams && options.Classic {
		return errors.New("streams cannot have a select: leave out -streams or -classic")
	}
	seed, err := strconv.ParseUint(args[0], 10, 64)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(args[1], 0o750); err != nil {
		return err
	}
	m := randmodel.New(seed, options)
	if _, err := m.Save(args[1]); err != nil {
		return err
	}
	_, err = fmt.Print(m.YAML)
	return err
}

package main

import (
	"cmp"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"syndevs/check"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/sealed"
	"syndevs/internal/ir"
	"syndevs/internal/ondemand"
	"syndevs/internal/verify"
	"syndevs/internal/verify/question"
)

// questionFlags say what verify is asked.
type questionFlags struct {
	checking        check.Options
	never           []string
	other, otherTop string
}

func newVerifyCommand() *cobra.Command {
	asked := questionFlags{checking: check.Options{AllowUnbounded: true}}
	var options verify.Options
	var file string
	var megabytes uint32
	cmd := modelCommand(&cobra.Command{
		Use:   "verify MODEL",
		Short: "Prove a model safe for all inputs, or equivalent to another",
		Long: `Ask whether any sequence and timing of inputs can cause a fault, break an
invariant, make a --never property true, or deadlock a stream. With --equivalent,
ask instead whether two models can give different outputs.

The verdict is proved (exit 0), violated with the inputs that do it (exit 1), or
unknown with how far the engines got (exit 3).`,
		Example: `  syndevs verify model.yaml --counterexample bug.csv
  syndevs verify model.yaml --never "cars.state == green and people.state == walk"
  syndevs verify old.yaml --equivalent new.yaml --timeout 10min`,
	}, &asked.checking)
	addSeedFlag(cmd, &asked.checking)
	flags := cmd.Flags()
	flags.StringArrayVar(&asked.never, "never", nil, "a condition `EXPR` over states, variables and pins that must never hold; may be repeated")
	flags.BoolVar(&options.AllowDeadlock, "allow-deadlock", false, "do not ask whether an item of a stream can wait forever")
	flags.StringVar(&asked.other, "equivalent", "", "compare with the model in `FILE`")
	flags.StringVar(&asked.otherTop, "equivalent-top", "", "compare with the component `NAME`, of that file or else of this one")
	flags.StringVar(&file, "counterexample", "", "save the inputs of a violation to `FILE.csv`, for sim --input")
	addChoiceFlag(cmd, &options.Engine, "engine", "what looks for the answer", verify.Auto, verify.Search, verify.Z3)
	options.Timeout = time.Minute
	flags.Var((*durationFlag)(&options.Timeout), "timeout", "give up after this `DURATION`, such as 30s or \"10 min\"")
	addNumberFlag(cmd, &megabytes, "memory", 2000, "the `MB` that the engines may take together")
	cmd.MarkFlagsMutuallyExclusive("never", "equivalent")
	cmd.MarkFlagsMutuallyExclusive("never", "equivalent-top")
	cmd.RunE = running(func(cmd *cobra.Command, args []string) error {
		if options.Bytes = int64(megabytes) * 1e6; options.Timeout <= 0 || megabytes == 0 {
			return diag.New(diag.Usage, diag.Span{}, "--timeout and --memory must be above 0").Help("give a limit, or leave the flag out")
		}
		q, err := asked.question(args[0])
		if err == nil && file != "" {
			err = verify.MaySave(file)
		}
		if err != nil {
			return err
		}
		progress := newMeter(cmd.ErrOrStderr(), "")
		options.Progress = progress.say
		result, err := verify.Run(cmd.Context(), q, options)
		progress.clear()
		if err != nil {
			return err
		}
		if err = verify.Report(cmd.OutOrStdout(), q, result); result.Verdict != question.Violated || file == "" {
			return err
		}
		noteDeviceName(cmd, file)
		saveErr := verify.Save(file, q, result)
		if saveErr == nil {
			cmd.PrintErrf("note: sim replays it with --input %s --until %d\n", diag.Printable(file), result.Until)
		}
		return errors.Join(err, saveErr)
	})
	return cmd
}

func (f questionFlags) question(path string) (*question.Question, error) {
	design, err := load(path, f.checking)
	if err != nil {
		return nil, err
	}
	d := sealed.Open(design)
	if f.other != "" || f.otherTop != "" {
		f.checking.Top = f.otherTop
		other, err := load(cmp.Or(f.other, path), f.checking)
		if err != nil {
			return nil, err
		}
		return question.Equivalence(d, sealed.Open(other))
	}
	never, errs := make([]*ir.Property, len(f.never)), make([]error, len(f.never))
	for i, text := range f.never {
		never[i], errs[i] = ondemand.Of(design).Property(d, "--never", text)
	}
	return question.Safety(d, never...), errors.Join(errs...)
}

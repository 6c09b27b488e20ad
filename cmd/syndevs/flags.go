package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"syndevs/check"
	"syndevs/internal/base/diag"
	"syndevs/internal/exec/stimulus"
	"syndevs/internal/front/ast"
	"syndevs/internal/front/syntax"
	"syndevs/model"
)

// modelCommand completes a command that takes one model file, and adds the flags that all of those have.
func modelCommand(cmd *cobra.Command, options *check.Options) *cobra.Command {
	cmd.Args = func(_ *cobra.Command, args []string) (err error) {
		if len(args) != 1 {
			return fmt.Errorf("%s takes one model file, and got %d", cmd.Name(), len(args))
		}
		// An unset shell variable must not pass for a flag that was left out.
		cmd.Flags().Visit(func(flag *pflag.Flag) {
			if flag.Value.Type() == "string" && flag.Value.String() == "" {
				err = fmt.Errorf("the value of --%s is empty", flag.Name)
			}
		})
		return err
	}
	cmd.ValidArgsFunction = cobra.FixedCompletions([]string{"yaml", "yml", "json"}, cobra.ShellCompDirectiveFilterFileExt)
	options.Params = map[string]string{}
	cmd.Flags().Var(pairsFlag{options.Params, "NAME=VALUE"}, "param", "set a parameter of the top component; may be repeated")
	cmd.Flags().StringVar(&options.Top, "top", "", "run the component `NAME` instead of the file's top")
	return cmd
}

func load(path string, options check.Options) (*check.Design, error) {
	// The checker reports the reader's errors again, together with its own.
	m, _ := model.Load(path)
	return check.Model(m, options)
}

func addClockFlag(cmd *cobra.Command, options *check.Options) {
	cmd.Flags().StringVar(&options.Clock, "clock", "", "the hardware clock, a `FREQ` such as \"12 MHz\"; a tick is a whole number of its cycles")
}

func addSeedFlag(cmd *cobra.Command, options *check.Options) {
	cmd.Flags().StringVar(&options.Seed, "seed", "", "the number `S` that chooses what random() gives, instead of the file's seed")
}

func addStimulusFlags(cmd *cobra.Command, choice *stimulus.Choice) {
	cmd.Flags().StringVar(&choice.Scenario, "scenario", "", "run the scenario `NAME` of the model")
	cmd.Flags().StringVar(&choice.Input, "input", "", "run the stimulus in `FILE`: CSV of time,port,value, or a capture as VCD or CSV")
	choice.Signals = map[string]string{}
	cmd.Flags().Var(pairsFlag{choice.Signals, "PORT=SIGNAL"}, "map", "drive an input with this signal of the capture; may be repeated")
	choice.Note = func(note string) { cmd.PrintErrln("note:", note) }
	cmd.Flags().StringVar(&choice.Until, "until", "", "the last `TIME` to run: a tick, or a duration such as \"5 ms\"")
}

// pairsFlag collects NAME=VALUE. Unlike pflag's map it does not split at commas, which "min(a, b)" holds.
type pairsFlag struct {
	values map[string]string
	form   string // as the help shows it
}

func (p pairsFlag) Type() string { return p.form }
func (pairsFlag) String() string { return "" }

func (p pairsFlag) Set(text string) error {
	name, value, ok := strings.Cut(text, "=")
	name = strings.TrimSpace(name)
	if _, repeated := p.values[name]; repeated {
		return fmt.Errorf("%s is set twice", name)
	}
	if !ok || name == "" {
		return fmt.Errorf("write %s", p.form)
	}
	p.values[name] = value
	return nil
}

// durationFlag takes a time on the wall clock, as a model writes durations or as Go does.
type durationFlag time.Duration

func (*durationFlag) Type() string     { return "DURATION" }
func (d *durationFlag) String() string { return fmt.Sprint(time.Duration(*d).Seconds(), "s") }

func (d *durationFlag) Set(text string) error {
	parsed, err := time.ParseDuration(strings.NewReplacer(" ", "", "min", "m").Replace(text))
	if err != nil {
		return errors.New(`write a number and a unit, such as 30s, "10 min" or 2h`)
	}
	*d = durationFlag(parsed)
	return nil
}

// numberFlag reads a number as a model does. pflag's own flags take 010 for eight.
type numberFlag[T int | uint32 | uint64] struct{ value *T }

func addNumberFlag[T int | uint32 | uint64](cmd *cobra.Command, value *T, name string, preset T, usage string) {
	*value = preset
	cmd.Flags().Var(numberFlag[T]{value}, name, usage)
}

func (numberFlag[T]) Type() string     { return "number" }
func (n numberFlag[T]) String() string { return fmt.Sprint(*n.value) }

func (n numberFlag[T]) Set(text string) error {
	e, err := syntax.Expr(syntax.Argument("", text))
	if err != nil || e.Form != ast.Number {
		return fmt.Errorf("write a whole number that is not negative")
	} else if *n.value = T(e.Value.Word()); n.String() != e.Value.String() {
		return fmt.Errorf("it is too large")
	}
	return nil
}

// choiceFlag takes one of a few words.
type choiceFlag struct {
	value   *string
	choices []string
}

// addChoiceFlag adds a flag whose default is the first choice.
func addChoiceFlag(cmd *cobra.Command, value *string, name, usage string, choices ...string) {
	*value = choices[0]
	cmd.Flags().Var(choiceFlag{value, choices}, name, usage)
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
}

func (c choiceFlag) Type() string   { return strings.Join(c.choices, "|") }
func (c choiceFlag) String() string { return *c.value }

func (c choiceFlag) Set(text string) error {
	if !slices.Contains(c.choices, text) {
		if near := diag.Closest(text, c.choices); near != "" {
			return fmt.Errorf("did you mean %s?", near)
		}
		return fmt.Errorf("choose one of %s", strings.Join(c.choices, ", "))
	}
	*c.value = text
	return nil
}

// choicesFlag takes some of a few words, with commas between them.
type choicesFlag struct {
	values  *[]string
	choices []string
}

// addChoicesFlag adds a flag whose default is the first choice.
func addChoicesFlag(cmd *cobra.Command, values *[]string, name, usage string, choices ...string) {
	*values = choices[:1]
	flag := choicesFlag{values, choices}
	cmd.Flags().Var(flag, name, usage)
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(append(choices, flag.Type()), cobra.ShellCompDirectiveNoFileComp)))
}

func (c choicesFlag) Type() string   { return strings.Join(c.choices, ",") }
func (c choicesFlag) String() string { return strings.Join(*c.values, ",") }

func (c choicesFlag) Set(text string) error {
	*c.values = nil
	for word := range strings.SplitSeq(text, ",") {
		if err := (choiceFlag{&word, c.choices}).Set(strings.TrimSpace(word)); err != nil {
			return err
		}
		if !slices.Contains(*c.values, word) {
			*c.values = append(*c.values, word)
		}
	}
	return nil
}

// onlyFor refuses a flag that would have no effect on the chosen targets.
func onlyFor(cmd *cobra.Command, flag string, targets []string, chosen ...string) error {
	if !cmd.Flags().Changed(flag) || slices.ContainsFunc(chosen, func(target string) bool { return slices.Contains(targets, target) }) {
		return nil
	}
	return diag.New(diag.Usage, diag.Span{}, "--%s goes only with --target %s", flag, strings.Join(targets, " or ")).
		Help("leave it out, or choose another target")
}

package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"syndevs/check"
	"syndevs/csynth"
	"syndevs/internal/backend"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/output"
	"syndevs/internal/base/sealed"
	"syndevs/internal/hw"
	"syndevs/internal/ondemand"
	"syndevs/internal/synth"
)

func newSynthCommand() *cobra.Command {
	var checking check.Options
	var hardware hw.Options
	var software csynth.Options
	var moved softwareFlag
	var target, dir string
	cmd := modelCommand(&cobra.Command{
		Use:   "synth MODEL",
		Short: "Generate VHDL, SystemVerilog, C, or hardware and C with a bridge",
		Long: `Write synthesizable VHDL to DIR/rtl, and a self-checking testbench for each
scenario to DIR/tb. With --target verilog, write those as SystemVerilog.
DIR/TOP.f lists the hardware in compile order, and DIR/TOP.core is for FuseSoC.
If anything is software, write the hardware part to DIR/rtl, the software part
with its driver to DIR/firmware, and the register map. --target vhdl, --target c
and --whole give the whole design instead.
With --target c, write C99 for firmware to DIR/TOP.c and DIR/TOP.h;
"make -C DIR" builds DIR/TOP_sim, which runs it on this computer.
Files that syndevs did not write are never replaced.`,
		Example: `  syndevs synth model.yaml
  syndevs synth model.yaml --clock "50 MHz" --fault-port -o hdl
  syndevs synth model.yaml --target verilog
  syndevs synth model.yaml --target c -o firmware/model
  syndevs synth model.yaml --software shell,logger
  syndevs synth model.yaml --software shell --watchdog "2 ms" --safe motor=false`,
	}, &checking)
	addChoiceFlag(cmd, &target, "target", "what to generate", allTargets...)
	moved.addTo(cmd)
	addClockFlag(cmd, &checking)
	addSeedFlag(cmd, &checking)
	cmd.Flags().BoolVar(&hardware.FaultPort, "fault-port", false, "add a sticky fault output, and stop the design at a fault")
	cmd.Flags().BoolVar(&hardware.AXIStream, "axi-stream", false, "give the top's streams the wires of AXI-Stream: P_tvalid, P_tready, P_tdata in whole bytes")
	addResetFlags(cmd, &hardware.Reset)
	addWatchdogFlags(cmd, &hardware.Watchdog)
	addNumberFlag(cmd, &software.QueueDepth, "queue-depth", backend.DefaultQueueDepth, "let `N` posted events wait at each input of the C; a power of two")
	cmd.Flags().StringVarP(&dir, "output", "o", "build", "the folder `DIR` to write to")
	cmd.RunE = running(func(cmd *cobra.Command, args []string) error {
		if err := errors.Join(onlyFor(cmd, "fault-port", hardwareTargets, target), checkResetFlags(cmd, target),
			onlyFor(cmd, "axi-stream", hardwareTargets, target)); err != nil {
			return err
		}
		design, err := load(args[0], checking)
		if err != nil {
			return err
		}
		parts, err := moved.split(cmd, design)
		if err != nil {
			return err
		}
		if cmd.Flags().Changed("queue-depth") && target != "c" && (parts == nil || !parts.HasPosts()) {
			return diag.New(diag.Usage, diag.Span{}, "--queue-depth goes only with --target c, or with a split whose top has inputs in software").
				Help("leave it out, or choose another target")
		}
		show(cmd.ErrOrStderr(), sealed.Open(design).Warnings...)
		printer := toolchainOf(target).printer
		if target != "c" {
			show(cmd.ErrOrStderr(), printer.Warnings(sealed.Open(design))...)
		}
		noteModelled(cmd, sealed.Open(design), parts, target)
		var files output.Files
		switch {
		case parts != nil:
			ondemand.ForC(design)
			files, err = synth.Split(printer, parts, hardware, backend.COptions{QueueDepth: software.QueueDepth})
		case target == "c":
			files, err = csynth.Generate(design, software)
		default:
			files, err = synth.Whole(cmd.Context(), printer, sealed.Open(design), hardware)
		}
		if err == nil {
			err = output.Write(dir, sealed.Open(design).Top.Name, files)
		}
		if err != nil {
			return err
		}
		if target != "c" {
			noteMissedMemories(cmd, sealed.Open(design), parts, target, hardware)
		}
		noteDeviceName(cmd, dir)
		noteDeviceNames(cmd, "rename the top component to use the output there", slices.Sorted(maps.Keys(files))...)
		_, err = fmt.Fprint(cmd.OutOrStdout(), output.Listing(dir, files))
		return err
	})
	return cmd
}

package rtltests

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/cosim"
	"syndevs/internal/hw"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

// videoAxis is the timing of a line in pixels, or of a frame in lines.
type videoAxis struct{ sync, back, visible, front int64 }

// The figures of 640x480 at 60 Hz, with the borders counted as porch. Both syncs are negative.
var (
	standardLine  = videoAxis{sync: 96, back: 48, visible: 640, front: 16}
	standardFrame = videoAxis{sync: 2, back: 33, visible: 480, front: 10}
)

const (
	pixelsPerLine = 800
	linesPerFrame = 525
)

func TestVideoHasTheStandardTiming(t *testing.T) {
	t.Parallel()
	d := loadDesign(t, corpus.Examples, "video.yaml")
	tick, _ := d.Tick.Float64()
	assert.InDelta(t, 59.94, 1/(tick*pixelsPerLine*linesPerFrame), 0.001, "frames a second")

	s, simulated, err := cosim.Simulate(t.Context(), &ir.Scenario{Design: d, Until: pixelsPerLine * (linesPerFrame + 3)})
	require.NoError(t, err)
	program, err := inVHDL.target(hw.Options{}).Build(t.Context(), d, t.TempDir())
	require.NoError(t, err)
	generated, err := program.Run(t.Context(), s, t.TempDir(), false)
	require.NoError(t, err)
	require.Nil(t, generated.Problem)

	t.Run("simulator", func(t *testing.T) { watchVideo(t, s, simulated.Events) })
	t.Run("VHDL", func(t *testing.T) { watchVideo(t, s, generated.Events) })
}

// videoSignals is what the outputs show in one tick. A coordinate is -1 if it has no event.
type videoSignals struct {
	hsync, vsync, visible bool
	x, y                  int64
}

func standardVideo(tick int64) videoSignals {
	column, line := tick%pixelsPerLine, tick/pixelsPerLine%linesPerFrame
	want := videoSignals{hsync: column >= standardLine.sync, vsync: line >= standardFrame.sync, x: -1, y: -1}
	x, isInLine := standardLine.position(column, pixelsPerLine)
	y, isInFrame := standardFrame.position(line, linesPerFrame)
	if want.visible = isInLine && isInFrame; want.visible {
		want.x = x
	}
	if isInFrame && column == 0 {
		want.y = y
	}
	return want
}

func (a videoAxis) position(at, total int64) (position int64, isVisible bool) {
	return at - a.sync - a.back, at >= a.sync+a.back && at < total-a.front
}

func watchVideo(t *testing.T, s *ir.Scenario, events []ir.Event) {
	var seen videoSignals
	var pixels int64
	for tick := range s.Until + 1 {
		for seen.x, seen.y = -1, -1; len(events) > 0 && events[0].Tick == tick; events = events[1:] {
			switch value := events[0].Value; s.Design.Top.Outputs[events[0].Port].Name {
			case "hsync_n":
				seen.hsync = value != 0
			case "vsync_n":
				seen.vsync = value != 0
			case "visible":
				seen.visible = value != 0
			case "x":
				seen.x = int64(value)
				pixels++
			case "y":
				seen.y = int64(value)
			}
		}
		if want := standardVideo(tick); seen != want {
			require.Equal(t, want, seen, "line %d, pixel %d", tick/pixelsPerLine, tick%pixelsPerLine)
		}
	}
	assert.Equal(t, standardLine.visible*standardFrame.visible, pixels)
}

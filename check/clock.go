package check

import (
	"math/big"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/units"
	"syndevs/internal/front/syntax"
)

func (c *checker) readTick() bool {
	main := c.tree.Main
	if main.Tick == nil {
		c.diags.Errorf(diag.MissingKey, main.Source.Line(1), `the model has no "tick"`).
			Help(`give the unit of model time, such as "tick: 1 us" or "tick: 12 MHz"`)
		return false
	}
	c.tick = main.Tick.Seconds
	return true
}

func (c *checker) readClock(flag string) {
	c.cycles = 1
	clock := c.tree.Main.Clock
	if flag != "" {
		var err *diag.Diagnostic
		if clock, err = syntax.Period(syntax.Argument("--clock", flag)); err != nil {
			err.Code = diag.Usage
			c.diags.Add(err)
		}
	}
	if clock == nil {
		return
	}
	ratio := new(big.Rat).Quo(c.tick, clock.Seconds)
	text, _ := units.Decimal(ratio)
	switch {
	case ratio.Cmp(big.NewRat(limit.CyclesPerTick, 1)) > 0:
		c.diags.Errorf(diag.Limit, clock.Span, "a tick is %s clock cycles, past the limit of %d", text, limit.CyclesPerTick).
			Help("choose a finer tick")
	case !ratio.IsInt():
		below := max(new(big.Int).Quo(ratio.Num(), ratio.Denom()).Int64(), 1)
		c.diags.Errorf(diag.Clock, clock.Span, "a tick of %s is %s cycles of this clock, not a whole number", units.Period(c.tick), text).
			Help("use a clock of %s or %s, or change the tick",
				units.Frequency(units.Divide(c.tick, below)), units.Frequency(units.Divide(c.tick, below+1)))
	default:
		c.cycles = ratio.Num().Int64()
	}
}

// hasForeignTick reports whether a file was written for another tick than the one in use.
func (c *checker) hasForeignTick(source *diag.File) bool {
	for _, file := range c.tree.Files {
		if file.Source == source {
			return file.Tick != nil && file.Tick.Seconds.Cmp(c.tick) != 0
		}
	}
	return false
}

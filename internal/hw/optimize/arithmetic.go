package optimize

import (
	"syndevs/internal/hw/optimize/arith"
	"syndevs/internal/hw/rtl"
)

var arithmetic = []pass{
	{"unroll", "writes out the loops over coefficients, and running sums", eachModule(arith.Unroll)},
	{"join", "makes one expression of a sum that is worked out in steps", eachModule(arith.Join)},
	{"divide", "turns a division by a constant into a narrow long division", eachModule(arith.Divide)},
	{"sum", "regroups sums into trees of adders and few products", eachModule(arith.Sum)},
	{"multiply", "turns the cheap products with constants into shifts and adders", eachModule(arith.Multiply)},
	{"blocks", "lets a product that is one bit too wide fit a DSP block", eachModule(arith.FitBlocks)},
}

// Arithmetic shapes a design's sums, products and quotients for synthesis.
// It comes after Design, whose passes would not look into the functions that it makes.
func Arithmetic(d *rtl.Design) {
	for _, p := range arithmetic {
		p.run(d)
	}
	unused.run(d) // the tables and named constants that have become adders
}

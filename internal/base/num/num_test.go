package num

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
)

func edgeValues() []*big.Int {
	var values []*big.Int
	for _, shift := range []uint{0, 1, 31, 32, 62, 63, 64, 70} {
		for delta := int64(-1); delta <= 1; delta++ {
			v := new(big.Int).Lsh(big.NewInt(1), shift)
			v.Add(v, big.NewInt(delta))
			values = append(values, v, new(big.Int).Neg(v))
		}
	}
	return values
}

func TestAgreesWithMathBigAtTheWordEdges(t *testing.T) {
	ops := map[string]struct {
		ours   func(Int, Int) Int
		theirs func(z, x, y *big.Int) *big.Int
	}{
		"+": {Int.Add, (*big.Int).Add}, "-": {Int.Sub, (*big.Int).Sub}, "*": {Int.Mul, (*big.Int).Mul},
		"/": {Int.Quo, (*big.Int).Quo}, "%": {Int.Rem, (*big.Int).Rem},
		"&": {Int.And, (*big.Int).And}, "|": {Int.Or, (*big.Int).Or}, "^": {Int.Xor, (*big.Int).Xor},
	}
	for _, x := range edgeValues() {
		for _, y := range edgeValues() {
			require.Equal(t, x.Cmp(y), OfBig(x).Cmp(OfBig(y)))
			for name, op := range ops {
				if y.Sign() == 0 && (name == "/" || name == "%") {
					continue
				}
				want := op.theirs(new(big.Int), x, y)
				require.Equal(t, want.String(), op.ours(OfBig(x), OfBig(y)).String(), "%v %s %v", x, name, y)
			}
		}
		for _, n := range []int{0, 1, 31, 62, 63, 64, 100} {
			require.Equal(t, new(big.Int).Lsh(x, uint(n)).String(), OfBig(x).Lsh(n).String())
			require.Equal(t, new(big.Int).Rsh(x, uint(n)).String(), OfBig(x).Rsh(n).String())
		}
	}
}

func TestWrap(t *testing.T) {
	require.Equal(t, "255", Of(-1).Wrap(8, false).String())
	require.Equal(t, "-128", Of(128).Wrap(8, true).String())
	require.Equal(t, "18446744073709551615", Of(-1).Wrap(64, false).String())
	require.Equal(t, uint64(1<<64-1), Pow2(70).Plus(-1).Word())
}

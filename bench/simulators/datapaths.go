package main

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"

	"golang.org/x/crypto/xtea" //nolint:staticcheck // the reference for the model, which protects nothing
)

func chainedXTEA(blocks int) workload {
	const ticksPerBlock = 64
	cipher, err := xtea.NewCipher([]byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15})
	if err != nil {
		panic(err) // the key has the right length
	}
	block := make([]byte, xtea.BlockSize)
	for range blocks {
		cipher.Encrypt(block, block)
	}
	return workload{
		name: "XTEA", model: "xtea.yaml", top: "loop", atomics: 2, until: blocks * ticksPerBlock, params: []string{fmt.Sprint("blocks=", blocks)},
		lastLine: fmt.Sprintf("%d,1,last,%d", blocks*ticksPerBlock, binary.BigEndian.Uint64(block)),
	}
}

// nextNoise steps the generator of the models' sources.
func nextNoise(seed uint32) uint32 { return seed*1_664_525 + 1_013_904_223 }

// hashing ends with the first 64 bits of the digest.
func hashing(name, model string, blocks int) workload {
	const ticksPerBlock, wordsPerBlock = 81, 16
	var message []byte
	for i, noise := 0, uint32(0); i < (blocks-1)*wordsPerBlock; i, noise = i+1, nextNoise(noise) {
		message = binary.BigEndian.AppendUint32(message, noise)
	}
	digest := sha256.Sum256(message)
	return workload{
		name: name, model: model, top: "hashing", atomics: 2, until: blocks * ticksPerBlock, params: []string{fmt.Sprint("blocks=", blocks)},
		lastLine: fmt.Sprintf("%d,1,head,%d", blocks*ticksPerBlock, binary.BigEndian.Uint64(digest[:])),
	}
}

var writtenTaps = []int{-3, -8, -10, 4, 47, 113, 177, 217, 217, 177, 113, 47, 4, -10, -8, -3}

// hammingTaps returns the 16 taps that examples/fir.yaml works out.
func hammingTaps() []int {
	const n, cutoff = 16, 0.125
	taps := make([]int, n)
	for i := range taps {
		t := float64(i) - (n-1)/2.0
		sinc, window := math.Sin(2*math.Pi*cutoff*t)/(math.Pi*t), 0.54-0.46*math.Cos(2*math.Pi*float64(i)/(n-1))
		taps[i] = int(math.Round(256 * sinc * window))
	}
	return taps
}

// filtering ends with a checksum of all outputs, which it finds by convolution.
func filtering(name, model string, taps []int, samples int) workload {
	var seed, checksum uint32
	earlier := make([]int, len(taps)) // the latest first
	for range samples {
		y := 0
		for i, tap := range taps {
			y += tap * earlier[i]
		}
		copy(earlier[1:], earlier)
		checksum, earlier[0], seed = checksum*31+uint32(y), int(int32(seed)>>20), nextNoise(seed)
	}
	return workload{
		name: name, model: model, top: "filtering", atomics: 2, until: samples + 1, params: []string{fmt.Sprint("samples=", samples)},
		lastLine: fmt.Sprintf("%d,0,checksum,%d", samples+1, checksum),
	}
}

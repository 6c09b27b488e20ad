package output

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestDeviceNames(t *testing.T) {
	for _, path := range append(strings.Fields(`aux.c AUX.H Con.vhd prn nul.tar.gz com1.bin COM9.c lpt0.c lpt².c CONIN$.txt build/aux/top.c rtl/aux.vhd`), "aux .c") {
		assert.True(t, HasDeviceName(path), path)
	}
	for _, path := range strings.Fields(`aux_model.c aux_sim 00_aux.vhd console.c com.c com10.c lpt.c top.aux /dev/null auxiliary/top.c`) {
		assert.False(t, HasDeviceName(path), path)
	}
}

func TestAStemChangesOnlyWhereItIsADevice(t *testing.T) {
	onWindows10 := func(name string) bool { return !HasDeviceName(name) }
	assert.Equal(t, "aux_model", usableStem("aux", onWindows10))
	assert.Equal(t, "uart", usableStem("uart", onWindows10))
	assert.Equal(t, "aux", usableStem("aux", func(string) bool { return true }))
}

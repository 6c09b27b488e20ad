package model

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestPositionsFarApartOnOneLineAreCheap(t *testing.T) {
	start := time.Now()
	parseClean(t, withStates+"invariants: [&a x,"+strings.Repeat(" ", 400_000)+strings.Repeat("*a, y, ", 5000)+"]")
	assert.Less(t, time.Since(start), 2*time.Second)
}

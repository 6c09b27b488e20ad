package main

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMeterMakesWayForResults(t *testing.T) {
	var screen strings.Builder
	m := &meter{terminal: &screen, unit: "tick"}
	m.show(5, 9)
	_, err := io.WriteString(clearingWriter{m, &screen}, "result\n")
	require.NoError(t, err)
	m.clear()
	m.next = time.Time{}
	m.show(7, -1)
	m.clear()
	assert.Equal(t, "<tick 5 of 9<result\n<tick 7<", strings.ReplaceAll(screen.String(), "\r\x1b[K", "<"))
}

func TestMeterStaysOutOfFiles(t *testing.T) {
	var file strings.Builder
	m := newMeter(&file, "tick")
	m.next = time.Time{}
	m.show(5, 9)
	assert.Empty(t, file.String())
}

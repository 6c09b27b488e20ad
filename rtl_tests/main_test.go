package rtltests

import (
	"log"
	"os"
	"testing"
)

// TestMain gives all tests one temporary folder, since cosim keeps the files of each failure that a test provokes.
// The folder stays if a test fails.
func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "syndevs-rtl-tests-")
	if err == nil {
		err = os.Setenv("TMPDIR", dir)
	}
	if err != nil {
		log.Fatal(err)
	}
	if m.Run() == 0 {
		_ = os.RemoveAll(dir)
	}
}

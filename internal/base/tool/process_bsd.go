//go:build unix && !linux

package tool

import "syscall"

// dieWithParent has no counterpart on macOS.
func dieWithParent(*syscall.SysProcAttr) {}

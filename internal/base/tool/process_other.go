//go:build !unix

package tool

import (
	"os"
	"syscall"
)

func attributes() *syscall.SysProcAttr { return nil }

// kill ends only the program. Windows itself sends Ctrl-C to every process of the console.
func kill(p *os.Process) error { return p.Kill() }

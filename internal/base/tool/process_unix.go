//go:build unix

package tool

import (
	"errors"
	"os"
	"syscall"
)

// attributes give a program a process group of its own, which its children inherit.
func attributes() *syscall.SysProcAttr {
	a := &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(a)
	return a
}

// kill ends a program and its children, such as the cc1 of gcc and the abc of Yosys.
func kill(p *os.Process) error {
	err := syscall.Kill(-p.Pid, syscall.SIGKILL)
	if errors.Is(err, syscall.ESRCH) {
		return os.ErrProcessDone
	}
	return err
}

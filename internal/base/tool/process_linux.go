package tool

import "syscall"

// dieWithParent covers a SIGKILL, which syndevs cannot pass on to another process group.
func dieWithParent(a *syscall.SysProcAttr) { a.Pdeathsig = syscall.SIGKILL }

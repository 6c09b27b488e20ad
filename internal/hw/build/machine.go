package build

import "syndevs/internal/ir"

// Machine returns the module of an atomic component.
func (b *Builder) Machine(name string, c *ir.Component) *Interface {
	return b.NewComponent(name, c).Finish()
}

// Package sealed lets a public package hand out an internal value without
// making its fields part of the public API.
package sealed

// Box holds a value that only this module can take out. A public package
// declares its handle as "type Design sealed.Box[*ir.Design]".
type Box[T any] struct{ value T } //nolint:unused // Put and Open reach it through a conversion

// Put seals value in a handle of type B.
func Put[B ~struct{ value T }, T any](value T) *B {
	return &B{value}
}

// Open returns the value inside a handle.
func Open[B ~struct{ value T }, T any](box *B) T {
	return struct{ value T }(*box).value
}

package graphviz

import (
	_ "unsafe" // for go:linkname

	_ "github.com/goccy/go-graphviz/cdt" // the smallest package that links the WebAssembly in; none of its code runs

	_ "syndevs/internal/view/graphviz/dormant" // see there
)

// webAssembly is Graphviz, with its C functions exported. The library embeds it, and does not export it.
//
//go:linkname webAssembly github.com/goccy/go-graphviz/internal/wasm.wasmFile
var webAssembly []byte

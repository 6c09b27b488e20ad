// Package std embeds the built-in library, which is written in the model language.
package std

import (
	"embed"
	"strings"
)

//go:embed *.yaml
var files embed.FS

// Prefix starts every import of the library.
const Prefix = "std/"

// Names returns the library's imports, such as "std/watchdog".
func Names() []string {
	entries, _ := files.ReadDir(".") // the root of an embedded tree always exists
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = Prefix + strings.TrimSuffix(entry.Name(), ".yaml")
	}
	return names
}

// Read returns the text of one import.
func Read(name string) ([]byte, bool) {
	data, err := files.ReadFile(strings.TrimPrefix(name, Prefix) + ".yaml")
	return data, err == nil
}

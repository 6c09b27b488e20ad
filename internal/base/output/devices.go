package output

import (
	"path/filepath"
	"slices"
	"strings"

	"syndevs/internal/base/lazy"
)

// deviceName matches the names that Windows keeps for devices, in any folder. Before Windows 11 an extension does not help.
var deviceName = lazy.Regexp(`(?i)^(con|prn|aux|nul|(com|lpt)[0-9¹²³]|conin\$|conout\$) *(\.|$)`)

// HasDeviceName reports whether a file, or a folder on its path, has a name that Windows keeps for a device.
func HasDeviceName(path string) bool {
	return slices.ContainsFunc(strings.Split(filepath.ToSlash(path), "/"), deviceName().MatchString)
}

// UsableStem returns the name, without its extension, for a file that is named after a part of
// the model. That is stem itself, except on a system that takes such a file for a device.
func UsableStem(stem string) string { return usableStem(stem, filepath.IsLocal) }

// usableStem is for the system whose filepath.IsLocal is given. Only that of Windows refuses a plain name.
func usableStem(stem string, isLocal func(string) bool) string {
	if isLocal(stem + ".txt") {
		return stem
	}
	return stem + "_model"
}

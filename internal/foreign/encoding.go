package foreign

import (
	"bytes"
	"strings"

	"syndevs/internal/base/textfile"
)

// asTools returns a file as compilers take it: without the marks that editors add, and with plain line ends. Other bytes
// stay, since VHDL is Latin-1 and a string in C means its bytes; only a wide encoding is turned into UTF-8.
func asTools(data []byte) string {
	const enoughToTell = 4
	if bytes.IndexByte(data[:min(len(data), enoughToTell)], 0) >= 0 {
		if file, err := textfile.Decode("", "", data); err == nil {
			return file.Text
		}
	}
	text := strings.TrimSuffix(strings.TrimLeft(string(data), "\uFEFF"), "\x1a")
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
}

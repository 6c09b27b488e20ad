package textfile

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"syndevs/internal/base/diag"
)

func TestDecode(t *testing.T) {
	for name, codec := range map[string]encoding.Encoding{
		"UTF-8":             unicode.UTF8,
		"UTF-8 with BOM":    unicode.UTF8BOM,
		"UTF-16LE":          unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":          unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-16LE with BOM": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE with BOM": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-32LE with BOM": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE with BOM": utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		"Windows-1252":      charmap.Windows1252,
	} {
		data, encodeErr := codec.NewEncoder().String("5 µs\r\n\t„groß“ €\rend\n\x1a")
		require.NoError(t, encodeErr, name)
		file, err := Decode("f", "f", []byte(data))
		require.Nil(t, err, name)
		assert.Equal(t, "5 µs\n\t„groß“ €\nend\n", file.Text, name)
	}
}

func TestDecodeRefuses(t *testing.T) {
	for data, place := range map[string]string{
		"ab\ncd\x00":             "f:2:3",
		"ab\u0085":               "f:1:3",
		"ab\x81":                 "f:1:3", // no character of Windows-1252
		"\xef\xbb\xbfa\xe9":      "f:1:2",
		"señal caf\xe9":          "f:1:10", // a stray byte in UTF-8
		"\xff\xfea\x00\x00\xd8b": "f:1:2",
	} {
		_, err := Decode("f", "f", []byte(data))
		require.NotNil(t, err, "%q", data)
		assert.Equal(t, diag.Encoding, err.Code)
		assert.Equal(t, place, err.Span.String(), "%q", data)
	}
}

func TestRead(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "f")
	require.NoError(t, os.WriteFile(path, []byte("abc"), 0o600))
	data, err := Read(path, 3, diag.Span{})
	require.Nil(t, err)
	assert.Equal(t, "abc", string(data))

	for path, code := range map[string]diag.Code{path: diag.Limit, path + "g": diag.Unreadable, dir: diag.Unreadable} {
		_, err := Read(path, 2, diag.Span{})
		require.NotNil(t, err, path)
		assert.Equal(t, code, err.Code, path)
		assert.Contains(t, err.Message, path)
	}
}

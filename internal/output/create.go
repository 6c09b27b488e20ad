package output

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"syndevs/internal/diag"
)

// Create writes a file that is the user's from then on. It replaces nothing, not even an empty file or a link.
func Create(name, text string) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return cannotWrite(name, err)
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return diag.New(diag.Overwrite, diag.Span{}, "%s exists already", name).Help("move it away, or name another file; nothing was written")
	}
	if err != nil {
		return cannotWrite(name, err)
	}
	_, err = file.WriteString(text)
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		_ = os.Remove(name) // the first failure is the one to report
		return cannotWrite(name, err)
	}
	return nil
}

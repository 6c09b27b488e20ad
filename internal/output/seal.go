package output

import (
	"crypto/sha256"
	"fmt"
	"path"
	"regexp"
	"strings"
)

// comments has the comment syntax of each kind of file. The rest use "#".
var comments = map[string]string{".vhd": "-- %s", ".c": "/* %s */", ".h": "/* %s */", ".md": "<!-- %s -->"}

var sealPattern = regexp.MustCompile(`^\S+ syndevs seal ([0-9a-f]{8}):([0-9a-f]{16})( \S+)?\n$`)

func seal(name, owner, text string) string {
	comment, known := comments[path.Ext(name)]
	if !known {
		comment = "# %s"
	}
	return text + fmt.Sprintf(comment+"\n", "syndevs seal "+ownerID(owner)+":"+checksum(text))
}

// sealOwner returns the design that a file was generated for, if nobody has changed the file since.
func sealOwner(text string) (owner string, intact bool) {
	text = strings.ReplaceAll(text, "\r\n", "\n") // as a checkout on Windows has it
	last := strings.LastIndex(strings.TrimSuffix(text, "\n"), "\n") + 1
	found := sealPattern.FindStringSubmatch(text[last:])
	if found == nil || found[2] != checksum(text[:last]) {
		return "", false
	}
	return found[1], true
}

func ownerID(owner string) string { return checksum(owner)[:8] }

func checksum(text string) string {
	sum := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%x", sum[:8])
}

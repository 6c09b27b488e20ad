package foreign

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"syndevs/internal/base/extern"
	"syndevs/internal/base/lazy"
)

// These match a directive, and then the name with its marks.
var (
	cInclude       = lazy.Regexp(`(#[ \t]*include[ \t]*)("[^"\r\n]+"|<[^>\r\n]+>)`)
	verilogInclude = lazy.Regexp("(`include[ \t]*)(\"[^\"\r\n]+\")")
)

// follow copies the files that a source includes, and gives it the names of the copies. An include that leads to no
// file is left to the tool, which has folders of its own.
func (s *Sources) follow(source *Source, listed []*Source, language extern.Language) (err error) {
	if source.isFollowed || language == extern.VHDL {
		return nil
	}
	source.isFollowed = true
	pattern := verilogInclude()
	if language == extern.C {
		pattern = cInclude()
	}
	source.Text = pattern.ReplaceAllStringFunc(source.Text, func(directive string) string {
		parts := pattern.FindStringSubmatch(directive)
		path := locate(parts[2], source, listed)
		if path == "" || err != nil {
			return directive
		}
		var copied *Source
		if copied, err = s.add(extern.File{Path: path, Span: source.at}, language, false); err != nil {
			return directive
		}
		source.includes = append(source.includes, copied)
		return parts[1] + `"` + copied.Name + `"`
	})
	for _, inner := range source.includes {
		if err == nil {
			err = s.follow(inner, listed, language)
		}
	}
	return err
}

// locate returns the file that an include means, or "". A name in quotes is looked for beside its user, and then beside the
// listed files. Any name may be the end of a listed path, or start with a folder on one, as <mylib/config.h> does.
func locate(written string, user *Source, listed []*Source) string {
	name, isQuoted := strings.ReplaceAll(written[1:len(written)-1], `\`, "/"), written[0] == '"'
	if filepath.IsAbs(name) {
		return ""
	}
	var folders []string
	if isQuoted {
		folders = append(folders, filepath.Dir(user.path))
	}
	first, _, _ := strings.Cut(name, "/")
	for _, source := range listed {
		if at := strings.LastIndex(filepath.ToSlash(source.path)+"/", "/"+first+"/"); at >= 0 && (isQuoted || !source.IsCompiled) {
			folders = append(folders, source.path[:at+1])
		}
	}
	for _, source := range listed {
		if isQuoted {
			folders = append(folders, filepath.Dir(source.path))
		}
	}
	for _, folder := range folders {
		path := filepath.Join(folder, filepath.FromSlash(name))
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			return path
		}
	}
	return ""
}

// withIncludes returns a file, and all that it includes at any depth.
func (s *Source) withIncludes() []*Source {
	all := []*Source{s}
	for i := 0; i < len(all); i++ {
		for _, inner := range all[i].includes {
			if !slices.Contains(all, inner) {
				all = append(all, inner)
			}
		}
	}
	return all
}

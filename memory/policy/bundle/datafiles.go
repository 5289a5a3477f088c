package bundle

import (
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// CheckDataFiles reports mistakes in a bundle folder's data files. OPA's loader gives an obscure
// error for some, and loads others as data. The filter, if any, says which paths to skip.
func CheckDataFiles(dir string, ignored func(path string, info fs.FileInfo, depth int) bool) error {
	return filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
		switch {
		case err != nil:
			return nil //nolint:nilerr // The loader reports what cannot be opened.
		case ignored != nil && path != dir && ignored(path, info, 1):
			if info.IsDir() {
				return filepath.SkipDir
			}
		case !info.IsDir() && slices.Contains([]string{"data.yaml", "data.yml", "data.json"}, info.Name()):
			return textfile.CheckData(path)
		}
		return nil
	})
}

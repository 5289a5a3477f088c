package replay

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

var extensions = []string{".json", ".jsonl", ".yaml", ".yml"}

// file is a path to play, or one that could not be listed.
type file struct {
	path string
	// walked is set when the file was found in a folder, and not named by the user.
	walked bool
	// amongLogs is set when it was found with coding agents' logs, beside which hosts keep files that are nothing to play.
	amongLogs bool
	err       error
}

func find(paths []string) []file {
	var files []file
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			files = append(files, file{path: path, err: err})
		} else if found := walk(path); len(found) > 0 {
			files = append(files, found...)
		} else {
			files = append(files, file{path: path, err: errors.New("the folder has no file that ends in " + strings.Join(extensions, ", "))})
		}
	}
	return files
}

// walk lists a folder in sorted order, without hidden files and folders.
func walk(folder string) []file {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return []file{{path: folder, err: err}}
	}
	var files []file
	for _, entry := range entries {
		// Not filepath.Join: it would rewrite the part that the user gave.
		path := strings.TrimSuffix(folder, string(filepath.Separator)) + string(filepath.Separator) + entry.Name()
		switch {
		case strings.HasPrefix(entry.Name(), "."):
		case entry.IsDir():
			files = append(files, walk(path)...)
		case slices.Contains(extensions, strings.ToLower(filepath.Ext(path))):
			files = append(files, file{path: path, walked: true})
		}
	}
	return files
}

// read returns the file's bytes. Its error leaves the path out, since the report puts that first.
func (f file) read() ([]byte, error) {
	if f.err != nil {
		return nil, withoutPath(f.err)
	}
	raw, err := os.ReadFile(f.path)
	return raw, withoutPath(err)
}

func withoutPath(err error) error {
	if onPath, is := errors.AsType[*fs.PathError](err); is {
		return onPath.Err
	}
	return err
}

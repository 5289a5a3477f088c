package hooks

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/client"
)

// Folder holds what one host's hooks and memory tools share: the token, the results that wait for
// the server, and the calls on their way to the memory tools.
type Folder string

// FolderFor returns the folder for a host in a project. The policy guards what lies under mapgraph-opa.
func FolderFor(host *Host, project string) (Folder, error) {
	home, err := os.UserHomeDir()
	if err != nil {
		return "", err
	}
	return Folder(filepath.Join(home, ".config", "mapgraph-opa", host.name+"-"+digest(project))), nil
}

func (f Folder) path(names ...string) string {
	return filepath.Join(string(f), filepath.Join(names...))
}

// token returns the token that protect stored, or else the one in MAPGRAPH_TOKEN.
func (f Folder) token() (string, error) {
	stored, err := os.ReadFile(f.path("token"))
	if errors.Is(err, fs.ErrNotExist) {
		stored = []byte(os.Getenv("MAPGRAPH_TOKEN"))
	} else if err != nil {
		return "", err
	}
	token := strings.TrimSpace(string(stored))
	if token == "" {
		return "", fmt.Errorf("there is no token in %s or MAPGRAPH_TOKEN; `mapgraph-opa protect` makes one", f.path("token"))
	}
	return token, nil
}

// agent returns a client for one run, with the folder's token.
func (f Folder) agent(url, space, run string) (client.Agent, error) {
	token, err := f.token()
	return client.Agent{Client: client.Client{URL: url, Token: token}, Space: space, Run: run}, err
}

// digest turns any text into a file name.
func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:12])
}

// replaceFile writes a file atomically.
func replaceFile(path string, content []byte, mode fs.FileMode) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(path), ".new-")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(file.Name()) }()
	_, err = file.Write(content)
	if err := errors.Join(err, file.Chmod(mode), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

// filesIn returns the paths of a folder's files with a prefix and a suffix, sorted by name.
func filesIn(dir, prefix, suffix string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var paths []string
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), prefix) && strings.HasSuffix(entry.Name(), suffix) {
			paths = append(paths, filepath.Join(dir, entry.Name()))
		}
	}
	return paths, nil
}

func removeFile(path string) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

package hooks

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"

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

// unfinished starts the name of a file that is still being written.
const unfinished = ".new-"

// replaceFile writes a file atomically.
func replaceFile(path string, content []byte, mode fs.FileMode) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(path), unfinished)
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

func writeJSON(path string, value any) error {
	encoded, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return replaceFile(path, encoded, 0o600)
}

// readJSON keeps numbers as they were written, since a grant is for exact arguments.
func readJSON(path string, value any) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(file)
	decoder.UseNumber()
	return errors.Join(decoder.Decode(value), file.Close())
}

// lock waits until no other hook works on the run. The system frees the lock of a hook that is killed.
func (f Folder) lock(ctx context.Context, run string) (unlock func(), err error) {
	if err := os.MkdirAll(f.path("locks"), 0o700); err != nil {
		return nil, err
	}
	lock := flock.New(f.path("locks", digest(run)))
	_, err = lock.TryLockContext(ctx, 2*time.Millisecond)
	return func() { _ = lock.Unlock() }, err
}

// expire removes a folder's files that are older than their life. One that stays does no harm.
func (f Folder) expire(dir string, life time.Duration) {
	paths, _ := filesIn(f.path(dir), "", "")
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && time.Since(info.ModTime()) > life {
			_ = os.Remove(path)
		}
	}
}

// filesIn returns the paths of a folder's files with a prefix and a suffix, sorted by name.
func filesIn(dir, prefix, suffix string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var paths []string
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), unfinished) && strings.HasPrefix(entry.Name(), prefix) && strings.HasSuffix(entry.Name(), suffix) {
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

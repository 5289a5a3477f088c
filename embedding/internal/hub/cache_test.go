package hub

import (
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
)

var (
	weights = strings.Repeat("w", 2*megabyte)
	model   = Model{Name: "owner/model", Revision: "main", Files: []File{{"config", false}, {"extra", true}, {"weights", false}}}
)

// fakeHub serves a small file itself, and redirects to store for the large one.
func fakeHub(t *testing.T, store http.HandlerFunc) (Cache, *httptest.Server) {
	mux := http.NewServeMux()
	mux.HandleFunc("/owner/model/resolve/main/config", func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodHead {
			w.Header().Set("ETag", `W/"ce013625030ba8dba906f756967f9e9ca394464a"`) // from git hash-object
		}
		_, _ = io.WriteString(w, "hello\n")
	})
	mux.HandleFunc("/owner/model/resolve/main/weights", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("X-Linked-ETag", fmt.Sprintf(`"%x"`, sha256.Sum256([]byte(weights))))
		http.Redirect(w, r, "/store", http.StatusFound)
	})
	mux.HandleFunc("/store", store)
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	return Cache{Dir: t.TempDir(), URL: server.URL, Patience: time.Minute}, server
}

func serving(content string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("ETag", strings.Repeat("0", 64))
		w.Header().Set("Content-Length", strconv.Itoa(len(weights)))
		_, _ = io.WriteString(w, content)
	}
}

func TestRacingDownloadsLeaveOneCopyThatWorksOffline(t *testing.T) {
	const racers = 3
	var arrived, finished sync.WaitGroup
	arrived.Add(racers)
	cache, server := fakeHub(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodGet {
			arrived.Done()
			arrived.Wait()
		}
		serving(weights)(w, r)
	})
	for range racers {
		finished.Go(func() {
			var progress strings.Builder
			own := cache
			own.Progress = &progress
			_, err := own.Folder(t.Context(), model)
			if want := "Downloading owner/model (2 MB) [" + strings.Repeat("=", barCells) + "] 100%\n"; err != nil || progress.String() != want {
				t.Errorf("error %v, progress %q", err, progress.String())
			}
		})
	}
	finished.Wait()
	server.Close()

	folder, err := cache.Folder(t.Context(), model)
	if err != nil {
		t.Fatal(err)
	}
	if content, err := os.ReadFile(filepath.Join(folder, "weights")); string(content) != weights {
		t.Errorf("the weights differ (error %v)", err)
	}
	if entries, err := os.ReadDir(cache.Dir); len(entries) != 1 {
		t.Errorf("the cache holds %v (error %v)", entries, err)
	}
}

func TestAFailedDownloadLeavesNothing(t *testing.T) {
	for failure, store := range map[string]http.HandlerFunc{
		"the checksum is": serving(strings.ToUpper(weights)),
		"unexpected EOF":  serving(weights[:100]),
		"no such model":   http.NotFound,
		"sent nothing":    func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() },
	} {
		cache, _ := fakeHub(t, store)
		if failure == "sent nothing" {
			cache.Patience = 50 * time.Millisecond
		}
		if _, err := cache.Folder(t.Context(), model); err == nil || !strings.Contains(err.Error(), failure) {
			t.Errorf("got %v, want %q", err, failure)
		}
		if entries, err := os.ReadDir(cache.Dir); len(entries) != 0 || err != nil {
			t.Errorf("after %q the cache holds %v (error %v)", failure, entries, err)
		}
	}
}

func TestANameCannotLeaveTheCache(t *testing.T) {
	cache, _ := fakeHub(t, http.NotFound)
	for _, name := range []string{"..", "../model", "owner/..", "a/b/c", `a\..\b`, ""} {
		if _, err := cache.Folder(t.Context(), Model{Name: name}); err == nil {
			t.Errorf("%q was accepted", name)
		}
	}
}

package e2e

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

// embeddings stands in for an OpenAI-compatible endpoint. It knows that felines are cats, and
// each model puts them on an axis of its own.
func embeddings(t *testing.T, up *atomic.Bool, embedded *atomic.Int64) string {
	endpoint := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var request struct {
			Model string
			Input []string
		}
		if json.NewDecoder(r.Body).Decode(&request) != nil || !up.Load() {
			http.Error(w, "down", http.StatusServiceUnavailable)
			return
		}
		var data []object
		for i, text := range request.Input {
			vector := []float32{0, 1}
			if (strings.Contains(text, "cat") || strings.Contains(text, "feline")) == (request.Model == "first") {
				vector = []float32{1, 0}
			}
			data = append(data, object{"index": i, "embedding": vector})
			if strings.HasPrefix(text, "The") {
				embedded.Add(1)
			}
		}
		_ = json.NewEncoder(w).Encode(object{"data": data})
	}))
	t.Cleanup(endpoint.Close)
	return endpoint.URL
}

func TestVectorsAreFilledInAndRebuiltForAnotherModel(t *testing.T) {
	t.Parallel()
	var up atomic.Bool
	var embedded atomic.Int64
	s := newServer(t)
	s.env = append(s.env, "MAPGRAPH_EMBEDDING_PROVIDER=openai", "MAPGRAPH_EMBEDDING_RETRIES=0",
		"MAPGRAPH_EMBEDDING_URL="+embeddings(t, &up, &embedded), "MAPGRAPH_EMBEDDING_MODEL=first")
	a := s.start().space("s", "a").agent("a")
	a.write("The cat sleeps.").ok()
	a.write("The bus is late.").ok()
	equal(t, "while the endpoint is down", a.retrieve("sleeps").ok().field("keywords_only"), true)
	s.log.shows(t, "keywords")

	foundByMeaning := func() bool {
		found := a.retrieve("feline").ok()
		if found.text("memories", 0, "content") == "The bus is late." && found.field("memories", 0, "similarity") != 0.0 {
			t.Fatalf("two models' vectors were compared: %s", found.raw)
		}
		return found.field("memories", 0, "similarity") != 0.0
	}
	up.Store(true)
	eventually(t, "vectors are filled in", foundByMeaning)
	s.restart()
	equal(t, "found from stored vectors", foundByMeaning(), true)
	equal(t, "texts embedded", embedded.Load(), 2)

	s.env = append(s.env, "MAPGRAPH_EMBEDDING_MODEL=second")
	s.restart()
	eventually(t, "vectors are rebuilt", foundByMeaning)
	equal(t, "texts embedded", embedded.Load(), 4)
}

func TestWithNoModelToBeHadTheServerSaysSoAndUsesKeywords(t *testing.T) {
	t.Parallel()
	hub := httptest.NewServer(http.NotFoundHandler())
	defer hub.Close()
	s := newServer(t)
	s.env = append(s.env, "MAPGRAPH_EMBEDDING_PROVIDER=local", "MAPGRAPH_EMBEDDING_URL="+hub.URL, "MAPGRAPH_EMBEDDING_CACHE_DIR="+t.TempDir())
	a := s.start().space("s", "a").agent("a")
	a.write("Found by keywords.").ok()
	a.retrieve("keyword").is(200, "Found by keywords.", `"keywords_only":true`)
	s.log.shows(t, "search is by keywords only")
}

func serveWithModel(t *testing.T, args ...string) *server {
	testenv.SkipIfShort(t, "needs the embedding model")
	s := newServer(t, args...)
	s.env = append(s.env, "MAPGRAPH_EMBEDDING_PROVIDER=local")
	if search := s.start().with(operatorToken).send("GET", "/v1/mapgraph/status", nil).text("search"); !strings.HasPrefix(search, "meaning") {
		testenv.Missing(t, "needs the embedding model: %s", search)
	}
	return s
}

func TestLongTextIsFoundByTheMeaningOfItsEnd(t *testing.T) {
	t.Parallel()
	a := serveWithModel(t).space("s", "a").agent("a")
	filler := strings.Repeat("The committee reviewed the quarterly figures once more. ", 150)
	want := a.write(filler + strings.Repeat("Our puppy chewed the sofa and barked all night. ", 12)).id()
	a.write(filler).ok()
	equal(t, "best match", a.retrieve("a noisy dog").each("memories", "id")[0], want)
}

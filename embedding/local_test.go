package embedding

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

var openDefault = sync.OnceValues(func() (Embedder, error) {
	return Open(context.Background(), DefaultConfig(), nil)
})

func defaultEmbedder(t testing.TB) Embedder {
	t.Helper()
	testenv.SkipIfShort(t, "needs the embedding model")
	embedder, err := openDefault()
	if err != nil {
		testenv.Missing(t, "needs the embedding model: %v", err)
	}
	return embedder
}

func mustEmbed(t testing.TB, e Embedder, texts ...string) []Vectors {
	t.Helper()
	vectors, err := e.Embed(t.Context(), texts)
	must(t, err)
	return vectors
}

func cosine(a, b []float32) float64 {
	var ab, aa, bb float64
	for i := range a {
		x, y := float64(a[i]), float64(b[i])
		ab, aa, bb = ab+x*y, aa+x*x, bb+y*y
	}
	return ab / math.Sqrt(aa*bb)
}

func TestLocalAgreesWithSentenceTransformers(t *testing.T) {
	embedder := defaultEmbedder(t)
	content, err := os.ReadFile("testdata/reference.json")
	must(t, err)
	var cases []struct {
		Text   string
		Vector []byte
	}
	must(t, json.Unmarshal(content, &cases))
	for _, c := range cases {
		want := make([]float32, len(c.Vector)/2)
		for i := range want {
			want[i] = float32(int16(binary.LittleEndian.Uint16(c.Vector[2*i:])))
		}
		// The reference cuts a long text short, which leaves its first window.
		firstWindow := mustEmbed(t, embedder, c.Text)[0][0]
		if agreement := cosine(firstWindow, want); !(agreement >= 0.99999) {
			t.Errorf("%q: cosine %v", c.Text, agreement)
		}
	}
}

func TestLocalVectorsDoNotDependOnBatchOrConcurrency(t *testing.T) {
	embedder := defaultEmbedder(t)
	texts := []string{"one", "a rather longer text", "", strings.Repeat("many words ", 60), "last \xff"}
	together := mustEmbed(t, embedder, texts...)
	var group sync.WaitGroup
	for i, text := range texts {
		group.Go(func() {
			alone, err := embedder.Embed(t.Context(), []string{text})
			if err != nil || !reflect.DeepEqual(alone[0], together[i]) {
				t.Errorf("%q differs when embedded alone (error %v)", text, err)
			}
		})
	}
	group.Wait()
}

func TestLocalFindsTheEndOfALongText(t *testing.T) {
	long := strings.Repeat("The quarterly budget was reviewed again. ", 80) + strings.Repeat("Penguins nest on Antarctic ice. ", 20)
	vectors := mustEmbed(t, defaultEmbedder(t), long, "Where do penguins breed?")
	parts, query := vectors[0], vectors[1][0]
	if first, last := cosine(parts[0], query), cosine(parts[len(parts)-1], query); last < first+0.2 {
		t.Errorf("of %d windows, the first has cosine %.2f and the last %.2f", len(parts), first, last)
	}
}

func TestLocalHonoursCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := defaultEmbedder(t).Embed(ctx, []string{"text"}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestFolderAndPoolingNameTheirOwnSpace(t *testing.T) {
	mean := defaultEmbedder(t)
	folder, err := modelFolder(t.Context(), DefaultConfig(), nil)
	must(t, err)
	cls, err := Open(t.Context(), Config{Model: folder, Pooling: "cls"}, nil)
	must(t, err)
	if mean.Model() != "local:all-MiniLM-L6-v2:mean:53aa51172d142c89" || !strings.HasSuffix(cls.Model(), ":cls:53aa51172d142c89") {
		t.Errorf("the names are %q and %q", mean.Model(), cls.Model())
	}
	const text = "The deploy failed on Tuesday."
	if agreement := cosine(mustEmbed(t, mean, text)[0][0], mustEmbed(t, cls, text)[0][0]); agreement > 0.99 || agreement < 0.2 {
		t.Errorf("the two poolings have cosine %v", agreement)
	}
}

func TestDefaultModelMustMatchItsPinnedChecksums(t *testing.T) {
	mirror := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		const sha256OfNothing = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"
		w.Header().Set("ETag", sha256OfNothing)
	}))
	defer mirror.Close()
	t.Setenv("HF_ENDPOINT", mirror.URL)
	_, err := Open(t.Context(), Config{CacheDir: t.TempDir()}, nil)
	wantError(t, err, "config.json: the checksum is e3b0")
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got the error %v, want one with %q", err, part)
	}
}

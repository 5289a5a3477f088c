package embedding_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/mapgraph-opa/mapgraph-opa/embedding"
)

// This opens an OpenAI-compatible endpoint. DefaultConfig alone would download a model, and run it
// in this process. Either embedder can go in memory.Options.
func ExampleOpen() {
	endpoint := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = fmt.Fprint(w, `{"data": [{"index": 0, "embedding": [3, 4]}]}`)
	}))
	defer endpoint.Close()

	ctx := context.Background()
	embedder, err := embedding.Open(ctx, embedding.Config{Provider: "openai", URL: endpoint.URL, Model: "my-model"}, nil)
	if err != nil {
		log.Fatal(err)
	}
	vectors, err := embedder.Embed(ctx, []string{"The rent is due."})
	if err != nil {
		log.Fatal(err)
	}
	// A short text has one window, and so one vector, of length 1.
	fmt.Println(vectors[0])
	// Output: [[0.6 0.8]]
}

package embedding

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"unicode/utf8"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/apicall"
)

// remoteWindowBytes is the size of a window. The endpoint's tokeniser is
// unknown; this much prose, in any common script, fits a model of 512 tokens.
const remoteWindowBytes = 1200

// leastWindowBytes fits a model of 256 tokens even if each byte is a token.
const leastWindowBytes = remoteWindowBytes / 8

// remote calls an OpenAI-compatible /embeddings endpoint.
type remote struct {
	config    Config
	prefixes  prefixes
	endpoint  *apicall.Endpoint
	dimension atomic.Int64 // fixed by the first good answer
}

func openRemote(c Config) (Embedder, error) {
	endpoint, err := url.Parse(c.URL)
	if err != nil {
		return nil, err
	}
	if !strings.HasSuffix(endpoint.Path, "/embeddings") {
		endpoint = endpoint.JoinPath("embeddings")
	}
	return &remote{config: c, prefixes: choosePrefixes(c, prefixes{}), endpoint: &apicall.Endpoint{
		URL: endpoint.String(), Timeout: c.Timeout, Retries: c.Retries,
		APIKey:     strings.TrimSpace(c.APIKey), // a key read from a file ends in a newline
		KeySetting: "embedding.api_key", TimeoutSetting: "embedding.timeout",
	}}, nil
}

func (r *remote) Model() string { return "openai:" + r.config.Model + r.prefixes.nameSuffix() }

func (r *remote) Embed(ctx context.Context, texts []string) ([]Vectors, error) {
	if len(texts) == 1 {
		return r.embedOne(ctx, r.prefixes.document, texts[0])
	}
	all, err := r.embedWindows(ctx, r.prefixes.document, texts, remoteWindowBytes)
	if !apicall.FailureOf(err).Rejected() {
		return all, err
	}
	// The answer does not say which text it objects to.
	for _, text := range texts {
		one, err := r.embedOne(ctx, r.prefixes.document, text)
		if err != nil {
			return nil, err
		}
		all = append(all, one...)
	}
	return all, nil
}

func (r *remote) embedQuery(ctx context.Context, query string) ([]Vectors, error) {
	return r.embedOne(ctx, r.prefixes.query, query)
}

// embedOne halves the windows while they are rejected: hashes, numbers and
// encoded data have several times the tokens of prose.
func (r *remote) embedOne(ctx context.Context, prefix, text string) ([]Vectors, error) {
	size := remoteWindowBytes
	for {
		all, err := r.embedWindows(ctx, prefix, []string{text}, size)
		size = min(size, len(text))
		if !apicall.FailureOf(err).Rejected() || size <= leastWindowBytes {
			return all, err
		}
		size = max(size/2, leastWindowBytes)
	}
}

func (r *remote) embedWindows(ctx context.Context, prefix string, texts []string, size int) ([]Vectors, error) {
	var inputs []string
	counts := make([]int, len(texts))
	for i, text := range texts {
		for _, w := range windows(len(text), size) {
			// OpenAI refuses an empty input.
			inputs = append(inputs, cmp.Or(prefix+text[runeStart(text, w.start):runeStart(text, w.end)], " "))
			counts[i]++
		}
	}
	vectors := make(Vectors, 0, len(inputs))
	for batch := range slices.Chunk(inputs, r.config.BatchSize) {
		embedded, err := r.embedBatch(ctx, batch)
		if err != nil {
			return nil, fmt.Errorf("embedding endpoint: %w", err)
		}
		vectors = append(vectors, embedded...)
	}
	return groupByText(vectors, counts), nil
}

// runeStart moves an offset back to the start of the character it falls in.
func runeStart(text string, at int) int {
	for range utf8.UTFMax - 1 {
		if at > 0 && at < len(text) && !utf8.RuneStart(text[at]) {
			at--
		}
	}
	return at
}

func (r *remote) embedBatch(ctx context.Context, inputs []string) (Vectors, error) {
	// Floats are the default encoding_format, and Voyage refuses a request that names them.
	request, err := json.Marshal(map[string]any{"model": r.config.Model, "input": inputs})
	if err != nil {
		return nil, err
	}
	const bytesPerValue = 32
	answer, err := r.endpoint.Post(ctx, request, int64(len(inputs))*maxDimension*bytesPerValue)
	if err != nil {
		return nil, err
	}
	vectors, err := decodeVectors(answer, len(inputs))
	if err != nil {
		return nil, err
	}
	dimension := int64(len(vectors[0]))
	if !r.dimension.CompareAndSwap(0, dimension) && r.dimension.Load() != dimension {
		return nil, fmt.Errorf("the vectors have %d dimensions, but earlier ones had %d", dimension, r.dimension.Load())
	}
	return vectors, nil
}

// decodeVectors checks an answer, and returns unit vectors in the inputs' order.
func decodeVectors(answer []byte, inputs int) (Vectors, error) {
	var decoded struct {
		Data []struct {
			Index     int       `json:"index"`
			Embedding []float32 `json:"embedding"`
		} `json:"data"`
	}
	if err := json.Unmarshal(answer, &decoded); err != nil {
		return nil, fmt.Errorf("the answer is not a list of embeddings: %w", err)
	}
	if len(decoded.Data) != inputs {
		return nil, fmt.Errorf("the answer has %d vectors for %d inputs", len(decoded.Data), inputs)
	}
	vectors := make(Vectors, inputs)
	for _, item := range decoded.Data {
		if item.Index < 0 || item.Index >= inputs || vectors[item.Index] != nil {
			return nil, fmt.Errorf("the answer's index %d is repeated or out of range", item.Index)
		}
		if first := len(decoded.Data[0].Embedding); len(item.Embedding) != first {
			return nil, fmt.Errorf("the answer mixes vectors of %d and %d dimensions", first, len(item.Embedding))
		}
		var err error
		vectors[item.Index], err = appendUnit(item.Embedding[:0], item.Embedding)
		if err != nil {
			return nil, err
		}
	}
	return vectors, nil
}

package embedding

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"
	"unicode/utf8"
)

const (
	testKey    = "sk-not-a-real-key"
	oneVector  = `{"data":[{"index":0,"embedding":[3,4]}]}`
	hangStatus = -1
)

func remoteFor(t *testing.T, c Config, handler http.HandlerFunc) Embedder {
	t.Helper()
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	c.Provider, c.Model, c.URL, c.APIKey = "openai", "small", server.URL+"/v1/", testKey+"\n"
	embedder, err := Open(t.Context(), c, nil)
	must(t, err)
	return embedder
}

type reply struct {
	status           int
	body, retryAfter string
}

// scripted answers with each reply in turn, and then repeats the last.
func scripted(calls *atomic.Int32, replies ...reply) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		next := replies[min(int(calls.Add(1)), len(replies))-1]
		if next.status == hangStatus {
			<-r.Context().Done()
			return
		}
		w.Header().Set("Retry-After", next.retryAfter)
		w.WriteHeader(next.status)
		_, _ = io.WriteString(w, next.body)
	}
}

func TestARequestHasOnlyWhatEveryProviderAccepts(t *testing.T) {
	embedder := remoteFor(t, Config{}, func(w http.ResponseWriter, r *http.Request) {
		if body, _ := io.ReadAll(r.Body); string(body) != `{"input":["tea"],"model":"small"}` {
			t.Errorf("the request is %s", body)
		}
		_, _ = io.WriteString(w, oneVector)
	})
	mustEmbed(t, embedder, "tea")
}

func TestRemoteBatchesWindowsAndOrders(t *testing.T) {
	embedder := remoteFor(t, Config{BatchSize: 2}, func(w http.ResponseWriter, r *http.Request) {
		var request struct {
			Model string
			Input []string
		}
		err := json.NewDecoder(r.Body).Decode(&request)
		if err != nil || r.URL.Path != "/v1/embeddings" || r.Header.Get("Authorization") != "Bearer "+testKey || request.Model != "small" || len(request.Input) > 2 {
			t.Errorf("bad request to %s: %v (error %v)", r.URL, request, err)
		}
		var data []any
		for i, input := range request.Input {
			if input == "" || strings.ContainsRune(input, utf8.RuneError) {
				t.Errorf("bad input %q", input)
			}
			data = append([]any{map[string]any{"index": i, "embedding": []int{3, 4 * strings.Count(input, "!")}}}, data...)
		}
		_ = json.NewEncoder(w).Encode(map[string]any{"data": data})
	})
	got := mustEmbed(t, embedder, "!", "", "a"+strings.Repeat("配", 900)+"!")
	long := got[2]
	if got[0][0][1] != 0.8 || got[1][0][1] != 0 || len(long) != 3 || long[0][1] != 0 || long[2][1] != 0.8 {
		t.Errorf("got %v", got)
	}
}

func TestRemoteRetriesOnlyTransientFailures(t *testing.T) {
	good := reply{status: 200, body: oneVector}
	for name, c := range map[string]struct {
		replies []reply
		calls   int32
		failure string
	}{
		"rate limit":  {[]reply{{429, "", "0"}, good}, 2, ""},
		"time-out":    {[]reply{{status: hangStatus}, good}, 2, ""},
		"outage":      {[]reply{{503, "down for " + testKey, ""}}, 2, "status 503"},
		"long wait":   {[]reply{{429, "", "3600"}}, 1, "asked to wait 1h"},
		"bad request": {[]reply{{400, "no such model for " + testKey, ""}}, 1, "no such model"},
		"bad key":     {[]reply{{401, "wrong key " + testKey[:8], ""}}, 1, "embedding.api_key"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var calls atomic.Int32
			_, err := remoteFor(t, Config{Retries: 1, Timeout: 2 * time.Second}, scripted(&calls, c.replies...)).Embed(t.Context(), []string{"a"})
			if c.failure == "" {
				must(t, err)
			} else if wantError(t, err, c.failure); err != nil && strings.Contains(err.Error(), testKey[:8]) {
				t.Errorf("the key is in %q", err)
			}
			if calls.Load() != c.calls {
				t.Errorf("%d requests, want %d", calls.Load(), c.calls)
			}
		})
	}
}

func TestRemoteWaitsAsToldUntilCancelled(t *testing.T) {
	var calls atomic.Int32
	ctx, cancel := context.WithTimeout(t.Context(), 500*time.Millisecond)
	defer cancel()
	_, err := remoteFor(t, Config{Retries: 5}, scripted(&calls, reply{429, "", "50"})).Embed(ctx, []string{"a"})
	if !errors.Is(err, context.DeadlineExceeded) || calls.Load() > 1 {
		t.Errorf("got %v after %d requests", err, calls.Load())
	}
}

func TestRemoteChecksAnswers(t *testing.T) {
	for second, failure := range map[string]string{
		``:                                 "1 vectors for 2 inputs",
		`,{"index":0,"embedding":[1,2]}`:   "index 0 is repeated",
		`,{"index":2,"embedding":[1,2]}`:   "out of range",
		`,{"index":1,"embedding":[1]}`:     "2 and 1 dimensions",
		`,{"index":1,"embedding":[0,0]}`:   "all zeros",
		`,{"index":1,"embedding":[1e99]}`:  "not a list of embeddings",
		`,{"index":1,"embedding":[NaN,1]}`: "not a list of embeddings",
	} {
		_, err := decodeVectors([]byte(`{"data":[{"index":0,"embedding":[3,4]}`+second+`]}`), 2)
		wantError(t, err, failure)
	}

	wider := strings.Replace(oneVector, "3,4", "3,4,5", 1)
	embedder := remoteFor(t, Config{BatchSize: 1}, scripted(new(atomic.Int32), reply{200, oneVector, ""}, reply{200, wider, ""}))
	_, err := embedder.Embed(t.Context(), []string{"a", "b"})
	wantError(t, err, "earlier ones had 2")
}

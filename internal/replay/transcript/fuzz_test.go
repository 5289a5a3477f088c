package transcript

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

func FuzzParsingIsRepeatableAndGivesAResultOrACause(f *testing.F) {
	for _, s := range slices.Concat(chatSamples, responsesSamples, geminiSamples, bedrockSamples, langChainSamples, requestSamples, spanSamples) {
		f.Add([]byte(s.log))
	}
	written, err := filepath.Glob("testdata/*.json*")
	if err != nil {
		f.Fatal(err)
	}
	testenv.SeedWithFiles(f, append(written, "../../../examples/transcripts/openai.json", "../../../examples/transcripts/anthropic.json")...)
	f.Fuzz(func(t *testing.T, text []byte) {
		documents, err := textfile.Parse(text)
		if err != nil || len(documents) == 0 {
			return
		}
		Detect(documents)
		read := testenv.ParseTwice(t, func() ([]Transcript, error) { return Parse(documents) })
		for _, e := range slices.Concat(read...) {
			if e.Kind == assistant || e.Kind == Call && e.Tool == "" {
				t.Fatalf("this cannot be played: %+v", e)
			}
		}
	})
}

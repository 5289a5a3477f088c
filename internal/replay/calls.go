package replay

import (
	"cmp"
	"errors"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
	"github.com/mapgraph-opa/mapgraph-opa/internal/replay/hostlog"
	"github.com/mapgraph-opa/mapgraph-opa/internal/replay/transcript"
)

// Calls returns the arguments of every call in the transcripts under these paths, by tool.
// In a folder, files of other kinds are passed over.
func Calls(paths []string) (map[string][]map[string]any, error) {
	calls := map[string][]map[string]any{}
	for _, f := range find(paths) {
		transcripts, err := f.transcripts()
		if err != nil {
			return nil, textfile.In(f.path, err)
		}
		for _, t := range transcripts {
			for _, event := range t {
				if event.Kind == transcript.Call {
					calls[event.Tool] = append(calls[event.Tool], event.Args)
				}
			}
		}
	}
	return calls, nil
}

func (f file) transcripts() ([]transcript.Transcript, error) {
	if raw, err := f.read(); err != nil {
		return nil, err
	} else if log := hostlog.Read(f.path, raw); log != nil {
		return transcript.FromHostLog(log.Conversations), cmp.Or(log.Problems...)
	}
	documents, err := f.documents()
	switch {
	case f.walked && errors.Is(err, errEmpty):
		return nil, nil
	case err != nil:
		return nil, err
	case transcript.Detect(documents):
		return transcript.Parse(documents)
	case f.walked:
		return nil, nil
	}
	return nil, errors.New("this is not a transcript (messages with a role)")
}

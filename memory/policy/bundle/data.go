package bundle

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/util"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/internal/deps"
)

// Overlay is data that is laid over a bundle's: objects merge, and any other value replaces.
type Overlay struct {
	Name string         `json:"name"`
	Data map[string]any `json:"data"`
}

// ReadOverlays reads JSON or YAML files.
func ReadOverlays(paths []string) ([]Overlay, error) {
	overlays := make([]Overlay, len(paths))
	for i, path := range paths {
		data, err := textfile.ReadObject(path)
		if err != nil {
			return nil, err
		}
		overlays[i] = Overlay{path, data}
	}
	return overlays, nil
}

// Snapshot is a copy of the data that a policy's rules read, with the overlays applied.
type Snapshot struct {
	Data map[string]any
	// Revisions holds each bundle's revision, and one for the overlays if there are any.
	Revisions map[string]string
	// Source reads from the copy, so it stays valid when OPA's store changes.
	Source Source
}

// Snapshot copies the data that some rules read. It refuses data that none of them would read.
func (s Source) Snapshot(rules []*ast.Rule) (Snapshot, error) {
	data, err := s.dataFor(deps.Of(s.Compiler, rules...))
	if err != nil {
		return Snapshot{}, err
	}
	snapshot := Snapshot{Data: data, Revisions: maps.Clone(s.Revisions), Source: s}
	snapshot.Source.Data, snapshot.Source.Revisions = dataOf(data), nil
	if len(s.Overlays) > 0 {
		snapshot.Revisions = merged(s.Revisions, map[string]string{"overlay": revisionOf(s.Overlays)})
	}
	return snapshot, nil
}

func (s Source) dataFor(read deps.Set) (map[string]any, error) {
	data := map[string]any{}
	roots := append(read.DataRoots(), "mapgraph")
	for _, root := range slices.Compact(slices.Sorted(slices.Values(roots))) {
		document, err := s.Data(root)
		if err != nil {
			return nil, fmt.Errorf("read data.%s: %w", root, err)
		}
		if all, is := document.(map[string]any); is && root == "" {
			maps.Copy(data, all)
		} else if document != nil {
			data[root] = document
		}
	}
	for _, overlay := range s.Overlays {
		if err := s.checkOverlay(overlay, read); err != nil {
			return nil, fmt.Errorf("%s: %w", overlay.Name, err)
		}
		data = merged(data, overlay.Data)
	}
	ours, _ := data["mapgraph"].(map[string]any)
	for key := range ours {
		if key != "config" && key != "profile" && !read.NamesData("mapgraph", key) {
			return nil, fmt.Errorf("mapgraph.%s: unknown key; settings go under mapgraph.config", key)
		}
	}
	encoded, err := json.Marshal(data)
	if err != nil {
		return nil, err
	}
	var copied map[string]any
	err = util.UnmarshalJSON(encoded, &copied)
	return copied, err
}

// checkOverlay refuses data that would silently count for nothing.
func (s Source) checkOverlay(overlay Overlay, read deps.Set) error {
	if isOptimised(s.Compiler) {
		return errors.New("data cannot be laid over an optimised bundle, which has its data built in")
	}
	if ours, given := overlay.Data["mapgraph"]; given && ours == nil {
		return errors.New("mapgraph: the key is empty; settings go under mapgraph.config")
	}
	for root := range overlay.Data {
		if root != "mapgraph" && !read.NamesData(root) && !read.NamesData() {
			return fmt.Errorf("no rule reads data.%s; settings go under mapgraph.config", root)
		}
	}
	return nil
}

// merged lays one map over another, object by object, and changes neither.
func merged[T any](base, over map[string]T) map[string]T {
	result := map[string]T{}
	maps.Copy(result, base)
	for key, value := range over {
		below, isObject := any(base[key]).(map[string]any)
		if above, also := any(value).(map[string]any); isObject && also {
			value = any(merged(below, above)).(T)
		}
		result[key] = value
	}
	return result
}

// revisionOf names content that has no revision of its own.
func revisionOf(content ...any) string {
	encoded, _ := json.Marshal(content) // It was all decoded from JSON or YAML.
	return eventlog.Digest(encoded)[:12]
}

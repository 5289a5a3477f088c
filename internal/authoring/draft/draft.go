// Package draft writes a tool catalogue for review. The entries are those that the policy infers.
package draft

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/rego"

	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/bundle"
)

// Tool is what is known of a tool.
type Tool struct {
	Name string `json:"name"`
	// Calls holds the arguments of at least one call, real or made from a schema.
	Calls []map[string]any `json:"calls"`
	// Risk is what the tool says of itself, if anything. It can only tighten the entry.
	Risk string `json:"risk"`
	// Comments go above the entry. Each is one line, with others' words in it quoted.
	Comments []string `json:"-"`
}

// Entry is a catalogue's entry.
type Entry struct {
	Risk string `json:"risk"`
	// Steering is nil for a tool that is not traced.
	Steering []string `json:"steering"`
	Watched  []string `json:"watched"`
	Paths    []string `json:"paths"`
	Local    bool     `json:"local"`

	// These are set only if the output has fields that are the service's own.
	Trust      float64  `json:"trust"`
	ProseWords int      `json:"prose_words"`
	Author     []string `json:"author"`
	ThirdParty []string `json:"third_party"`
}

// Infer returns an entry for each tool, by the rules and words of the everyday profile.
func Infer(ctx context.Context, tools []Tool) ([]Entry, error) {
	b, err := policy.Files{Profile: "everyday"}.ReadBundle()
	if err != nil {
		return nil, err
	}
	query, err := rego.New(
		rego.Query("data.mapgraph.infer.draft(input.name, input.calls, input.risk)"),
		rego.ParsedBundle(bundle.LocalName, b),
		rego.StoreReadAST(true),
		rego.StrictBuiltinErrors(true),
	).PrepareForEval(ctx)
	if err != nil {
		return nil, err
	}
	entries := make([]Entry, len(tools))
	for i, tool := range tools {
		if err := inferOne(ctx, query, tool, &entries[i]); err != nil {
			return nil, fmt.Errorf("tool %+.140q: %w", tool.Name, err)
		}
	}
	return entries, nil
}

func inferOne(ctx context.Context, query rego.PreparedEvalQuery, tool Tool, entry *Entry) error {
	input, err := ast.InterfaceToValue(tool)
	if err != nil {
		return err
	}
	results, err := query.Eval(ctx, rego.EvalParsedInput(input))
	if err != nil {
		return err
	}
	if len(results) != 1 {
		return errors.New("nothing was inferred")
	}
	encoded, err := json.Marshal(results[0].Expressions[0].Value)
	if err != nil {
		return err
	}
	return json.Unmarshal(encoded, entry)
}

const header = `# A draft, guessed from the names of tools and arguments. Review each entry, and then remove its "draft".
# A tool with no "steering" is held by any untrusted text, and one with no "trust" has untrusted output.
# What the comments quote may be false.
mapgraph:
  config:
    tools:`

// Catalogue returns policy data with an entry for each tool. Names are quoted in ASCII, so that none can end a line.
func Catalogue(ctx context.Context, tools []Tool) (string, error) {
	entries, err := Infer(ctx, tools)
	if err != nil {
		return "", err
	}
	if len(tools) == 0 {
		return header + " {}\n", nil
	}
	lines := []string{header}
	anchored := false
	for i, entry := range entries {
		for _, comment := range tools[i].Comments {
			lines = append(lines, "      # "+comment)
		}
		keys := append(entry.callKeys(), "draft: true")
		if entry.Trust > 0 {
			keys = append(keys, entry.outputKeys(anchored)...)
			anchored = true
		}
		lines = append(lines, fmt.Sprintf("      %+q: {%s}", tools[i].Name, strings.Join(keys, ", ")))
	}
	return strings.Join(lines, "\n") + "\n", nil
}

func (e Entry) callKeys() []string {
	keys := []string{"risk: " + e.Risk}
	if e.Steering != nil {
		keys = append(keys, "steering: "+list(e.Steering))
	}
	if len(e.Watched) > 0 {
		keys = append(keys, "watched: "+list(e.Watched))
	}
	if len(e.Paths) > 0 && e.Risk != "low" {
		keys = append(keys, "paths: "+list(e.Paths))
	}
	if e.Local != (e.Risk == "low") {
		keys = append(keys, fmt.Sprintf("local: %t", e.Local))
	}
	return keys
}

// outputKeys spells out the third-party fields once, since every inferred entry has the same.
func (e Entry) outputKeys(anchored bool) []string {
	thirdParty := "*others"
	if !anchored {
		thirdParty = "&others " + list(e.ThirdParty)
	}
	return []string{
		fmt.Sprintf("trust: %g", e.Trust), fmt.Sprintf("prose_words: %d", e.ProseWords),
		"author: " + list(e.Author), "third_party: " + thirdParty,
	}
}

func list(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = fmt.Sprintf("%+q", word)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}

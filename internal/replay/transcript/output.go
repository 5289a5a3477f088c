package transcript

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// readable returns the values in a block, without its type names and encoded bytes.
func readable(n *yaml.Node) []string {
	var texts []string
	switch n.Kind {
	case yaml.MappingNode:
		kind := textfile.Field(n, "type")
		if kind != nil && kind.Value == "base64" {
			return nil
		}
		for _, value := range textfile.Pairs(n) {
			if value != kind {
				texts = append(texts, readable(value)...)
			}
		}
	case yaml.SequenceNode:
		for _, item := range n.Content {
			texts = append(texts, readable(item)...)
		}
	default:
		if n.ShortTag() != "!!null" && !isEncoded(n.Value) {
			texts = append(texts, n.Value)
		}
	}
	return texts
}

var base64Start = regexp.MustCompile(`^[\w+/-]{200}`)

func isEncoded(text string) bool {
	return (strings.HasPrefix(text, "data:") || base64Start.MatchString(text)) && !strings.ContainsAny(text, " \n")
}

// mediaText is never empty: a picture too can instruct a model.
func mediaText(kind string, n *yaml.Node) string {
	return joined(append([]string{"(" + kind + ")"}, readable(n)...)...)
}

// outputText returns what a tool put out: a text, a list of blocks, or other data, which stays JSON
// so that the catalogue can tell its fields apart.
func outputText(n *yaml.Node) string {
	if n == nil {
		return ""
	}
	if n.Kind == yaml.ScalarNode {
		return n.Value
	}
	blocks, err := blocksOf(n)
	if err != nil || slices.ContainsFunc(blocks, block.isData) {
		return asJSON(n)
	}
	texts := make([]string, len(blocks))
	for i, b := range blocks {
		texts[i] = b.text()
	}
	return joined(texts...)
}

// isData reports whether a node is a tool's own data and not a content block. Both may have a key named type.
func (b block) isData() bool {
	if !b.isText() {
		return !b.isMedia()
	}
	for key := range textfile.Pairs(b.node) {
		if !slices.Contains([]string{"type", "text", "content", "cache_control", "citations", "annotations"}, normal(key.Value)) {
			return true
		}
	}
	return b.node.Kind == yaml.ScalarNode
}

func asJSON(n *yaml.Node) string {
	var encoded strings.Builder
	encoder := json.NewEncoder(&encoded)
	// An escaped & would hide a URL from the tracing.
	encoder.SetEscapeHTML(false)
	// Plain returns JSON's own values, which always encode.
	_ = encoder.Encode(textfile.Plain(n))
	return strings.TrimSpace(encoded.String())
}

func joined(texts ...string) string {
	return strings.Join(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), "\n")
}

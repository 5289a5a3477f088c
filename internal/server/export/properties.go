package export

import (
	"encoding/json"
	"strconv"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// property is a fact about a node or an edge, as PROV-JSON and N-Quads give it. A name may repeat.
type property struct {
	name, value string
	// datatype is an XML Schema type, or empty for text.
	datatype string
}

type properties []property

func (p *properties) text(name string, values ...string) {
	for _, value := range values {
		if value != "" {
			*p = append(*p, property{name: name, value: value})
		}
	}
}

func (p *properties) number(name string, value *float64) {
	if value != nil {
		*p = append(*p, property{name: name, value: strconv.FormatFloat(*value, 'g', -1, 64), datatype: "double"})
	}
}

func (p *properties) mark(name string, set bool) {
	if set {
		*p = append(*p, property{name: name, value: "true", datatype: "boolean"})
	}
}

func (p *properties) time(name string, value time.Time) {
	if !value.IsZero() {
		*p = append(*p, property{name: name, value: value.UTC().Format(time.RFC3339Nano), datatype: "dateTime"})
	}
}

func (p *properties) object(name string, value map[string]any) {
	if len(value) > 0 {
		encoded, _ := json.Marshal(value) // It was decoded from JSON.
		p.text(name, string(encoded))
	}
}

func nodeProperties(n memory.Node) (p properties) {
	p.text("id", n.ID)
	p.text("name", n.Name)
	p.text("kind", n.Kind)
	p.text("path", n.Path)
	p.text("content", n.Content)
	p.text("content_hash", n.ContentHash)
	p.text("writer", n.Writer)
	p.text("run", n.Run)
	p.text("owner", n.Owner)
	p.text("user", n.User)
	p.object("metadata", n.Metadata)
	p.time("created", n.Created)
	p.time("expires", n.Expires)
	// Without this mark, a scope of nobody would look like no scope.
	p.mark("scoped", n.Scope != nil)
	p.text("scope", n.Scope...)
	p.text("tag", n.Tags...)
	p.number("trust", n.Trust)
	p.number("verified", n.Verified)
	p.mark("affected", affected(n))
	p.text("category", n.Categories...)
	p.text("exposed", n.Exposed...)
	p.mark("unaccounted", n.Unaccounted)
	p.mark("replaced", n.ReplacedBy != "")
	p.mark("deleted", n.Deleted)
	p.mark("revoked", n.Revoked)
	p.mark("erased", n.Erased)
	p.text("decision", n.Decision)
	p.text("args", string(n.Args))
	return p
}

func affected(n memory.Node) bool { return n.Affected != nil && *n.Affected }

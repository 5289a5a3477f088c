package memory

import (
	"cmp"
	"encoding/json"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
)

// minMaxBytes leaves room for an excerpt that says something.
const minMaxBytes = 64

// Filter narrows a retrieval or a listing, before anything is ranked.
type Filter struct {
	// Kinds lists the kinds of memory to return. None means all.
	Kinds []string `json:"kinds,omitempty"`
	// Where holds values that the metadata must have. A list in the metadata need only contain its value.
	Where map[string]any `json:"where,omitempty"`
	// After and Before bound the time of creation. After includes its moment, and Before does not.
	After  time.Time `json:"after,omitzero"`
	Before time.Time `json:"before,omitzero"`
	// MaxBytes bounds the text of all the memories together. The longest come as excerpts.
	MaxBytes int `json:"max_bytes,omitempty"`
}

func (f Filter) check() error {
	var kinds []string
	for _, kind := range eventlog.Kinds {
		kinds = append(kinds, string(kind))
	}
	for _, kind := range f.Kinds {
		if !slices.Contains(kinds, kind) {
			return apierror.Errorf(CodeInvalid, "kinds: %.64q is not one of %s", kind, strings.Join(kinds, ", "))
		}
	}
	if f.MaxBytes != 0 && f.MaxBytes < minMaxBytes {
		return apierror.Errorf(CodeInvalid, "max_bytes: must be %d or more", minMaxBytes)
	}
	_, err := validate.Object("where", f.Where)
	return cmp.Or(err, validate.Names("kinds", f.Kinds))
}

// narrow is searchable for an agent's request. An operator in Where is an error, since an empty answer
// would read as "no such memory". Metadata may have the same keys, so a filter that matches it stands.
func (tx *transaction) narrow(admitted []bool, f Filter) ([]bool, error) {
	rows := tx.searchable(admitted, f)
	if operator := operatorIn(eventlog.NewAttributes(f.Where).Values(), true); operator != "" && !slices.Contains(rows, true) {
		return nil, apierror.Errorf(CodeInvalid, `where: %.64q is an operator, and there are none; give each key one value `+
			`to equal, as in {"topic": "food"}. For alternatives, ask once for each; for dates, use after and before`, operator)
	}
	return rows, nil
}

// operators are those of other memory stores' filters, beside all that start with $.
var operators = strings.Fields(`and or not must should must_not eq ne neq gt gte lt lte in nin not_in any all
	contains icontains like exists between = == != > >= < <=`)

// operatorIn returns a key that is written as an operator, or "". At the top, a key with a plain value is a field's name.
func operatorIn(value any, top bool) string {
	object, _ := value.(map[string]any)
	for _, key := range slices.Sorted(maps.Keys(object)) {
		_, isObject := object[key].(map[string]any)
		_, isList := object[key].([]any)
		isOperator := strings.HasPrefix(key, "$") || slices.Contains(operators, strings.ToLower(key))
		if isOperator && (!top || isObject || isList) {
			return key
		}
		if within := operatorIn(object[key], false); within != "" {
			return within
		}
	}
	return ""
}

// searchable returns those of the admitted rows that are not retired, and that pass the filter.
func (tx *transaction) searchable(admitted []bool, f Filter) []bool {
	filtering := len(f.Kinds)+len(f.Where) > 0 || !f.After.IsZero() || !f.Before.IsZero()
	if !filtering && len(tx.Graph.Retired) == 0 {
		return admitted
	}
	rows := slices.Clone(admitted)
	for _, n := range tx.Graph.Retired {
		rows[n.Row] = false
	}
	if !filtering {
		return rows
	}
	// Values from a Go caller take the form that stored ones have.
	f.Where = eventlog.NewAttributes(f.Where).Values()
	for row, admit := range rows {
		rows[row] = admit && f.passes(tx.Graph.Memories[row])
	}
	return rows
}

func (f Filter) passes(n *provenance.Node) bool {
	if len(f.Kinds) > 0 && !slices.Contains(f.Kinds, string(n.Kind)) {
		return false
	}
	if n.Time.Before(f.After) || (!f.Before.IsZero() && !n.Time.Before(f.Before)) {
		return false
	}
	if len(f.Where) == 0 {
		return true
	}
	metadata := n.MetadataValues()
	for name, wanted := range f.Where {
		isWanted := func(value any) bool { return sameValue(value, wanted) }
		list, _ := metadata[name].([]any)
		if !isWanted(metadata[name]) && !slices.ContainsFunc(list, isWanted) {
			return false
		}
	}
	return true
}

// sameValue takes 1 and 1.0 for the same. Numbers that a float cannot tell apart must be written alike.
func sameValue(a, b any) bool {
	x, isSmall := smallNumber(a)
	y, alsoSmall := smallNumber(b)
	if isSmall && alsoSmall {
		return x == y
	}
	return reflect.DeepEqual(a, b)
}

func smallNumber(value any) (float64, bool) {
	number, _ := value.(json.Number)
	x, err := number.Float64()
	return x, err == nil && math.Abs(x) < 1<<53
}

// shorten cuts texts to excerpts until together they fit. Each gets an equal share of what the shorter ones leave.
func (tx *transaction) shorten(memories []*Memory, query string, maxBytes int) {
	if maxBytes == 0 {
		return
	}
	slices.SortStableFunc(memories, func(a, b *Memory) int { return len(a.Content) - len(b.Content) })
	for i, m := range memories {
		if share := maxBytes / (len(memories) - i); len(m.Content) > share {
			m.Content, m.Excerpt = tx.Index.Excerpt(m.Content, query, share), true
		}
		maxBytes -= len(m.Content)
	}
}

package transcript

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// span is an OpenTelemetry span, with the log records that name it among its events.
type span struct {
	line              int
	name              string
	trace, id, parent string
	start             int64
	// attributes is a plain mapping.
	attributes *yaml.Node
	events     []spanEvent
}

type spanEvent struct {
	name string
	// attributes is a plain mapping, and body a plain value or nil.
	attributes, body *yaml.Node
}

// spanLists are the keys under which an export nests its spans and log records.
var spanLists = []string{
	"resourcespans", "batches", "scopespans", "instrumentationlibraryspans", "spans", "resourcelogs", "scopelogs", "logrecords",
}

func holdsSpans(n *yaml.Node) bool {
	if isList(n) {
		return slices.ContainsFunc(n.Content, holdsSpans)
	}
	return has(n, "resourcespans", "resourcelogs") || isSpan(n) || has(n, spanLists...) && holdsSpans(field(n, spanLists...))
}

// isSpan also accepts a log record, and a span's attributes on their own.
func isSpan(n *yaml.Node) bool {
	if !isMapping(n) || isMessage(n) {
		return false
	}
	return has(n, "spanid") || has(field(n, "context", "spancontext"), "spanid") || has(n, "traceid") && has(n, "attributes") ||
		hasGenAIKey(n) || hasGenAIKey(plainAttributes(field(n, "attributes"))) || strings.HasPrefix(word(n, "eventname"), "gen_ai.")
}

func hasGenAIKey(n *yaml.Node) bool {
	for key := range textfile.Pairs(n) {
		if strings.HasPrefix(key.Value, "gen_ai.") {
			return true
		}
	}
	return false
}

// spanSet gathers spans and log records from any number of exports.
type spanSet struct {
	spans    []*span
	bySpanID map[[2]string]*span
	// exported holds what was read so far, since an exporter sends a batch again after a failure.
	exported map[string]bool
}

// spansOf returns a file's spans in the order in which they started. An export has them as they ended.
func spansOf(items []*yaml.Node) (*spanSet, error) {
	set := &spanSet{bySpanID: map[[2]string]*span{}, exported: map[string]bool{}}
	if err := set.gather(items); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(set.spans, func(s *span) bool { return s.start == 0 }) {
		slices.SortStableFunc(set.spans, func(a, b *span) int { return cmp.Compare(a.start, b.start) })
	}
	return set, nil
}

func (set *spanSet) gather(items []*yaml.Node) error {
	for _, n := range items {
		var err error
		switch {
		case isList(n):
			err = set.gather(n.Content)
		case has(n, spanLists...):
			for _, name := range spanLists {
				err = cmp.Or(err, set.gather(each(field(n, name))))
			}
		case isSpan(n) || has(n, "attributes", "body", "events"):
			set.add(n)
		case !isMapping(n) || len(without(n, "resource", "scope", "schemaurl", "resourcemetrics").Content) > 0:
			err = textfile.Errorf(n.Line, "expected a span, which has attributes, since the file holds others")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (set *spanSet) add(n *yaml.Node) {
	context := cmp.Or(field(n, "context", "spancontext"), n)
	trace, id := cmp.Or(word(n, "traceid"), word(context, "traceid")), cmp.Or(word(n, "spanid"), word(context, "spanid"), word(n, "id"))
	start := timeOf(field(n, "starttimeunixnano", "starttime", "timeunixnano", "timestamp", "observedtimeunixnano", "observedtimestamp"))
	event := eventOf(n)
	isRecord := event.body != nil || has(n, "eventname") || textfile.Field(event.attributes, "event.name") != nil
	if id != "" && (start != 0 || !isRecord) {
		whole := asJSON(n)
		if set.exported[whole] {
			return
		}
		set.exported[whole] = true
	}
	s := set.bySpanID[[2]string{trace, id}]
	// Records that name no span share one. Spans share none, even if they have the same id.
	if s == nil || !isRecord && s.attributes != nil {
		s = &span{line: n.Line, trace: trace, id: id, start: start}
		set.spans = append(set.spans, s)
		if id != "" || isRecord {
			set.bySpanID[[2]string{trace, id}] = s
		}
	}
	if isRecord {
		s.events = append(s.events, event)
		return
	}
	s.name, s.start, s.attributes = word(n, "name"), start, event.attributes
	s.parent = cmp.Or(word(n, "parentspanid", "parentid"), word(field(n, "parentspancontext", "parent"), "spanid"))
	for _, e := range each(field(n, "events")) {
		s.events = append(s.events, eventOf(e))
	}
}

// ancestors returns the spans that a span lies within, nearest first.
func (set *spanSet) ancestors(s *span) []*span {
	var found []*span
	for at := s; at.parent != ""; {
		at = set.bySpanID[[2]string{at.trace, at.parent}]
		if at == nil || at == s || slices.Contains(found, at) {
			break
		}
		found = append(found, at)
	}
	return found
}

func eventOf(n *yaml.Node) spanEvent {
	e := spanEvent{attributes: plainAttributes(field(n, "attributes")), body: plainValue(field(n, "body"))}
	if !has(n, "attributes") && hasGenAIKey(n) {
		e.attributes = n
	}
	e.attributes.Line = n.Line
	e.name = cmp.Or(word(n, "eventname"), wordOf(textfile.Field(e.attributes, "event.name")), word(n, "name"))
	return e
}

// plainAttributes makes a mapping of OTLP's list of keys and values.
func plainAttributes(n *yaml.Node) *yaml.Node {
	if n = decoded(n); isMapping(n) {
		return n
	}
	plain := newMapping(0)
	for _, pair := range each(n) {
		if key, value := field(pair, "key"), plainValue(field(pair, "value")); key != nil && value != nil {
			plain.Line = key.Line
			plain.Content = append(plain.Content, key, value)
		}
	}
	return plain
}

// plainValue takes a value out of OTLP's wrapping, in which an empty object is null.
func plainValue(n *yaml.Node) *yaml.Node {
	if !isMapping(n) || len(n.Content) > 2 {
		return n
	}
	if len(n.Content) == 0 {
		return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null", Line: n.Line}
	}
	switch value := n.Content[1]; normaliseKey(n.Content[0].Value) {
	case "stringvalue", "boolvalue", "bytesvalue":
		return value
	case "intvalue", "doublevalue":
		return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!float", Line: value.Line, Value: value.Value}
	case "arrayvalue":
		list := newList(n.Line)
		for _, item := range each(field(value, "values")) {
			list.Content = append(list.Content, plainValue(item))
		}
		return list
	case "kvlistvalue":
		mapping := plainAttributes(field(value, "values"))
		mapping.Line = n.Line
		return mapping
	}
	return n
}

// timeOf gives a number that orders the times of one file, or 0.
func timeOf(n *yaml.Node) int64 {
	if isList(n) && len(n.Content) == 2 {
		// JavaScript's SDK has seconds and nanoseconds.
		return timeOf(n.Content[0])*int64(time.Second) + timeOf(n.Content[1])
	}
	text := wordOf(n)
	if number, err := strconv.ParseInt(text, 10, 64); err == nil {
		return number
	}
	for _, layout := range []string{time.RFC3339Nano, "2006-01-02T15:04:05"} {
		if t, err := time.Parse(layout, strings.Replace(text, " ", "T", 1)); err == nil {
			return t.UnixNano()
		}
	}
	return 0
}

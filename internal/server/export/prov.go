package export

import (
	"net/url"
	"strconv"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// gateType names the activity of judging an action. The action itself is an entity, a proposal with
// its verdict: it may never have run, and PROV lets only entities derive from each other.
const gateType provenance.NodeType = "Gate"

var provTypes = []provenance.NodeType{
	provenance.TypeUser, provenance.TypeAgent, provenance.TypeTool, provenance.TypeResource, provenance.TypeGiven,
	provenance.TypeMemory, provenance.TypeClaim, provenance.TypeAction, gateType,
}

// relation is a PROV relation, with the keys of its two ends.
type relation struct{ name, subject, object string }

var (
	derivation  = relation{name: "wasDerivedFrom", subject: "prov:generatedEntity", object: "prov:usedEntity"}
	attribution = relation{name: "wasAttributedTo", subject: "prov:entity", object: "prov:agent"}
	usage       = relation{name: "used", subject: "prov:activity", object: "prov:entity"}
	influence   = relation{name: "wasInfluencedBy", subject: "prov:influencee", object: "prov:influencer"}
)

type provRecord map[string]any

// writePROV passes over the graph once for each section, since PROV-JSON groups records by kind.
func writePROV(s *stream, x *memory.Export) {
	prefixes := map[string]string{"mapgraph": provenance.Namespace}
	for _, kind := range provTypes {
		prefixes[string(kind)] = string(provenance.Ref{Type: kind}.IRI(x.Space))
	}
	s.text(`{"prefix":`)
	s.json(prefixes)
	writePROVNodes(s, x)
	writePROVEdges(s, x)
	s.text("}\n")
}

func writePROVNodes(s *stream, x *memory.Export) {
	var actions []provenance.Ref
	var agents []memory.Node
	provSection(s, "entity", func(add func(string, provRecord)) {
		for n := range x.Nodes() {
			if isAgent(n.Ref) {
				agents = append(agents, n)
				continue
			}
			if n.Type == provenance.TypeAction {
				actions = append(actions, n.Ref)
			}
			add(qualifiedName(n.Ref), newPROVRecord(string(n.Type), nodeProperties(n)))
		}
	})
	provSection(s, "agent", func(add func(string, provRecord)) {
		for _, n := range agents {
			add(qualifiedName(n.Ref), newPROVRecord(string(n.Type), nodeProperties(n)))
		}
	})
	provSection(s, "activity", func(add func(string, provRecord)) {
		for _, action := range actions {
			add(qualifiedName(gateOf(action)), newPROVRecord(string(gateType), nil))
		}
	})
	provSection(s, "wasGeneratedBy", func(add func(string, provRecord)) {
		for i, action := range actions {
			add("_:g"+strconv.Itoa(i), provRecord{"prov:entity": qualifiedName(action), "prov:activity": qualifiedName(gateOf(action))})
		}
	})
}

func writePROVEdges(s *stream, x *memory.Export) {
	count := 0
	for _, section := range []relation{derivation, attribution, usage, influence} {
		provSection(s, section.name, func(add func(string, provRecord)) {
			for e := range x.Edges() {
				kind, subject, object := relate(e)
				if kind != section {
					continue
				}
				var scores properties
				scores.number("similarity", e.Similarity)
				scores.number("trust", e.Trust)
				scores.number("score", e.Score)
				record := newPROVRecord(string(e.Type), scores)
				record[kind.subject] = qualifiedName(subject)
				record[kind.object] = qualifiedName(object)
				count++
				add("_:e"+strconv.Itoa(count), record)
			}
		})
	}
}

// relate picks the narrowest relation that PROV allows between the ends of an edge.
func relate(e memory.Edge) (kind relation, subject, object provenance.Ref) {
	switch e.Type {
	case provenance.DerivedFrom, provenance.SummarizedFrom, provenance.CopiedFrom:
		return derivation, e.FromRef, e.ToRef
	case provenance.UsedForAction:
		return usage, gateOf(e.ToRef), e.FromRef
	case provenance.ReadBy, provenance.ForwardedTo, provenance.ReplacedBy:
		// In PROV a revision is a derivation, and a successor need not derive from what it replaces.
		return influence, e.ToRef, e.FromRef
	case provenance.WrittenBy, provenance.AuthorizedBy, provenance.ObservedFrom:
		if isAgent(e.ToRef) {
			return attribution, e.FromRef, e.ToRef
		}
	}
	return influence, e.FromRef, e.ToRef
}

func provSection(s *stream, name string, fill func(add func(id string, record provRecord))) {
	s.text(",\n\"", name, "\":{")
	separator := "\n"
	fill(func(id string, record provRecord) {
		s.text(separator, `"`, id, `":`)
		s.json(record)
		separator = ",\n"
	})
	s.text("}")
}

func newPROVRecord(kind string, facts properties) provRecord {
	record := provRecord{"prov:type": typedLiteral("mapgraph:"+kind, "QName")}
	for _, p := range facts {
		var value any = p.value
		if p.datatype != "" {
			value = typedLiteral(p.value, p.datatype)
		}
		key := "mapgraph:" + p.name
		switch earlier := record[key].(type) {
		case nil:
			record[key] = value
		case []any:
			record[key] = append(earlier, value)
		default:
			record[key] = []any{earlier, value}
		}
	}
	return record
}

func typedLiteral(value, datatype string) map[string]string {
	return map[string]string{"$": value, "type": "xsd:" + datatype}
}

func isAgent(ref provenance.Ref) bool {
	return ref.Type == provenance.TypeAgent || ref.Type == provenance.TypeUser || ref.Type == provenance.TypeTool
}

func gateOf(action provenance.Ref) provenance.Ref {
	return provenance.Ref{Type: gateType, Name: action.Name}
}

// qualifiedName expands to the store's IRI, except that PROV-N allows no "-" or "." at the start of
// a local name and no "." at its end.
func qualifiedName(ref provenance.Ref) string {
	local := url.QueryEscape(ref.Name)
	if rest, found := strings.CutPrefix(local, "-"); found {
		local = "%2D" + rest
	} else if rest, found := strings.CutPrefix(local, "."); found {
		local = "%2E" + rest
	}
	if rest, found := strings.CutSuffix(local, "."); found {
		local = rest + "%2E"
	}
	return string(ref.Type) + ":" + local
}

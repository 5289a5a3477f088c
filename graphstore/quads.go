package graphstore

import (
	"crypto/rand"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"math"
	"net/url"
	"strconv"
	"strings"

	"github.com/cayleygraph/quad"
)

// Namespace starts every IRI of ours.
const Namespace = "urn:mapgraph:"

// The log hangs on page nodes, so that it can be read from any revision by subject alone.
// Every literal starts with its revision.
const pageSize = 64

const (
	storeNode     = quad.IRI(Namespace + "store")
	formatLink    = quad.IRI(Namespace + "format")
	spaceLink     = quad.IRI(Namespace + "space")
	recordLink    = quad.IRI(Namespace + "record")
	textLink      = quad.IRI(Namespace + "text")
	vectorsLink   = quad.IRI(Namespace + "vectors")
	unscrubbedKey = quad.IRI(Namespace + "unscrubbed")
	restoringLink = quad.IRI(Namespace + "restoring")
	rdfType       = quad.IRI("http://www.w3.org/1999/02/22-rdf-syntax-ns#type")
)

// SpaceIRI is the label of a space's quads.
func SpaceIRI(space string) quad.IRI {
	return quad.IRI(Namespace + "space:" + url.QueryEscape(space))
}

// IRI names the node across spaces.
func (r Ref) IRI(space string) quad.IRI {
	return SpaceIRI(space) + quad.IRI(":"+string(r.Type)+":"+url.QueryEscape(r.Name))
}

// Quads returns the subgraph as it is stored.
func (s Subgraph) Quads(space string) []quad.Quad {
	label := SpaceIRI(space)
	quads := make([]quad.Quad, 0, len(s.Nodes)+len(s.Edges))
	for _, n := range s.Nodes {
		quads = append(quads, quad.Quad{Subject: n.IRI(space), Predicate: rdfType, Object: quad.IRI(Namespace + n.Type), Label: label})
	}
	for _, e := range s.Edges {
		quads = append(quads, quad.Quad{Subject: e.From.IRI(space), Predicate: quad.IRI(Namespace + e.Type), Object: e.To.IRI(space), Label: label})
	}
	return quads
}

func pageOf(rev uint64) uint64 { return (rev - 1) / pageSize }

func pageNode(space string, page uint64) quad.IRI {
	return SpaceIRI(space) + quad.IRI(":log:"+strconv.FormatUint(page, 10))
}

// literal is a string that hangs on a subject.
type literal struct {
	subject, link quad.IRI
	value         string
}

func (l literal) quad() quad.Quad {
	return quad.Quad{Subject: l.subject, Predicate: l.link, Object: quad.String(l.value)}
}

func logLiteral(space string, rev uint64, link quad.IRI, value string) literal {
	return literal{pageNode(space, pageOf(rev)), link, strconv.FormatUint(rev, 10) + " " + value}
}

// split returns the revision of a log literal, or 0 when it has none, and the rest.
func (l literal) split() (uint64, string) {
	number, rest, _ := strings.Cut(l.value, " ")
	rev, _ := strconv.ParseUint(number, 10, 64)
	return rev, rest
}

// Vectors are one model's embeddings of a record's text, one for each window. They are derived
// data, outside the hash chain.
type Vectors struct {
	Rev     uint64
	Model   string
	Windows [][]float32
}

// literal has a random word before the vectors: equal ones must not be one literal, which erasing either would remove.
func (v Vectors) literal(space string) literal {
	return logLiteral(space, v.Rev, vectorsLink, rand.Text()[:16]+" "+v.encode())
}

func (l literal) vectors() (Vectors, error) {
	rev, rest := l.split()
	_, encoded, _ := strings.Cut(rest, " ")
	return decodeVectors(rev, encoded)
}

func (v Vectors) encode() string {
	fields := []string{url.QueryEscape(v.Model)}
	for _, window := range v.Windows {
		raw := make([]byte, 0, 4*len(window))
		for _, x := range window {
			raw = binary.LittleEndian.AppendUint32(raw, math.Float32bits(x))
		}
		fields = append(fields, base64.StdEncoding.EncodeToString(raw))
	}
	return strings.Join(fields, " ")
}

func decodeVectors(rev uint64, encoded string) (Vectors, error) {
	fields := strings.Split(encoded, " ")
	model, err := url.QueryUnescape(fields[0])
	if err != nil {
		return Vectors{}, err
	}
	v := Vectors{Rev: rev, Model: model}
	for _, field := range fields[1:] {
		raw, err := base64.StdEncoding.DecodeString(field)
		if err != nil || len(raw)%4 != 0 {
			return Vectors{}, errors.New("not a vector")
		}
		window := make([]float32, len(raw)/4)
		for i := range window {
			window[i] = math.Float32frombits(binary.LittleEndian.Uint32(raw[4*i:]))
		}
		v.Windows = append(v.Windows, window)
	}
	return v, nil
}

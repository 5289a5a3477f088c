package bert

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/mapgraph-opa/mapgraph-opa/embedding/internal/kernel"
)

// Pooling makes one vector of a sequence's final states, which lie end to end.
type Pooling func(states []float32, hidden int) []float32

// MeanPooling averages the states of all tokens.
func MeanPooling(states []float32, hidden int) []float32 {
	mean := make([]float32, hidden)
	share := float32(hidden) / float32(len(states))
	for state := range slices.Chunk(states, hidden) {
		for i, x := range state {
			mean[i] += x * share
		}
	}
	return mean
}

// FirstTokenPooling takes the state of [CLS].
func FirstTokenPooling(states []float32, hidden int) []float32 {
	return slices.Clone(states[:hidden])
}

// pass holds the buffers of one forward pass. Each has a row for every token.
type pass struct {
	state, query, key, value, attended, update, expanded []float32

	head headBuffers
}

// headBuffers is scratch space for one attention head.
type headBuffers struct {
	keys, values   kernel.Matrix
	scores, output []float32
}

var passes = sync.Pool{New: func() any { return new(pass) }}

// Encode returns a vector for each sequence made by Sequence. The sequences
// share the matrix products but have no effect on each other's results.
// It uses one core: a short text's steps are so brief that handing them to other goroutines slows it down.
func (m *Model) Encode(ctx context.Context, sequences [][]int32, pool Pooling) ([][]float32, error) {
	p := passes.Get().(*pass)
	defer passes.Put(p)
	tokens := 0
	for _, sequence := range sequences {
		tokens += len(sequence)
	}
	for _, buffer := range []*[]float32{&p.state, &p.query, &p.key, &p.value, &p.attended, &p.update} {
		*buffer = resized(*buffer, tokens*m.Hidden)
	}

	m.embedTokens(p, sequences)
	for i := range m.layers {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		m.applyLayer(p, &m.layers[i], sequences, tokens)
	}

	vectors := make([][]float32, len(sequences))
	states := p.state
	for i, sequence := range sequences {
		size := len(sequence) * m.Hidden
		vectors[i] = pool(states[:size], m.Hidden)
		states = states[size:]
	}
	return vectors, nil
}

func (m *Model) embedTokens(p *pass, sequences [][]int32) {
	states := p.state
	for _, sequence := range sequences {
		for position, token := range sequence {
			state := states[:m.Hidden]
			word := m.words[int(token)*m.Hidden:]
			for i := range state {
				state[i] = word[i] + m.segments[i]
			}
			m.inputNorm.addAndNormalise(state, m.positions[position*m.Hidden:])
			states = states[m.Hidden:]
		}
	}
}

func (m *Model) applyLayer(p *pass, l *layer, sequences [][]int32, tokens int) {
	l.query.Multiply(p.query, p.state, tokens, m.Hidden)
	l.key.Multiply(p.key, p.state, tokens, m.Hidden)
	l.value.Multiply(p.value, p.state, tokens, m.Hidden)
	first := 0
	for _, sequence := range sequences {
		for head := range m.Heads {
			m.attend(p, first*m.Hidden+head*(m.Hidden/m.Heads), len(sequence))
		}
		first += len(sequence)
	}
	l.attended.Multiply(p.update, p.attended, tokens, m.Hidden)
	l.attentionNorm.addAndNormalise(p.state, p.update)

	stride := l.expand.Stride()
	p.expanded = resized(p.expanded, tokens*stride)
	l.expand.Multiply(p.expanded, p.state, tokens, m.Hidden)
	kernel.GELU(p.expanded)
	l.contract.Multiply(p.update, p.expanded, tokens, stride)
	l.outputNorm.addAndNormalise(p.state, p.update)
}

// attend runs one head over one sequence, whose values for it start at offset.
func (m *Model) attend(p *pass, offset, tokens int) {
	head, size := &p.head, m.Hidden/m.Heads
	head.keys.Pack(p.key[offset:], size, tokens, 1, m.Hidden, nil)
	head.values.Pack(p.value[offset:], tokens, size, m.Hidden, 1, nil)
	scoreStride := head.keys.Stride()
	outputStride := head.values.Stride()
	head.scores = resized(head.scores, tokens*scoreStride)
	head.output = resized(head.output, tokens*outputStride)

	head.keys.Multiply(head.scores, p.query[offset:], tokens, m.Hidden)
	scale := float32(1 / math.Sqrt(float64(size)))
	for token := range tokens {
		softmax(head.scores[token*scoreStride:][:tokens], scale)
	}
	head.values.Multiply(head.output, head.scores, tokens, scoreStride)
	for token := range tokens {
		copy(p.attended[offset+token*m.Hidden:][:size], head.output[token*outputStride:])
	}
}

func resized(buffer []float32, n int) []float32 { return slices.Grow(buffer[:0], n)[:n] }

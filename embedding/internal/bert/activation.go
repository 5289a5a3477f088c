package bert

import (
	"math"
	"slices"
	"sync"
)

type layerNorm struct {
	gain, bias []float32
	epsilon    float64
}

// addAndNormalise adds update to states, and normalises each token's state.
func (n layerNorm) addAndNormalise(states, update []float32) {
	for state := range slices.Chunk(states, len(n.gain)) {
		var sum, squares float64
		for i, delta := range update[:len(state)] {
			x := state[i] + delta
			state[i] = x
			sum += float64(x)
			squares += float64(x) * float64(x)
		}
		update = update[len(state):]
		mean := sum / float64(len(state))
		variance := max(squares/float64(len(state))-mean*mean, 0)
		centre := float32(mean)
		scale := float32(1 / math.Sqrt(variance+n.epsilon))
		gain := n.gain[:len(state)]
		bias := n.bias[:len(state)]
		for i, x := range state {
			state[i] = (x-centre)*scale*gain[i] + bias[i]
		}
	}
}

// lookupTable holds a function on [0, tableEnd) as short straight pieces, good to a few
// parts in a million. Calls of math.Exp would be a large share of a long
// text's cost.
type lookupTable [tableEnd * piecesPerUnit]struct{ value, rise float32 }

const (
	tableEnd      = 16
	piecesPerUnit = 256
)

func tabulate(f func(float64) float64) func() *lookupTable {
	return sync.OnceValue(func() *lookupTable {
		c := new(lookupTable)
		for i := range c {
			from := f(float64(i) / piecesPerUnit)
			to := f(float64(i+1) / piecesPerUnit)
			c[i].value = float32(from)
			c[i].rise = float32(to - from)
		}
		return c
	})
}

// at reads the table at x ≥ 0. Past its end it is 0, as decay nearly is.
func (c *lookupTable) at(x float32) float32 {
	if !(x < tableEnd) {
		return 0
	}
	x *= piecesPerUnit
	i := int32(x)
	piece := c[uint32(i)%uint32(len(c))]
	return piece.value + piece.rise*(x-float32(i))
}

var decay = tabulate(func(x float64) float64 { return math.Exp(-x) })

// softmax replaces scores with the softmax of scale × scores.
func softmax(scores []float32, scale float32) {
	highest := scores[0]
	exp := decay()
	for _, x := range scores {
		if x > highest {
			highest = x
		}
	}
	var sum float32
	for i, x := range scores {
		weight := exp.at((highest - x) * scale)
		scores[i] = weight
		sum += weight
	}
	share := 1 / sum
	for i := range scores {
		scores[i] *= share
	}
}

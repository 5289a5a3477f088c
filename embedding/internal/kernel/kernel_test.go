package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomFloats(n int) []float32 {
	values := make([]float32, n)
	for i := range values {
		values[i] = rand.Float32() - 0.5
	}
	return values
}

func near(a, b float32) bool { return math.Abs(float64(a-b)) < 1e-4 }

func TestDotMatchesPortable(t *testing.T) {
	forEachInstructionSet(t, func(t *testing.T) {
		for _, n := range []int{0, 1, 31, 32, 33, 384, 1000} {
			a, b := randomFloats(n), randomFloats(n)
			if got, want := Dot(a, b), dotPortable(a, b); !near(got, want) {
				t.Errorf("length %d: got %v, want %v", n, got, want)
			}
		}
	})
}

func TestDotCodesMatchesTheDefinition(t *testing.T) {
	forEachInstructionSet(t, func(t *testing.T) {
		for _, n := range []int{Lanes, 384} {
			query, codes := make([]int16, n), make([]int8, 20*n)
			for i := range codes {
				codes[i], query[i%n] = int8(rand.Uint32()), int16(rand.Uint32())
			}
			ids := []int32{19, 0, 3, 3, 7, 8, 9, 10, 12, 15, 18, 19}
			got, want := make([]int32, len(ids)), make([]int32, len(ids))
			for i, id := range ids {
				for j, q := range query {
					want[i] += int32(q) * int32(codes[int(id)*n+j])
				}
			}
			if DotCodes(got, query, codes, ids); !slices.Equal(got, want) {
				t.Errorf("length %d: got %v, want %v", n, got, want)
			}
		}
	})
}

func TestMultiplyMatchesTheDefinition(t *testing.T) {
	forEachInstructionSet(t, func(t *testing.T) {
		var m Matrix // reused, as attention does
		for _, size := range [][3]int{{102, 384, 64}, {6, 1, 1}, {12, 13, 45}} {
			rows, depth, width := size[0], size[1], size[2]
			inStride := depth + 3
			in, weights, bias := randomFloats(rows*inStride), randomFloats(width*depth), randomFloats(width)
			m.Pack(weights, depth, width, 1, depth, bias)
			out := randomFloats(rows * m.Stride())
			m.Multiply(out, in, rows, inStride)
			for i, got := range out {
				var want float32
				row, column := i/m.Stride(), i%m.Stride()
				if column < width {
					want = bias[column] + dotPortable(in[row*inStride:][:depth], weights[column*depth:][:depth])
				}
				if !near(got, want) {
					t.Fatalf("size %v, at (%d, %d): got %v, want %v", size, row, column, got, want)
				}
			}
		}
	})
}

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

func TestDotSplitMatchesTheDefinition(t *testing.T) {
	forEachInstructionSet(t, func(t *testing.T) {
		for _, n := range []int{0, 1, 31, 32, 33, 384, 1000} {
			a, coarse, fine := randomFloats(n), make([]int8, n), make([]int8, n)
			var want float64
			for i, x := range a {
				coarse[i], fine[i] = int8(rand.Uint32()), int8(rand.Uint32())
				want += float64(x) * (256*float64(coarse[i]) + float64(fine[i]))
			}
			if got := DotSplit(a, coarse, fine); math.Abs(float64(got)-want) > 1 {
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

func TestGELUMatchesTheDefinition(t *testing.T) {
	forEachInstructionSet(t, func(t *testing.T) {
		inputs := []float32{0, 1e-20, 1e30, -1e30}
		for x := float32(-40); x < 40 || len(inputs)%Lanes != 0; x += 0.0037 {
			inputs = append(inputs, x)
		}
		got := slices.Clone(inputs)
		GELU(got)
		for i, input := range inputs {
			x := float64(input)
			if want := x * (1 + math.Erf(x/math.Sqrt2)) / 2; !(math.Abs(float64(got[i])-want) < 2e-6) {
				t.Fatalf("at %v: got %v, want %v", x, got[i], want)
			}
		}
	})
}

func TestMultiplyMatchesTheDefinition(t *testing.T) {
	forEachInstructionSet(t, func(t *testing.T) {
		var m Matrix // reused, as attention does
		for _, size := range [][3]int{{121, 384, 64}, {1, 5, 33}, {2, 7, 32}, {3, 2, 9}, {4, 3, 70}, {5, 9, 1}, {6, 1, 1}, {13, 13, 45}} {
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
					want = bias[column]
					for j, weight := range weights[column*depth:][:depth] {
						want += in[row*inStride+j] * weight
					}
				}
				if !near(got, want) {
					t.Fatalf("size %v, at (%d, %d): got %v, want %v", size, row, column, got, want)
				}
			}
		}
	})
}

func TestMultiplyGivesEachRowTheSameInAnyBatch(t *testing.T) {
	forEachInstructionSet(t, func(t *testing.T) {
		const mostRows, depth, width = 14, 20, 3 * Lanes
		var m Matrix
		m.Pack(randomFloats(depth*width), depth, width, width, 1, randomFloats(width))
		in, whole := randomFloats(mostRows*depth), make([]float32, mostRows*width)
		m.Multiply(whole, in, mostRows, depth)
		for rows := range mostRows {
			got := randomFloats(len(whole))
			want := slices.Clone(got)
			copy(want, whole[:rows*width])
			if m.Multiply(got, in, rows, depth); !slices.Equal(got, want) {
				t.Errorf("%d rows: their values differ, or later rows were written", rows)
			}
		}
	})
}

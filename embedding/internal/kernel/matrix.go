package kernel

import "slices"

// tileRows is the most rows that one step of Multiply computes.
const tileRows = 6

// Matrix is the right-hand side of a product, with a bias for each column. It
// is packed in panels of Lanes columns, so that Multiply reads it in order.
type Matrix struct {
	depth  int
	panels []float32 // by panel, then depth, then column
	bias   []float32
}

// Pack sets the matrix to depth rows of width columns, reusing its storage.
// The element (i, j) is source[i*rowStep+j*columnStep]. A nil bias means zero.
func (m *Matrix) Pack(source []float32, depth, width, rowStep, columnStep int, bias []float32) {
	padded := RoundUp(width, Lanes)
	m.depth = depth
	m.panels = slices.Grow(m.panels[:0], depth*padded)[:depth*padded]
	m.bias = slices.Grow(m.bias[:0], padded)[:padded]
	clear(m.bias[copy(m.bias, bias):])
	for first := 0; first < width; first += Lanes {
		columns := min(Lanes, width-first)
		for i := range depth {
			line := m.panels[first*depth+i*Lanes:][:Lanes]
			at := i*rowStep + first*columnStep
			for j := range line[:columns] {
				line[j] = source[at]
				at += columnStep
			}
			clear(line[columns:])
		}
	}
}

// Stride is the width rounded up to whole panels: the length of a product's row.
func (m *Matrix) Stride() int { return len(m.bias) }

// Multiply sets out to in × m + bias. The rows of in start inStride apart, and
// those of out Stride() apart. A row's values do not depend on which other rows are computed with it.
func (m *Matrix) Multiply(out, in []float32, rows, inStride int) {
	// A block of input rows stays in the cache while every panel passes by.
	const blockRows = 20 * tileRows
	stride, size, panels := m.Stride(), m.depth*Lanes, m.Stride()/Lanes
	for block := 0; block < rows; block += blockRows {
		end := min(block+blockRows, rows)
		tiles := RoundUp(end-block, tileRows) / tileRows
		share := size / tiles
		for p := range panels {
			panel, bias := m.panels[p*size:][:size], m.bias[p*Lanes:][:Lanes]
			// Each tile fetches its share of the next panel, so that memory is read while sums are made.
			ahead := m.panels[min(p+1, panels-1)*size:][:size]
			for row, left := block, tiles; left > 0; left-- {
				// The rows are dealt out evenly, since a tile of few rows leaves the processor waiting.
				n := (end - row) / left
				tile(out[row*stride+p*Lanes:][:(n-1)*stride+Lanes], stride,
					in[row*inStride:][:(n-1)*inStride+m.depth], inStride, n, panel, bias, ahead[:share])
				row, ahead = row+n, ahead[share:]
			}
		}
	}
}

// tilePortable multiplies rows by one panel, two rows by four columns
// at a time, so that the sums stay in registers. An odd last row pairs with itself.
func tilePortable(out []float32, outStride int, in []float32, inStride, rows int, panel, bias []float32) {
	depth := len(panel) / Lanes
	for row := 0; row < rows; row += 2 {
		second := min(row+1, rows-1)
		upper := in[row*inStride:][:depth]
		lower := in[second*inStride:][:depth]
		for column := 0; column < Lanes; column += 4 {
			u0, u1, u2, u3 := bias[column], bias[column+1], bias[column+2], bias[column+3]
			l0, l1, l2, l3 := u0, u1, u2, u3
			for i, u := range upper {
				l := lower[i]
				w := (*[4]float32)(panel[i*Lanes+column:])
				u0, u1, u2, u3 = u0+u*w[0], u1+u*w[1], u2+u*w[2], u3+u*w[3]
				l0, l1, l2, l3 = l0+l*w[0], l1+l*w[1], l2+l*w[2], l3+l*w[3]
			}
			*(*[4]float32)(out[row*outStride+column:]) = [4]float32{u0, u1, u2, u3}
			*(*[4]float32)(out[second*outStride+column:]) = [4]float32{l0, l1, l2, l3}
		}
	}
}

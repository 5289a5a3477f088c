//go:build !purego

package kernel

// dotSplit only rescores a few rows of a search, so it needs no assembly.
func dotSplit(a []float32, coarse, fine []int8) float32 { return dotSplitPortable(a, coarse, fine) }

func gelu(values []float32) { geluPortable(values) }

func tile(out []float32, outStride int, in []float32, inStride, rows int, panel, bias, _ []float32) {
	halfTileNEON(out, outStride, in, inStride, rows, panel, bias)
	halfTileNEON(out[Lanes/2:], outStride, in, inStride, rows, panel[Lanes/2:], bias[Lanes/2:])
}

//go:noescape
func dotCodes(out []int32, query []int16, codes []int8, ids []int32)

//go:noescape
func halfTileNEON(out []float32, outStride int, in []float32, inStride, rows int, panel, bias []float32)

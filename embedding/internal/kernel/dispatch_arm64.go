//go:build !purego

package kernel

// dot only rescores a few rows of a search, so it needs no assembly.
func dot(a, b []float32) float32 { return dotPortable(a, b) }

func tile(out []float32, outStride int, in []float32, inStride int, panel, bias []float32) {
	halfTileNEON(out, outStride, in, inStride, panel, bias)
	halfTileNEON(out[Lanes/2:], outStride, in, inStride, panel[Lanes/2:], bias[Lanes/2:])
}

//go:noescape
func dotCodes(out []int32, query []int16, codes []int8, ids []int32)

//go:noescape
func halfTileNEON(out []float32, outStride int, in []float32, inStride int, panel, bias []float32)

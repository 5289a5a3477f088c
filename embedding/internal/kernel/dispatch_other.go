//go:build (!amd64 && !arm64) || purego

package kernel

func dotSplit(a []float32, coarse, fine []int8) float32 { return dotSplitPortable(a, coarse, fine) }

func dotCodes(out []int32, query []int16, codes []int8, ids []int32) {
	dotCodesPortable(out, query, codes, ids)
}

func gelu(values []float32) { geluPortable(values) }

func tile(out []float32, outStride int, in []float32, inStride, rows int, panel, bias, _ []float32) {
	tilePortable(out, outStride, in, inStride, rows, panel, bias)
}

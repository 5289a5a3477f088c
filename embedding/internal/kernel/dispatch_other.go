//go:build (!amd64 && !arm64) || purego

package kernel

func dot(a, b []float32) float32 { return dotPortable(a, b) }

func dotCodes(out []int32, query []int16, codes []int8, ids []int32) {
	dotCodesPortable(out, query, codes, ids)
}

func tile(out []float32, outStride int, in []float32, inStride int, panel, bias []float32) {
	tilePortable(out, outStride, in, inStride, panel, bias)
}

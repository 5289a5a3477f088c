//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

var (
	useAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	useAVX512 = cpu.X86.HasAVX512F
)

func dot(a, b []float32) float32 {
	if useAVX2 {
		return dotAVX2(a, b)
	}
	return dotPortable(a, b)
}

func dotCodes(out []int32, query []int16, codes []int8, ids []int32) {
	if useAVX2 {
		dotCodesAVX2(out, query, codes, ids)
	} else {
		dotCodesPortable(out, query, codes, ids)
	}
}

func tile(out []float32, outStride int, in []float32, inStride int, panel, bias []float32) {
	switch {
	case useAVX512:
		tileAVX512(out, outStride, in, inStride, panel, bias)
	case useAVX2:
		halfTileAVX2(out, outStride, in, inStride, panel, bias)
		halfTileAVX2(out[Lanes/2:], outStride, in, inStride, panel[Lanes/2:], bias[Lanes/2:])
	default:
		tilePortable(out, outStride, in, inStride, panel, bias)
	}
}

//go:noescape
func dotAVX2(a, b []float32) float32

//go:noescape
func dotCodesAVX2(out []int32, query []int16, codes []int8, ids []int32)

//go:noescape
func tileAVX512(out []float32, outStride int, in []float32, inStride int, panel, bias []float32)

//go:noescape
func halfTileAVX2(out []float32, outStride int, in []float32, inStride int, panel, bias []float32)

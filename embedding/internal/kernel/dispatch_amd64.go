//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

var (
	useAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	useAVX512 = cpu.X86.HasAVX512F
)

func dotSplit(a []float32, coarse, fine []int8) float32 {
	if useAVX2 {
		return dotSplitAVX2(a, coarse, fine)
	}
	return dotSplitPortable(a, coarse, fine)
}

func dotCodes(out []int32, query []int16, codes []int8, ids []int32) {
	if useAVX2 {
		dotCodesAVX2(out, query, codes, ids)
	} else {
		dotCodesPortable(out, query, codes, ids)
	}
}

func gelu(values []float32) {
	if useAVX2 {
		geluAVX2(values)
	} else {
		geluPortable(values)
	}
}

func tile(out []float32, outStride int, in []float32, inStride, rows int, panel, bias, ahead []float32) {
	switch {
	case useAVX512:
		tileAVX512(out, outStride, in, inStride, rows, panel, bias, ahead)
	case useAVX2:
		halfTileAVX2(out, outStride, in, inStride, rows, panel, bias, ahead[:len(ahead)/2])
		halfTileAVX2(out[Lanes/2:], outStride, in, inStride, rows, panel[Lanes/2:], bias[Lanes/2:], ahead[len(ahead)/2:])
	default:
		tilePortable(out, outStride, in, inStride, rows, panel, bias)
	}
}

//go:noescape
func dotSplitAVX2(a []float32, coarse, fine []int8) float32

//go:noescape
func dotCodesAVX2(out []int32, query []int16, codes []int8, ids []int32)

//go:noescape
func geluAVX2(values []float32)

//go:noescape
func tileAVX512(out []float32, outStride int, in []float32, inStride, rows int, panel, bias, ahead []float32)

//go:noescape
func halfTileAVX2(out []float32, outStride int, in []float32, inStride, rows int, panel, bias, ahead []float32)

//go:build !purego

#include "textflag.h"

// JOIN adds eight values of a, each times 256 × coarse + fine, to sums.
#define JOIN(at, sums) \
	VPMOVSXBD   at(DI), Y4; \
	VPMOVSXBD   at(DX), Y5; \
	VPSLLD      $8, Y4, Y4; \
	VPADDD      Y5, Y4, Y4; \
	VCVTDQ2PS   Y4, Y4; \
	VFMADD231PS (4*at)(SI), Y4, sums

// func dotSplitAVX2(a []float32, coarse, fine []int8) float32
TEXT ·dotSplitAVX2(SB), NOSPLIT, $0-76
	MOVQ   a_base+0(FP), SI
	MOVQ   a_len+8(FP), CX
	MOVQ   coarse_base+24(FP), DI
	MOVQ   fine_base+48(FP), DX
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3

step:
	JOIN(0, Y0)
	JOIN(8, Y1)
	JOIN(16, Y2)
	JOIN(24, Y3)
	ADDQ $128, SI
	ADDQ $32, DI
	ADDQ $32, DX
	SUBQ $32, CX
	JG   step

	VADDPS       Y1, Y0, Y0
	VADDPS       Y3, Y2, Y2
	VADDPS       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPS       X1, X0, X0
	VHADDPS      X0, X0, X0
	VHADDPS      X0, X0, X0
	VZEROUPPER
	MOVSS        X0, ret+72(FP)
	RET

// func dotCodesAVX2(out []int32, query []int16, codes []int8, ids []int32)
TEXT ·dotCodesAVX2(SB), NOSPLIT, $0-96
	MOVQ out_base+0(FP), DI
	MOVQ query_base+24(FP), SI
	MOVQ query_len+32(FP), CX
	MOVQ codes_base+48(FP), R8
	MOVQ ids_base+72(FP), R9
	MOVQ ids_len+80(FP), R10
	XORQ BX, BX

vector:
	MOVLQSX (R9)(BX*4), R11
	IMULQ   CX, R11
	ADDQ    R8, R11

	// R12 is the vector eight ids ahead, or else this one. It is prefetched,
	// since the processor cannot foresee which vectors are skipped.
	LEAQ    8(BX), R12
	CMPQ    R12, R10
	CMOVQGE BX, R12
	MOVLQSX (R9)(R12*4), R12
	IMULQ   CX, R12
	ADDQ    R8, R12

	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1
	XORQ  AX, AX

step:
	PREFETCHT0 (R12)(AX*1)
	VPMOVSXBW  (R11)(AX*1), Y2
	VPMOVSXBW  16(R11)(AX*1), Y3
	VPMADDWD   (SI)(AX*2), Y2, Y2
	VPMADDWD   32(SI)(AX*2), Y3, Y3
	VPADDD     Y2, Y0, Y0
	VPADDD     Y3, Y1, Y1
	ADDQ       $32, AX
	CMPQ       AX, CX
	JL         step

	VPADDD       Y1, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPADDD       X1, X0, X0
	VPSHUFD      $0x4e, X0, X1
	VPADDD       X1, X0, X0
	VPSHUFD      $0xb1, X0, X1
	VPADDD       X1, X0, X0
	VMOVD        X0, (DI)(BX*4)
	INCQ         BX
	CMPQ         BX, R10
	JL           vector

	VZEROUPPER
	RET

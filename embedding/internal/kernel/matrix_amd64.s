//go:build !purego

#include "textflag.h"

// Both routines keep six rows of sums in two registers each, and step down a
// panel one line at a time. SI and R9 point into input rows 0 and 3. AVX2's
// registers span half of a line, so it takes two calls to cover a panel.

// START sets a row's sums to the bias. A register has width bytes.
#define START(width, left, right) \
	VMOVUPS (AX), left; \
	VMOVUPS width(AX), right

// ROW adds one input value times the panel's line to a row's sums.
#define ROW(input, spread, lineLeft, lineRight, left, right) \
	VBROADCASTSS input, spread; \
	VFMADD231PS  lineLeft, spread, left; \
	VFMADD231PS  lineRight, spread, right

// STORE writes a row's sums, and moves on to the next row.
#define STORE(width, left, right) \
	VMOVUPS left, (DI); \
	VMOVUPS right, width(DI); \
	ADDQ    R8, DI

// func tileAVX512(out []float32, outStride int, in []float32, inStride int, panel, bias []float32)
TEXT ·tileAVX512(SB), NOSPLIT, $0-112
	MOVQ out_base+0(FP), DI
	MOVQ outStride+24(FP), R8
	MOVQ in_base+32(FP), SI
	MOVQ inStride+56(FP), DX
	MOVQ panel_base+64(FP), BX
	MOVQ panel_len+72(FP), CX
	MOVQ bias_base+88(FP), AX
	SHLQ $2, R8
	SHLQ $2, DX
	LEAQ (SI)(DX*2), R9
	ADDQ DX, R9
	START(64, Z0, Z1)
	START(64, Z2, Z3)
	START(64, Z4, Z5)
	START(64, Z6, Z7)
	START(64, Z8, Z9)
	START(64, Z10, Z11)

step:
	PREFETCHT0 4096(BX)
	PREFETCHT0 4160(BX)
	VMOVUPS    (BX), Z12
	VMOVUPS    64(BX), Z13
	ROW((SI), Z14, Z12, Z13, Z0, Z1)
	ROW((SI)(DX*1), Z14, Z12, Z13, Z2, Z3)
	ROW((SI)(DX*2), Z14, Z12, Z13, Z4, Z5)
	ROW((R9), Z14, Z12, Z13, Z6, Z7)
	ROW((R9)(DX*1), Z14, Z12, Z13, Z8, Z9)
	ROW((R9)(DX*2), Z14, Z12, Z13, Z10, Z11)
	ADDQ       $128, BX
	ADDQ       $4, SI
	ADDQ       $4, R9
	SUBQ       $32, CX
	JG         step

	STORE(64, Z0, Z1)
	STORE(64, Z2, Z3)
	STORE(64, Z4, Z5)
	STORE(64, Z6, Z7)
	STORE(64, Z8, Z9)
	STORE(64, Z10, Z11)
	VZEROUPPER
	RET

// func halfTileAVX2(out []float32, outStride int, in []float32, inStride int, panel, bias []float32)
TEXT ·halfTileAVX2(SB), NOSPLIT, $0-112
	MOVQ out_base+0(FP), DI
	MOVQ outStride+24(FP), R8
	MOVQ in_base+32(FP), SI
	MOVQ inStride+56(FP), DX
	MOVQ panel_base+64(FP), BX
	MOVQ panel_len+72(FP), CX
	MOVQ bias_base+88(FP), AX
	SHLQ $2, R8
	SHLQ $2, DX
	LEAQ (SI)(DX*2), R9
	ADDQ DX, R9
	START(32, Y0, Y1)
	START(32, Y2, Y3)
	START(32, Y4, Y5)
	START(32, Y6, Y7)
	START(32, Y8, Y9)
	START(32, Y10, Y11)

step:
	PREFETCHT0 4096(BX)
	PREFETCHT1 4160(BX)
	VMOVUPS    (BX), Y12
	VMOVUPS    32(BX), Y13
	ROW((SI), Y14, Y12, Y13, Y0, Y1)
	ROW((SI)(DX*1), Y14, Y12, Y13, Y2, Y3)
	ROW((SI)(DX*2), Y14, Y12, Y13, Y4, Y5)
	ROW((R9), Y14, Y12, Y13, Y6, Y7)
	ROW((R9)(DX*1), Y14, Y12, Y13, Y8, Y9)
	ROW((R9)(DX*2), Y14, Y12, Y13, Y10, Y11)
	ADDQ       $128, BX
	ADDQ       $4, SI
	ADDQ       $4, R9
	SUBQ       $32, CX
	JG         step

	STORE(32, Y0, Y1)
	STORE(32, Y2, Y3)
	STORE(32, Y4, Y5)
	STORE(32, Y6, Y7)
	STORE(32, Y8, Y9)
	STORE(32, Y10, Y11)
	VZEROUPPER
	RET

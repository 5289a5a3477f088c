//go:build !purego

#include "textflag.h"

// Go's assembler lacks these signed widening instructions. The arguments are
// register numbers; the forms ending in 2 take the upper halves.
#define SXTL(n, d) WORD $(0x0f08a400 | n<<5 | d)
#define SXTL2(n, d) WORD $(0x4f08a400 | n<<5 | d)
#define SMLAL(m, n, d) WORD $(0x0e608000 | m<<16 | n<<5 | d)
#define SMLAL2(m, n, d) WORD $(0x4e608000 | m<<16 | n<<5 | d)

// func dotCodes(out []int32, query []int16, codes []int8, ids []int32)
TEXT ·dotCodes(SB), NOSPLIT, $0-96
	MOVD out_base+0(FP), R0
	MOVD query_len+32(FP), R1
	MOVD codes_base+48(FP), R2
	MOVD ids_base+72(FP), R3
	MOVD ids_len+80(FP), R4

vector:
	MOVW.P 4(R3), R5
	MUL    R1, R5
	ADD    R2, R5
	MOVD   query_base+24(FP), R6
	MOVD   R1, R7
	VMOVI  $0, V0.B16
	VMOVI  $0, V1.B16
	VMOVI  $0, V2.B16
	VMOVI  $0, V3.B16

step:
	VLD1.P 16(R5), [V4.B16]
	VLD1.P 32(R6), [V16.H8, V17.H8]
	SXTL(4, 5)
	SXTL2(4, 6)
	SMLAL(16, 5, 0)
	SMLAL2(16, 5, 1)
	SMLAL(17, 6, 2)
	SMLAL2(17, 6, 3)
	SUBS   $16, R7
	BGT    step

	VADD   V1.S4, V0.S4, V0.S4
	VADD   V3.S4, V2.S4, V2.S4
	VADD   V2.S4, V0.S4, V0.S4
	VADDV  V0.S4, V0
	VMOV   V0.S[0], R5
	MOVW.P R5, 4(R0)
	SUBS   $1, R4
	BGT    vector
	RET

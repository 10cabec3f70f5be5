//go:build !purego

// Twins of the loops in weights.go.

#include "go_asm.h"
#include "textflag.h"
#include "twins_amd64.h"

TEXT ·scaleTwin(SB), NOSPLIT, $0-64
	MOVQ weights_base+0(FP), SI
	MOVQ weights_len+8(FP), DX
	MOVQ scaled_base+24(FP), DI
	VBROADCASTSD unit+48(FP), Y14
	MOVL $const_signBit, AX
	SPLAT_AX(Y13)
	GROUPS_OF(4)

group:
	VMOVDQU (SI)(CX*8), Y0
	VMULPD Y14, Y0, Y1
	VCVTPD2DQY Y1, X1 // to the nearest, or to -2^31 if out of range
	VPCMPEQD X13, X1, X3
	VPTEST X3, X3
	JNZ stop
	VCVTDQ2PD X1, Y2
	VDIVPD Y14, Y2, Y2
	VPXOR Y0, Y2, Y2
	VPTEST Y2, Y2
	JNZ stop
	VPXOR X13, X1, X1
	VMOVDQU X1, (DI)(CX*4)
	NEXT(4)

stop:
	VZEROUPPER
	MOVQ CX, done+56(FP)
	RET

TEXT ·unscaleTwin(SB), NOSPLIT, $0-64
	MOVQ scaled_base+0(FP), SI
	MOVQ scaled_len+8(FP), DX
	MOVQ out_base+24(FP), DI
	VBROADCASTSD unit+48(FP), Y14
	MOVL $const_signBit, AX
	SPLAT_AX(Y13)
	GROUPS_OF(4)

group:
	VPXOR (SI)(CX*4), X13, X0
	VCVTDQ2PD X0, Y0
	VDIVPD Y14, Y0, Y0
	VMOVDQU Y0, (DI)(CX*8)
	NEXT(4)
	VZEROUPPER
	MOVQ CX, done+56(FP)
	RET

// Comparisons that a NaN satisfies.
#define NOT_AT_LEAST $0x19
#define NOT_AT_MOST $0x16

TEXT ·usableTwin(SB), NOSPLIT, $0-96
	MOVQ weights_base+0(FP), SI
	MOVQ weights_len+8(FP), DX
	MOVQ us_base+24(FP), R8
	MOVQ vs_base+48(FP), R9
	VBROADCASTSD lightest+72(FP), Y14
	VBROADCASTSD heaviest+80(FP), Y13
	GROUPS_OF(8)

group:
	VMOVDQU (R8)(CX*4), Y0
	VPCMPEQD (R9)(CX*4), Y0, Y0
	VMOVDQU (SI)(CX*8), Y1
	VMOVDQU 32(SI)(CX*8), Y2
	VCMPPD NOT_AT_LEAST, Y14, Y1, Y3
	VCMPPD NOT_AT_LEAST, Y14, Y2, Y4
	VCMPPD NOT_AT_MOST, Y13, Y1, Y1
	VCMPPD NOT_AT_MOST, Y13, Y2, Y2
	VPOR Y3, Y1, Y1
	VPOR Y4, Y2, Y2
	VPOR Y1, Y0, Y0
	VPOR Y2, Y0, Y0
	VPTEST Y0, Y0
	JNZ stop
	NEXT(8)

stop:
	VZEROUPPER
	MOVQ CX, done+88(FP)
	RET

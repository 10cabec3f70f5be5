//go:build !purego

// Twins of the loops in bytes.go.

#include "textflag.h"
#include "twins_amd64.h"

TEXT ·unpackTwin(SB), NOSPLIT, $0-80
	MOVQ out_base+0(FP), DI
	MOVQ out_len+8(FP), DX
	MOVQ in_base+24(FP), SI
	MOVQ width+48(FP), BX
	MOVQ shuffle+64(FP), AX
	VBROADCASTI128 (AX), Y14
	MOVL base+56(FP), AX
	SPLAT_AX(Y13)
	GROUPS_OF(8)

group:
	VMOVDQU (SI), X0
	VINSERTI128 $1, (SI)(BX*4), Y0, Y0
	VPSHUFB Y14, Y0, Y0
	VPADDD Y13, Y0, Y0
	VMOVDQU Y0, (DI)(CX*4)
	LEAQ (SI)(BX*8), SI
	NEXT(8)
	VZEROUPPER
	MOVQ CX, done+72(FP)
	RET

TEXT ·packTwin(SB), NOSPLIT, $0-80
	MOVQ values_base+0(FP), SI
	MOVQ values_len+8(FP), DX
	MOVQ out_base+24(FP), DI
	MOVQ width+48(FP), BX
	MOVQ shuffle+64(FP), AX
	VBROADCASTI128 (AX), Y14
	MOVL base+56(FP), AX
	SPLAT_AX(Y13)
	GROUPS_OF(8)

group:
	VMOVDQU (SI)(CX*4), Y0
	VPSUBD Y13, Y0, Y0
	VPSHUFB Y14, Y0, Y0
	VMOVDQU X0, (DI)
	VEXTRACTI128 $1, Y0, (DI)(BX*4)
	LEAQ (DI)(BX*8), DI
	NEXT(8)
	VZEROUPPER
	MOVQ CX, done+72(FP)
	RET

TEXT ·rangeTwin(SB), NOSPLIT, $0-48
	MOVQ values_base+0(FP), SI
	MOVQ values_len+8(FP), DX
	VPCMPEQD Y1, Y1, Y1
	VPXOR Y2, Y2, Y2
	GROUPS_OF(8)

group:
	VMOVDQU (SI)(CX*4), Y0
	VPMINUD Y0, Y1, Y1
	VPMAXUD Y0, Y2, Y2
	NEXT(8)

	MOVQ least+24(FP), AX
	VMOVDQU Y1, (AX)
	MOVQ most+32(FP), AX
	VMOVDQU Y2, (AX)
	VZEROUPPER
	MOVQ CX, done+40(FP)
	RET

TEXT ·unpackFloat32Twin(SB), NOSPLIT, $0-56
	MOVQ out_base+0(FP), DI
	MOVQ out_len+8(FP), DX
	MOVQ in_base+24(FP), SI
	GROUPS_OF(4)

group:
	VCVTPS2PD (SI)(CX*4), Y0
	VMOVDQU Y0, (DI)(CX*8)
	NEXT(4)
	VZEROUPPER
	MOVQ CX, done+48(FP)
	RET

TEXT ·unpackFloat64Twin(SB), NOSPLIT, $0-56
	MOVQ out_base+0(FP), DI
	MOVQ out_len+8(FP), DX
	MOVQ in_base+24(FP), SI
	GROUPS_OF(4)

group:
	VMOVDQU (SI)(CX*8), Y0
	VMOVDQU Y0, (DI)(CX*8)
	NEXT(4)
	VZEROUPPER
	MOVQ CX, done+48(FP)
	RET

//go:build !purego

// The twins of moveFrom and repriceFrom, for eight edges or vertices at a time.

#include "go_asm.h"
#include "textflag.h"

// FOUR loads the prices at one end of four edges. Plain loads beat the gather instructions.
#define FOUR(offset, reg) \
	MOVL    offset(SI), AX;            \
	MOVL    (offset+16)(SI), R10;      \
	MOVL    (offset+32)(SI), R11;      \
	MOVL    (offset+48)(SI), R12;      \
	VMOVD   (R9)(AX*4), reg;           \
	VPINSRD $1, (R9)(R10*4), reg, reg; \
	VPINSRD $2, (R9)(R11*4), reg, reg; \
	VPINSRD $3, (R9)(R12*4), reg, reg

// WEIGHTS loads and scales those of four edges.
#define WEIGHTS(offset, reg) \
	VMOVUPD    offset(SI), Y1;          \
	VUNPCKHPD  (offset+32)(SI), Y1, Y1; \
	VPERMPD    $0xd8, Y1, Y1;           \
	VMULPD     Y7, Y1, Y1;              \
	VCVTPD2PSY Y1, reg

TEXT ·moveAVX2(SB), NOSPLIT, $0-24
	MOVQ         b+0(FP), AX
	MOVQ         edges+8(FP), BX
	MOVQ         batch_edges(AX), SI
	MOVQ         batch_amounts(AX), DI
	MOVQ         batch_most(AX), R8
	MOVQ         batch_values(AX), DX
	MOVQ         batch_prices(AX), R9
	VBROADCASTSD batch_scale(AX), Y7
	VBROADCASTSS batch_rate(AX), Y15
	MOVQ         constants+16(FP), AX
	VBROADCASTSS (AX), Y14
	VBROADCASTSS 4(AX), Y13
	VBROADCASTSS 8(AX), Y12
	VBROADCASTSS 12(AX), Y11
	VBROADCASTSS 16(AX), Y10
	VBROADCASTSS 20(AX), Y9
	XORQ         CX, CX

loop:
	FOUR(0, X2)
	FOUR(4, X3)
	FOUR(64, X4)
	FOUR(68, X5)
	VADDPS      X2, X3, X2
	VADDPS      X4, X5, X4
	VINSERTF128 $1, X4, Y2, Y2
	WEIGHTS(0, X0)
	WEIGHTS(64, X3)
	VINSERTF128 $1, X3, Y0, Y0
	VADDPS      Y14, Y0, Y0
	VADDPS      Y2, Y0, Y1
	VMULPS      Y13, Y1, Y1

	VSUBPS Y2, Y0, Y0
	VMULPS Y15, Y0, Y0
	VDIVPS Y1, Y0, Y0
	VADDPS Y12, Y0, Y0
	VMAXPS Y11, Y0, Y0
	VMINPS Y10, Y0, Y0
	VMULPS Y0, Y0, Y0
	VMULPS Y0, Y0, Y0

	VMULPS    (DI)(CX*4), Y0, Y2
	VMULPS    Y0, Y2, Y2
	VMAXPS    Y9, Y2, Y2
	VMINPS    (R8)(CX*4), Y2, Y2
	VMOVUPS   Y2, (DI)(CX*4)
	VMULPS    Y1, Y2, Y2
	VMOVUPS   Y2, (DX)(CX*4)

	ADDQ $128, SI
	ADDQ $8, CX
	CMPQ CX, BX
	JLT  loop
	VZEROUPPER
	RET

TEXT ·repriceAVX2(SB), NOSPLIT, $0-24
	MOVQ         c+0(FP), AX
	MOVQ         vertices+8(FP), BX
	MOVQ         chunk_loads(AX), SI
	MOVQ         chunk_values(AX), DX
	MOVQ         chunk_size(AX), R8
	MOVQ         chunk_rootB(AX), R9
	MOVQ         chunk_price(AX), R10
	MOVQ         chunk_ahead(AX), R11
	VBROADCASTSS chunk_step(AX), Y15
	MOVQ         constants+16(FP), AX
	VBROADCASTSS (AX), Y14
	VBROADCASTSS 4(AX), Y13
	VXORPS       Y12, Y12, Y12
	XORQ         CX, CX

loop:
	VCVTPD2PSY  (SI)(CX*8), X0
	VCVTPD2PSY  32(SI)(CX*8), X1
	VINSERTF128 $1, X1, Y0, Y0
	VADDPS      Y14, Y0, Y0
	TESTQ       DX, DX
	JZ          sized
	VMOVUPS     (DX)(CX*4), Y1
	VDIVPS      Y0, Y1, Y1
	VMOVUPS     Y1, (R8)(CX*4)

sized:
	VSQRTPS Y0, Y0
	VMULPS  (R8)(CX*4), Y15, Y1
	VSUBPS  (R9)(CX*4), Y0, Y2
	VADDPS  (R9)(CX*4), Y0, Y0
	VMULPS  Y2, Y1, Y1
	VDIVPS  Y0, Y1, Y1

	VMOVUPS (R10)(CX*4), Y3
	VADDPS  Y3, Y1, Y1
	VMAXPS  Y12, Y1, Y1
	VMINPS  Y13, Y1, Y1
	VMOVUPS Y1, (R10)(CX*4)
	VSUBPS  Y3, Y1, Y3
	VADDPS  Y3, Y1, Y1
	VMAXPS  Y12, Y1, Y1
	VMINPS  Y13, Y1, Y1
	VMOVUPS Y1, (R11)(CX*4)

	ADDQ $8, CX
	CMPQ CX, BX
	JLT  loop
	VZEROUPPER
	RET

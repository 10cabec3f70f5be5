//go:build !purego

// Twins of the loops in ids.go.

#include "go_asm.h"
#include "textflag.h"
#include "twins_amd64.h"

TEXT ·shiftTwin(SB), NOSPLIT, $0-72
	MOVQ ids_base+0(FP), SI
	MOVQ ids_len+8(FP), DX
	MOVQ out_base+24(FP), DI
	MOVL least+48(FP), AX
	SPLAT_AX(Y14)
	MOVL span+52(FP), AX
	SPLAT_AX(Y13)
	MOVL first+56(FP), AX
	SPLAT_AX(Y12)
	GROUPS_OF(8)

group:
	VMOVDQU (SI)(CX*4), Y0
	VPSUBD Y14, Y0, Y0
	VPMAXUD Y13, Y0, Y1
	VPXOR Y13, Y1, Y1
	VPTEST Y1, Y1
	JNZ stop
	VPADDD Y12, Y0, Y0
	VMOVDQU Y0, (DI)(CX*4)
	NEXT(8)

stop:
	VZEROUPPER
	MOVQ CX, done+64(FP)
	RET

TEXT ·narrowTwin(SB), NOSPLIT, $0-72
	MOVQ ids_base+0(FP), SI
	MOVQ ids_len+8(FP), DX
	MOVQ out_base+24(FP), DI
	VPBROADCASTQ least+48(FP), Y14
	MOVL span+56(FP), AX
	SPLAT_AX(Y13)
	MOVL first+60(FP), AX
	SPLAT_AX(Y12)
	GROUPS_OF(8)

group:
	VMOVDQU (SI)(CX*8), Y0
	VMOVDQU 32(SI)(CX*8), Y1
	VPSUBQ Y14, Y0, Y0
	VPSUBQ Y14, Y1, Y1
	HALVES
	VPMAXUD Y13, Y2, Y1
	VPXOR Y13, Y1, Y1
	VPOR Y3, Y1, Y1
	VPTEST Y1, Y1
	JNZ stop
	VPADDD Y12, Y2, Y2
	IN_ORDER(Y2)
	VMOVDQU Y2, (DI)(CX*4)
	NEXT(8)

stop:
	VZEROUPPER
	MOVQ CX, done+64(FP)
	RET

// RANK leaves the rank of a row of the group in reg, or goes to stop.
#define RANK(row, reg) \
	MOVL (4*row)(SI)(CX*4), AX;                 \
	MOVL AX, BX;                                \
	SHRL $5, BX;                                \
	CMPQ BX, R8;                                \
	JAE stop;                                   \
	SHRXL AX, RankWord_Present(DI)(BX*8), AX;   \
	TESTL $1, AX;                               \
	JZ stop;                                    \
	POPCNTL AX, AX;                             \
	MOVL RankWord_End(DI)(BX*8), reg;           \
	SUBL AX, reg

TEXT ·rankTwin(SB), NOSPLIT, $0-56
	MOVQ offsets_base+0(FP), SI
	MOVQ offsets_len+8(FP), DX
	MOVQ words_base+24(FP), DI
	MOVQ words_len+32(FP), R8
	GROUPS_OF(4)

group:
	RANK(0, R9)
	RANK(1, R10)
	RANK(2, R11)
	RANK(3, R12)
	MOVL R9, (SI)(CX*4)
	MOVL R10, 4(SI)(CX*4)
	MOVL R11, 8(SI)(CX*4)
	MOVL R12, 12(SI)(CX*4)
	NEXT(4)

stop:
	MOVQ CX, done+48(FP)
	RET

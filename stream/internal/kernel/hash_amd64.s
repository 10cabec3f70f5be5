//go:build !purego

// Twins of the loops in hash.go.

#include "go_asm.h"
#include "textflag.h"
#include "twins_amd64.h"

// ADD_ROW adds the hash of a row of the group to R13.
#define ADD_ROW(row) \
	MOVQ (8*row)(R8)(CX*8), DX;  \
	MOVQ (8*row)(R9)(CX*8), AX;  \
	ADDQ DI, AX;                 \
	MOVQ DX, BX;                 \
	CMPQ AX, DX;                 \
	CMOVQCS AX, DX;              \
	CMOVQCS BX, AX;              \
	XORQ R10, DX;                \
	XORQ R11, AX;                \
	MULXQ AX, AX, DX;            \
	XORQ AX, DX;                 \
	MOVQ (8*row)(SI)(CX*8), AX;  \
	XORQ R12, AX;                \
	MULXQ AX, AX, DX;            \
	XORQ AX, DX;                 \
	ADDQ DX, R13

TEXT ·fingerprintTwin(SB), NOSPLIT, $0-96
	MOVQ weights_base+0(FP), SI
	MOVQ weights_len+8(FP), R14
	MOVQ src_base+24(FP), R8
	MOVQ dst_base+48(FP), R9
	MOVQ sideSalt+72(FP), DI
	MOVQ $const_Salt1, R10
	MOVQ $const_Salt2, R11
	MOVQ $const_Salt3, R12
	XORQ R13, R13
	ANDQ $-4, R14 // in place of DX, which MULX reads
	XORQ CX, CX
	JMP more

group:
	ADD_ROW(0)
	ADD_ROW(1)
	ADD_ROW(2)
	ADD_ROW(3)
	ADDQ $4, CX

more:
	CMPQ CX, R14
	JLT group

	MOVQ sum+80(FP), AX
	MOVQ R13, (AX)
	MOVQ CX, done+88(FP)
	RET

TEXT ·bucketsTwin(SB), NOSPLIT, $0-56
	MOVQ keys_base+0(FP), SI
	MOVQ keys_len+8(FP), DX
	MOVQ out_base+24(FP), DI
	MOVL $const_bucketSalt0, AX
	SPLAT_AX(Y14)
	MOVL $const_bucketSalt1, AX
	SPLAT_AX(Y13)
	MOVL $const_bucketSalt2, AX
	SPLAT_AX(Y12)
	GROUPS_OF(8)

group:
	VMOVDQU (SI)(CX*8), Y0
	VMOVDQU 32(SI)(CX*8), Y1
	HALVES
	VPMULLD Y14, Y3, Y3
	VPXOR Y3, Y2, Y2
	VPMULLD Y13, Y2, Y2
	VPSRLD $16, Y2, Y3
	VPXOR Y3, Y2, Y2
	VPMULLD Y12, Y2, Y2
	VPSRLD $24, Y2, Y2
	IN_ORDER(Y2)
	VMOVDQU Y2, (DI)(CX*4)
	NEXT(8)
	VZEROUPPER
	MOVQ CX, done+48(FP)
	RET

#include "textflag.h"

// DIGITS sets a bit of mask for each digit among 32 bytes.
#define DIGITS(bytes, mask) \
	VPADDB    bytes, Y0, Y2 \
	VPCMPGTB  Y2, Y1, Y2    \
	VPMOVMSKB Y2, mask

// func listAVX2(items []Item, starts []byte) int
TEXT ·listAVX2(SB), NOSPLIT, $0-56
	MOVQ items_base+0(FP), DI
	MOVQ starts_base+24(FP), SI
	XORL AX, AX                   // the items filled
	XORL BX, BX                   // the start of the next number
	MOVQ $0x0f0f0f0f0f0f0f0f, R10
	MOVQ $0x00ff00ff00ff00ff, R11
	MOVQ $0x0000ffff0000ffff, R12
	MOVQ $(10000<<32+1), R13

	// Adding Y0 makes the digits the ten lowest signed bytes, which are below Y1.
	MOVL         $(0x80-'0'), CX
	VMOVD        CX, X0
	VPBROADCASTB X0, Y0
	MOVL         $(0x80+10), CX
	VMOVD        CX, X1
	VPBROADCASTB X1, Y1

block:
	CMPQ BX, starts_len+32(FP)
	JAE  done
	MOVQ BX, R8                // the start of the block
	DIGITS((SI)(BX*1), R9)
	DIGITS(32(SI)(BX*1), CX)
	SHLQ $32, CX
	ORQ  CX, R9
	XORQ $-1, R9               // the ends still to come in the block
	JZ   done

number:
	MOVQ   (SI)(BX*1), DX
	TZCNTQ R9, R14
	ADDQ   R8, R14        // the end of the number
	SUBQ   R14, BX        // minus its length
	LEAQ   8(BX), CX
	CMPQ   CX, $8
	JAE    done

	// Join the digits in pairs, fours and eights, as valueOf does.
	SHLL   $3, CX
	SHLXQ  CX, DX, DX
	ANDQ   R10, DX
	IMUL3Q $(10<<8+1), DX, DX
	SHRQ   $8, DX
	ANDQ   R11, DX
	IMUL3Q $(100<<16+1), DX, DX
	SHRQ   $16, DX
	ANDQ   R12, DX
	IMULQ  R13, DX
	SHRQ   $32, DX
	MOVL   DX, (DI)(AX*8)
	MOVL   R14, 4(DI)(AX*8)

	MOVBLZX (SI)(R14*1), CX
	CMPL    CX, $' '
	JNE     notSpace

blank:
	INCQ  AX
	CMPQ  AX, items_len+8(FP)
	JAE   done
	LEAQ  1(R14), BX
	BLSRQ R9, R9
	JNZ   number
	JMP   block

notSpace:
	CMPL CX, $'\t'
	JEQ  blank
	CMPL CX, $'\n'
	JEQ  lineEnd
	CMPL CX, $'\r'
	JNE  done

lineEnd:
	INCQ AX

done:
	VZEROUPPER
	MOVQ AX, ret+48(FP)
	RET

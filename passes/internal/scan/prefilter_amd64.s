//go:build !purego

// The twin of runFrom in prefilter.go, for eight rows at a time.

#include "go_asm.h"
#include "textflag.h"

#define SPLAT(value, reg) \
	MOVL $value, AX; VMOVD AX, X0; VPBROADCASTD X0, reg

// TWO loads the vertices of two rows. Plain loads beat the gather instructions.
#define TWO(ids, offset, reg) \
	MOVL    offset(ids)(CX*4), AX;      \
	MOVL    (offset+4)(ids)(CX*4), R11; \
	VMOVQ   (DI)(AX*8), reg;            \
	VMOVHPS (DI)(R11*8), reg, reg

#define EIGHT(ids, prices, thresholds) \
	TWO(ids, 0, X0);               \
	TWO(ids, 8, X1);               \
	TWO(ids, 16, X2);              \
	TWO(ids, 24, X3);              \
	VINSERTF128 $1, X2, Y0, Y0;    \
	VINSERTF128 $1, X3, Y1, Y1;    \
	VSHUFPS $0x88, Y1, Y0, prices; \
	VSHUFPS $0xdd, Y1, Y0, thresholds

// PASS tests the keys in Y1, which have all of sampleMask set, and the high bits of
// the hashes in Y3, which are negative for rows that are not in the draw.
#define PASS(thresholds, mask) \
	VPMAXUD   thresholds, Y1, Y2; \
	VPCMPEQD  Y1, Y2, Y2;         \
	VPAND     thresholds, Y8, Y0; \
	VPCMPGTD  Y3, Y0, Y0;         \
	VPANDN    Y0, Y2, Y2;         \
	VMOVMSKPS Y2, AX;             \
	NOTL      AX;                 \
	MOVB      AX, mask(SI)(DX*1)

TEXT ·prefilterAVX2(SB), NOSPLIT, $0-24
	MOVQ f+0(FP), SI
	MOVQ rows+8(FP), BX
	MOVQ prefilter_vertices(SI), DI
	MOVQ prefilter_us(SI), R8
	MOVQ prefilter_vs(SI), R9
	MOVQ prefilter_weights(SI), R10

	MOVQ         (prefilter_vertices+8)(SI), AX
	DECQ         AX
	VMOVD        AX, X0
	VPBROADCASTD X0, Y1
	VMOVDQA      Y1, Y2
	VMOVDQA      Y1, Y3
	XORQ         CX, CX

highest:
	VPMAXUD   (R8)(CX*4), Y2, Y2
	VPMAXUD   (R9)(CX*4), Y3, Y3
	ADDQ      $8, CX
	CMPQ      CX, BX
	JLT       highest
	VPMAXUD   Y2, Y3, Y2
	VPCMPEQD  Y1, Y2, Y2
	VMOVMSKPS Y2, AX
	XORQ      CX, CX
	CMPL      AX, $0xff
	JNE       done

	XORQ         DX, DX
	VBROADCASTSD prefilter_scale(SI), Y15
	VPBROADCASTD prefilter_seed(SI), Y14
	VBROADCASTSS prefilter_noise(SI), Y13
	SPLAT(const_hashSum, Y12)
	SPLAT(const_hashFirst, Y11)
	SPLAT(const_hashSecond, Y10)
	SPLAT(0x3f800000, Y9)
	SPLAT(const_sampleMask, Y8)

loop:
	EIGHT(R8, Y4, Y5)
	EIGHT(R9, Y6, Y7)

	VMOVDQU   (R8)(CX*4), Y0
	VPADDD    (R9)(CX*4), Y0, Y2
	VPMULLD   (R9)(CX*4), Y0, Y0
	VPMULLD   Y12, Y2, Y2
	VPADDD    Y2, Y0, Y0
	VPXOR     Y14, Y0, Y0
	VPSRLD    $16, Y0, Y1
	VPXOR     Y1, Y0, Y0
	VPMULLD   Y11, Y0, Y0
	VPSRLD    $15, Y0, Y1
	VPXOR     Y1, Y0, Y0
	VPMULLD   Y10, Y0, Y0
	VPSRLD    $(32-const_sampleBits), Y0, Y3
	VPSRLD    $(32-const_noiseBits), Y0, Y0
	VCVTDQ2PS Y0, Y0
	VMULPS    Y13, Y0, Y0

	VMULPD      (R10)(CX*8), Y15, Y1
	VMULPD      32(R10)(CX*8), Y15, Y2
	VCVTPD2PSY  Y1, X1
	VCVTPD2PSY  Y2, X2
	VINSERTF128 $1, X2, Y1, Y1

	VPSRLD       $31, Y1, Y2
	VPSLLD       $31, Y2, Y2
	VPOR         Y0, Y2, Y2
	VADDPS       Y9, Y2, Y2
	VMULPS       Y2, Y1, Y1
	VBROADCASTSS prefilter_tie(SI), Y2
	VMULPS       Y0, Y2, Y2
	VADDPS       Y2, Y1, Y1
	VADDPS       Y4, Y6, Y4
	VSUBPS       Y4, Y1, Y1

	VPBROADCASTD prefilter_leastDrawn(SI), Y0
	VPAND        Y1, Y0, Y0
	VPOR         Y0, Y3, Y3

	VPSRAD  $31, Y1, Y2
	VPSLLD  $31, Y8, Y0
	VPOR    Y0, Y2, Y2
	VPXOR   Y2, Y1, Y1
	VMOVDQU Y1, prefilter_keys(SI)(CX*4)
	VPOR    Y8, Y1, Y1

	PASS(Y5, prefilter_passU)
	PASS(Y7, prefilter_passV)
	INCQ DX
	ADDQ $8, CX
	CMPQ CX, BX
	JLT  loop

done:
	VZEROUPPER
	MOVQ CX, done+16(FP)
	RET

TEXT ·storeThreshold(SB), NOSPLIT, $0-12
	MOVQ at+0(FP), DI
	MOVL threshold+8(FP), AX
	MOVL AX, (DI)
	RET

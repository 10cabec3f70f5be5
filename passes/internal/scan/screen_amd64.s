// Twins of compareFree and comparePriced in screen.go, for eight rows at a time.

#include "go_asm.h"
#include "textflag.h"

#define SPLAT(value, reg) \
	MOVL $value, AX; VMOVD AX, X0; VPBROADCASTD X0, reg

// SI is the screen, R8 to R10 its columns, CX the row and DX the byte of the masks.
#define BEGIN \
	MOVQ screen_us(SI), R8;             \
	MOVQ screen_vs(SI), R9;             \
	MOVQ screen_weights(SI), R10;       \
	XORQ CX, CX;                        \
	XORQ DX, DX;                        \
	VBROADCASTSD screen_scale(SI), Y15; \
	VPBROADCASTD screen_seed(SI), Y14;  \
	SPLAT(const_hashSum, Y13);          \
	SPLAT(const_hashFirst, Y12);        \
	SPLAT(const_hashSecond, Y11);       \
	SPLAT(const_ticketMask, Y10)

// LOAD puts the hashes in Y0 and the scaled weights in Y1.
#define LOAD \
	VMOVDQU (R8)(CX*4), Y0;         \
	VMOVDQU (R9)(CX*4), Y1;         \
	VPADDD Y0, Y1, Y2;              \
	VPMULLD Y0, Y1, Y0;             \
	VPMULLD Y13, Y2, Y2;            \
	VPADDD Y2, Y0, Y0;              \
	VPXOR Y14, Y0, Y0;              \
	VPSRLD $16, Y0, Y1;             \
	VPXOR Y1, Y0, Y0;               \
	VPMULLD Y12, Y0, Y0;            \
	VPSRLD $15, Y0, Y1;             \
	VPXOR Y1, Y0, Y0;               \
	VPMULLD Y11, Y0, Y0;            \
	VPSRLD $16, Y0, Y1;             \
	VPXOR Y1, Y0, Y0;               \
	VMULPD (R10)(CX*8), Y15, Y1;    \
	VMULPD 32(R10)(CX*8), Y15, Y2;  \
	VCVTPD2PSY Y1, X1;              \
	VCVTPD2PSY Y2, X2;              \
	VINSERTF128 $1, X2, Y1, Y1

// PASS_FREE tests the keys in Y1 and the tickets in Y0 at one end.
#define PASS_FREE(gates, mask) \
	VMOVDQU gates(SI)(CX*4), Y2; \
	VPAND Y10, Y2, Y3;           \
	VPMAXUD Y1, Y2, Y2;          \
	VPCMPEQD Y1, Y2, Y2;         \
	VPSUBD Y3, Y0, Y3;           \
	VPANDN Y3, Y2, Y2;           \
	VMOVMSKPS Y2, AX;            \
	NOTL AX;                     \
	MOVB AX, mask(SI)(DX*1)

TEXT ·compareFreeAVX2(SB), NOSPLIT, $0-16
	MOVQ s+0(FP), SI
	MOVQ rows+8(FP), BX
	BEGIN
	SPLAT(const_tieMask, Y9)
	SPLAT((0x80000000|const_ticketMask), Y8)

loop:
	LOAD
	VPANDN Y1, Y9, Y1
	VPAND  Y9, Y0, Y2
	VPOR   Y2, Y1, Y1
	VPOR   Y8, Y1, Y1
	VPSRLD $(32-const_ticketBits), Y0, Y0
	PASS_FREE(screen_atU, screen_passU)
	PASS_FREE(screen_atV, screen_passV)
	INCQ   DX
	ADDQ   $8, CX
	CMPQ   CX, BX
	JLT    loop
	VZEROUPPER
	RET

#define PRICE(gates, price) \
	VMOVDQU gates(SI)(CX*4), price;         \
	VPSLLD $const_priceShift, price, price; \
	VPAND Y8, price, price;                 \
	VPOR Y9, price, price

// PASS_PRICED tests the weights in Y1 and the tickets in Y0 at one end. The sign
// of Y4 is set where the weight is below the two prices.
#define PASS_PRICED(gates, otherPrice, mask) \
	VPAND gates(SI)(CX*4), Y10, Y5;  \
	VPSUBD Y5, Y0, Y5;               \
	VPOR Y4, Y5, Y5;                 \
	VMOVMSKPS Y5, DI;                \
	VMOVDQU gates(SI)(CX*4), Y5;     \
	VPSRAD $const_barShift, Y5, Y5;  \
	VPAND Y7, Y5, Y5;                \
	VPOR Y9, Y5, Y5;                 \
	VADDPS otherPrice, Y5, Y5;       \
	VSUBPS Y5, Y1, Y5;               \
	VMOVMSKPS Y5, AX;                \
	ANDL DI, AX;                     \
	NOTL AX;                         \
	MOVB AX, mask(SI)(DX*1)

TEXT ·comparePricedAVX2(SB), NOSPLIT, $0-16
	MOVQ s+0(FP), SI
	MOVQ rows+8(FP), BX
	BEGIN
	SPLAT(const_shortBase, Y9)
	SPLAT(const_priceMask, Y8)
	SPLAT(const_barMask, Y7)
	SPLAT(const_shortErrorBits, Y6)

loop:
	LOAD
	VADDPS Y6, Y1, Y1
	VPSRLD $(32-const_ticketBits), Y0, Y0
	PRICE(screen_atU, Y2)
	PRICE(screen_atV, Y3)
	VADDPS Y2, Y3, Y4
	VSUBPS Y4, Y1, Y4
	PASS_PRICED(screen_atU, Y3, screen_passU)
	PASS_PRICED(screen_atV, Y2, screen_passV)
	INCQ   DX
	ADDQ   $8, CX
	CMPQ   CX, BX
	JLT    loop
	VZEROUPPER
	RET

TEXT ·storeGates(SB), NOSPLIT, $0-72
	MOVQ all_base+0(FP), DI
	MOVQ vertices_base+24(FP), SI
	MOVQ vertices_len+32(FP), BX
	MOVQ gates_base+48(FP), DX
	XORQ CX, CX

loop:
	CMPQ CX, BX
	JGE  done
	MOVL (SI)(CX*4), AX
	MOVL (DX)(CX*4), R8
	MOVL R8, (DI)(AX*4)
	INCQ CX
	JMP  loop

done:
	RET

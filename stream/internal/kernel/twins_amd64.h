// CX is the row. DX starts as the number of rows, and becomes that of the rows
// in whole groups.
#define GROUPS_OF(rows) \
	ANDQ $-rows, DX; \
	XORQ CX, CX;     \
	JMP  more

#define NEXT(rows) \
	ADDQ $rows, CX; \
more:               \
	CMPQ CX, DX;    \
	JLT  group

#define SPLAT_AX(reg) VMOVD AX, X0; VPBROADCASTD X0, reg

// HALVES splits the eight int64 of Y0 and Y1 into their low halves in Y2 and their
// high halves in Y3. IN_ORDER then puts such lanes in the order of the rows.
#define HALVES \
	VSHUFPS $0x88, Y1, Y0, Y2; \
	VSHUFPS $0xdd, Y1, Y0, Y3

#define IN_ORDER(reg) VPERMQ $0xd8, reg, reg

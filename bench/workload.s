; SPDX-License-Identifier: MIT
; workload.c for the 65816, with its variables in memory, as a compiler has them.

	.include "omf.inc"

ROUNDS		= 200
SIEVE_SIZE	= 8192
SORT_SIZE	= 400
INT_TO_HEX	= $220B
INT_TO_DECIMAL	= $260B

; On the direct page.
round	= 0
primes	= 2
sum	= 4
i	= 6
j	= 8
seed	= 10
factor	= 12
product	= 14

	begin_segment "MAIN", KIND_CODE
	phk
	plb
	stz	sum
	stz	round
next_round:
	jsr	sieve
	jsr	crc
	jsr	sort
	clc
	adc	sum
	sta	sum
	inc	round
	lda	round
	cmp	#ROUNDS
	bcc	next_round

	pei	(primes)
	push_address text
	pea	4
	pea	0
	tool	INT_TO_DECIMAL
	pei	(sum)
	push_address sum_text
	pea	4
	tool	INT_TO_HEX
	push_address text
	tool	WRITE_C_STRING
	lda	#0
	rtl

.proc	sieve
	lda	#$0101
	ldx	#SIEVE_SIZE - 2
fill:	sta	a:flags,x
	dex
	dex
	bpl	fill
	stz	primes
	lda	#2
	sta	i
test:	ldx	i
	lda	a:flags,x
	and	#$FF
	beq	next
	inc	primes
	txa
strike:	clc
	adc	i
	cmp	#SIEVE_SIZE
	bcs	next
	sta	j
	tax
	sep	#$20
	stz	a:flags,x
	rep	#$20
	lda	j
	bra	strike
next:	inc	i
	lda	i
	cmp	#SIEVE_SIZE
	bcc	test
	rts
.endproc

.proc	crc
	stz	i
byte:	ldx	i
	lda	a:flags,x
	and	#$FF
	xba
	eor	sum
	sta	sum
	stz	j
shift:	lda	sum
	asl
	bcc	keep
	eor	#$1021
keep:	sta	sum
	inc	j
	lda	j
	cmp	#8
	bcc	shift
	inc	i
	lda	i
	cmp	#SIEVE_SIZE / 4
	bcc	byte
	rts
.endproc

; A times X.
.proc	multiply
	stx	factor
	stz	product
again:	lsr	factor
	bcc	skip
	pha
	clc
	adc	product
	sta	product
	pla
skip:	asl
	ldx	factor
	bne	again
	lda	product
	rts
.endproc

.proc	sort
	lda	sum
	sta	seed
	stz	i
insert:	lda	seed
	ldx	#25173
	jsr	multiply
	clc
	adc	#13849
	sta	seed
	lda	i
	sta	j
move:	lda	j
	beq	place
	asl
	tax
	lda	seed
	cmp	a:values - 2,x
	bcs	place
	lda	a:values - 2,x
	sta	a:values,x
	dec	j
	bra	move
place:	lda	j
	asl
	tax
	lda	seed
	sta	a:values,x
	inc	i
	lda	i
	cmp	#SORT_SIZE
	bcc	insert
	lda	a:values + SORT_SIZE
	rts
.endproc

text:	.byte	"0000 primes, sum "
sum_text:
	.byte	"0000", 13, 0
flags:	.res	SIEVE_SIZE
values:	.res	2 * SORT_SIZE
	end_segment

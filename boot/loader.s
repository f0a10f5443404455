; SPDX-License-Identifier: MIT
; The boot block that mkfs.prodos writes: it loads PRODOS at $2000 and starts it.
; lib/volume/boot.c holds the assembled bytes, so that building needs no cc65,
; and a test keeps the two equal.
;
; A block card loads all of it. A Disk II's ROM loads the first half, and is
; then asked for each further sector.

SECTOR_BUFFER   = $26           ; these four are the Disk II ROM's
SLOT_TIMES_16   = $2B
SECTOR          = $3D
TRACK           = $41
COMMAND         = $42           ; and these a block driver's
UNIT            = $43
BUFFER          = $44
BLOCK           = $46
DRIVER          = $48
ENTRY           = $4A
HALF_TRACK      = $4C
IS_BLOCK_CARD   = $4D
POSITION        = $4E
BLOCKS_LEFT     = $4F

DIRECTORY       = $0C00
INDEX           = $1E00
KERNEL          = $2000
PHASE_OFF       = $C080
PHASE_ON        = $C081
READ_SECTOR     = $5C           ; within the Disk II's ROM page
HOME            = $FC58
WAIT            = $FCA8
COUT            = $FDED
ENTRY_SIZE      = $27

        .org $0800
        .byte 1                 ; sectors for the ROM to load
start:  stx UNIT
        lda #$60                ; the ROM jumps here after every sector: make that an RTS
        sta start
        txa
        lsr
        lsr
        lsr
        lsr
        ora #$C0
        and #$C7
        sta DRIVER+1
        ldy #0
        sty DRIVER
        sty BUFFER
        sty SECTOR_BUFFER
        sty HALF_TRACK
        sty TRACK
        sty BLOCK+1
        dey
        lda (DRIVER),y
        sta IS_BLOCK_CARD
        sta DRIVER
        bne whole
        lda PHASE_OFF,x
        lda #READ_SECTOR
        sta DRIVER
        lda #>second_half
        sta SECTOR_BUFFER+1
        lda #2
        sta SECTOR
        jsr call_rom
whole:  jmp second_half

; Reads BLOCK to BUFFER, and moves BUFFER past it.
read:   lda IS_BLOCK_CARD
        beq floppy
        lda #1
        sta COMMAND
        lda BUFFER+1
        pha
        jsr call_driver
        pla
        bcs fail
        sta BUFFER+1
next:   inc BUFFER+1
        inc BUFFER+1
        rts

floppy: lda BLOCK+1
        lsr
        lda BLOCK
        ror
        lsr
        lsr
        sta TRACK
seek:   lda TRACK
        asl
        cmp HALF_TRACK
        beq arrived
        dec HALF_TRACK
        bcc step
        inc HALF_TRACK
        inc HALF_TRACK
step:   lda HALF_TRACK
        and #3
        asl
        ora SLOT_TIMES_16
        tax
        lda PHASE_ON,x
        lda #$56                ; 20 ms
        jsr WAIT
        lda PHASE_OFF,x
        jmp seek
arrived:                        ; blocks take the even sectors in pairs, then the odd
        lda BLOCK
        and #7
        cmp #4
        and #3
        php
        asl
        plp
        rol
        sta SECTOR
        lda BUFFER+1
        sta SECTOR_BUFFER+1
        jsr call_rom
        inc SECTOR              ; the ROM has added one, and a page
        jsr call_rom
        jmp next

call_rom:
        ldx SLOT_TIMES_16
call_driver:
        jmp (DRIVER)

fail:   jsr HOME
        ldy #0
:       lda message,y
        beq stop
        ora #$80
        jsr COUT
        iny
        bne :-
stop:
        lda $C000
        jmp stop

message:
        .byte "THIS DISK HAS NO PRODOS TO START", 13, 0
name:   .byte $26, "PRODOS"     ; a sapling, with a name of six letters

        .res $0900 - *, 0
second_half:
        lda #>DIRECTORY
        sta BUFFER+1
        sta ENTRY+1
        lda #2
        sta BLOCK
; The kernel expects to find the root directory here.
load_directory:
        jsr read
        lda BUFFER+1
        cmp #>INDEX
        beq search_block
        pha
        dec BUFFER+1
        dec BUFFER+1
        ldy #2
        lda (BUFFER),y
        sta BLOCK
        iny
        lda (BUFFER),y
        sta BLOCK+1
        pla
        sta BUFFER+1
        lda BLOCK
        ora BLOCK+1
        bne load_directory

search_block:
        lda #4
        sta ENTRY
        ldx #13
compare:
        ldy #6
:       lda (ENTRY),y
        cmp name,y
        bne other
        dey
        bpl :-
        bmi found
other:  clc
        lda ENTRY
        adc #ENTRY_SIZE
        sta ENTRY
        bcc :+
        inc ENTRY+1
:       dex
        bne compare
        inc ENTRY+1
        lda ENTRY+1
        cmp BUFFER+1
        bcc search_block
        jmp fail

found:  ldy #$11                ; the key block
        lda (ENTRY),y
        sta BLOCK
        iny
        lda (ENTRY),y
        sta BLOCK+1
        ldy #$16                ; the length's middle byte
        lda (ENTRY),y
        lsr
        sta BLOCKS_LEFT
        lda #>INDEX
        sta BUFFER+1
        jsr read
        lda #0
        sta POSITION
load_kernel:
        ldy POSITION
        lda INDEX,y
        sta BLOCK
        lda INDEX+256,y
        sta BLOCK+1
        ora BLOCK
        beq hole
        jsr read
advance:
        inc POSITION
        dec BLOCKS_LEFT
        bpl load_kernel
        jmp KERNEL

hole:   tay
        ldx #2
:       sta (BUFFER),y
        iny
        bne :-
        inc BUFFER+1
        dex
        bne :-
        beq advance

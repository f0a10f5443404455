; SPDX-License-Identifier: MIT
; A system program that greets the user and writes HELLO.TXT beside itself.
;
;     cl65 -t none --start-addr 0x2000 -o START.SYS start.s

MLI     = $BF00
CROUT   = $FD8E
PRBYTE  = $FDDA
COUT    = $FDED

QUIT    = $65
CREATE  = $C0
DESTROY = $C1
OPEN    = $C8
WRITE   = $CB
CLOSE   = $CC

IO_BUFFER = $1C00
RETURN  = $0D

.macro  mli     call, list
        jsr     MLI
        .byte   call
        .addr   list
.endmacro

        ldx     #greeting - messages
        jsr     print
        mli     DESTROY, destroy_list   ; fails harmlessly on the first run
        mli     CREATE, create_list
        bcs     fail
        mli     OPEN, open_list
        bcs     fail
        lda     open_ref
        sta     write_ref
        sta     close_ref
        mli     WRITE, write_list
        bcs     fail
        mli     CLOSE, close_list
        bcs     fail
        ldx     #success - messages
        jsr     print
        lda     #0
quit:   mli     QUIT, quit_list         ; A is what "--status a" exits with

fail:   pha
        ldx     #failure - messages
        jsr     print
        pla
        pha
        jsr     PRBYTE
        jsr     CROUT
        pla
        jmp     quit

; Prints the message at offset X.
print:  lda     messages,x
        beq     @done
        ora     #$80
        jsr     COUT
        inx
        bne     print
@done:  rts

messages:
greeting:       .byte   "Hello from the 65C02.", RETURN, 0
success:        .byte   "Wrote HELLO.TXT.", RETURN, 0
failure:        .byte   "ProDOS error $", 0

path:           .byte   9, "HELLO.TXT"
text:           .byte   "START.SYS wrote this through the MLI.", RETURN
text_end:

destroy_list:   .byte   1
                .addr   path

create_list:    .byte   7
                .addr   path
                .byte   $C3, $04        ; unlocked, TXT
                .word   0               ; aux type
                .byte   1               ; a file, not a directory
                .word   0, 0            ; dated by the clock

open_list:      .byte   3
                .addr   path, IO_BUFFER
open_ref:       .byte   0

write_list:     .byte   4
write_ref:      .byte   0
                .addr   text
                .word   text_end - text, 0

close_list:     .byte   1
close_ref:      .byte   0

quit_list:      .byte   4, 0, 0, 0, 0, 0, 0

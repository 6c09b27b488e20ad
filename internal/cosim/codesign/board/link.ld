/* One RAM at address 0. The sections .text and .rodata are what counts as the firmware's code. */
ENTRY(main)

SECTIONS {
    .board 0 : { KEEP(*(.board)) }
    .text ALIGN(4) : { *(.text .text.*) }
    .rodata : { *(.rodata .rodata.* .srodata .srodata.*) }
    .data : { *(.data .data.* .sdata .sdata.*) }
    .bss : { *(.sbss .sbss.* .bss .bss.* COMMON) }
    /DISCARD/ : { *(.eh_frame .note .note.*) }
}

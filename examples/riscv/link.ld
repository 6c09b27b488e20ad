/* QEMU loads the whole image into RAM, and starts at its first address. */
ENTRY(_start)

PHDRS {
    code PT_LOAD FLAGS(5);
    data PT_LOAD FLAGS(6);
}

SECTIONS {
    . = 0x80000000;
    .text : { KEEP(*(.text.start)) *(.text*) *(.rodata* .srodata*) } :code
    .data : ALIGN(4096) { *(.data* .sdata*) } :data
    .bss : ALIGN(8) { bss_start = .; *(.bss* .sbss*) . = ALIGN(4); bss_end = .; } :data
    stack_top = ALIGN(16) + 4096;
}

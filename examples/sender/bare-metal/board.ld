/* Both of qemu's boards have their flash at 0 and their RAM here. */
MEMORY
{
    flash : ORIGIN = 0, LENGTH = 256K
    ram : ORIGIN = 0x20000000, LENGTH = 1M
}

SECTIONS
{
    .text : { KEEP(*(.vectors)) *(.text* .rodata*) } > flash
    .ARM.exidx : { *(.ARM.exidx*) } > flash
    .data : { *(.data*) } > ram
    .bss (NOLOAD) : { *(.bss* COMMON) . = ALIGN(4); } > ram
    board_stack_limit = .;
    board_stack_top = ORIGIN(ram) + LENGTH(ram);
    ASSERT(SIZEOF(.data) == 0, "nothing here copies initial values to RAM")
}

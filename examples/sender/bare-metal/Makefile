# The sender on a Cortex-M without an operating system, for qemu's boards.
#     make CPU=cortex-m4 INPUT=RGB888 run ARGUMENTS='picture.rgb packets.bin 8670 320 240'
#     make CPU=cortex-m0plus INPUT=JPEG run ARGUMENTS='picture.jpg packets.bin 8670 320 240'
CPU = cortex-m4
INPUT = RGB888
SENDER = ../../src
PROGRAM = $(CPU)-$(INPUT).elf

CC = arm-none-eabi-gcc
CFLAGS = -mcpu=$(CPU) -mthumb -std=c11 -Os -Wall -Wextra -Wconversion -Werror \
	-ffunction-sections -fdata-sections -I$(SENDER) -DINPUT=JSCC_SENDER_$(INPUT)
# Of the C library, only the functions on memory are used.
LDFLAGS = -nostartfiles -T board.ld -Wl,--gc-sections

BOARD_cortex-m4 = mps2-an386
BOARD_cortex-m0plus = microbit -global nrf51-soc.sram-size=1048576

$(PROGRAM): main.c board.c board.h board.ld $(SENDER)/jscc-sender.c
	$(CC) $(CFLAGS) $(LDFLAGS) $(filter %.c,$^) -o $@

# With -icount, the board's clock counts instructions.
.PHONY: run
run: $(PROGRAM)
	qemu-system-arm -M $(BOARD_$(CPU)) -icount shift=0 -display none -serial none -monitor none \
		-semihosting-config enable=on,target=native -kernel $< -append '$(ARGUMENTS)'

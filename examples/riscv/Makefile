# Firmware for the pedestrian crossing, on QEMU's RISC-V board. "make run" starts it.

SYNDEVS ?= ../../build/syndevs
OUT ?= ../../build/riscv
# How many times faster than real time the model runs.
SPEED ?= 1

CROSS ?= riscv64-unknown-elf-
FLAGS = -march=rv32imac -mabi=ilp32 -misa-spec=2.2 -mcmodel=medany -std=c99 -Os -ffreestanding \
	-Wall -Wextra -Wconversion -pedantic -ffunction-sections -fdata-sections

.PHONY: firmware run clean

firmware: $(OUT)/model/crossing.c
	$(CROSS)gcc $(FLAGS) -DSPEED=$(SPEED) -I$(OUT)/model -nostdlib -T link.ld -Wl,--gc-sections \
		-o $(OUT)/crossing.elf start.S board.c main.c $(OUT)/model/crossing.c -lgcc

$(OUT)/model/crossing.c: ../crossing.yaml
	$(SYNDEVS) synth ../crossing.yaml --target c --queue-depth 4 -o $(OUT)/model

run: firmware
	qemu-system-riscv32 -M virt -bios none -display none -monitor none -serial stdio -kernel $(OUT)/crossing.elf

clean:
	rm -f $(OUT)/crossing.elf

/* The parts of QEMU's "virt" board that the firmware needs. A port to another board replaces board.c. */
#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

#define BOARD_TIMER_HZ 10000000u

/* Interrupts are masked until board_unmask. on_key runs in the UART's interrupt. */
void board_init(void (*on_key)(char key));
void board_mask(void);
void board_unmask(void);

/* The counts of the timer since board_init. */
uint64_t board_time(void);
/* Sleeps until that time or another interrupt. Call it with interrupts masked, so that none is missed. */
void board_sleep_until(uint64_t time);

void board_print(const char *text);
void board_print_number(uint64_t number);
/* QEMU exits with the status. */
void board_power_off(int status);

#endif

#include "board.h"

#define WORD(address) (*(volatile uint32_t *)(address))
#define BYTE(address) (*(volatile uint8_t *)(address))

#define POWER WORD(0x100000u)
#define ALARM_LOW WORD(0x2004000u)
#define ALARM_HIGH WORD(0x2004004u)
#define TIME_LOW WORD(0x200BFF8u)
#define TIME_HIGH WORD(0x200BFFCu)

#define UART_IRQ 10u
#define PLIC_UART_PRIORITY WORD(0xC000000u + 4u * UART_IRQ)
#define PLIC_ENABLE WORD(0xC002000u)
#define PLIC_CLAIM WORD(0xC200004u)

#define UART_DATA BYTE(0x10000000u)
#define UART_INTERRUPTS BYTE(0x10000001u)
#define UART_STATUS BYTE(0x10000005u)
#define UART_RECEIVED 0x01u
#define UART_READY 0x20u

#define TIMER_INTERRUPT 7u
#define EXTERNAL_INTERRUPT 11u

static void (*key_handler)(char key);
static uint64_t epoch;

static void set_alarm(uint64_t time)
{
    ALARM_LOW = UINT32_MAX; /* so that no mix of the old and the new halves is due */
    ALARM_HIGH = (uint32_t)(time >> 32);
    ALARM_LOW = (uint32_t)time;
}

__attribute__((interrupt("machine"), aligned(4))) static void on_trap(void)
{
    uint32_t cause;
    __asm__ volatile("csrr %0, mcause" : "=r"(cause));
    if (cause == (0x80000000u | TIMER_INTERRUPT)) {
        set_alarm(UINT64_MAX); /* it has ended the sleep, and the main loop does the rest */
    } else if (cause == (0x80000000u | EXTERNAL_INTERRUPT)) {
        const uint32_t source = PLIC_CLAIM;
        while ((UART_STATUS & UART_RECEIVED) != 0u) {
            key_handler((char)UART_DATA);
        }
        PLIC_CLAIM = source;
    } else {
        board_print("# exception\n");
        board_power_off(3);
    }
}

void board_init(void (*on_key)(char key))
{
    key_handler = on_key;
    epoch = board_time();
    set_alarm(UINT64_MAX);
    PLIC_UART_PRIORITY = 1;
    PLIC_ENABLE = 1u << UART_IRQ;
    UART_INTERRUPTS = UART_RECEIVED;
    __asm__ volatile("csrw mtvec, %0" : : "r"(on_trap));
    __asm__ volatile("csrw mie, %0" : : "r"(1u << TIMER_INTERRUPT | 1u << EXTERNAL_INTERRUPT));
}

void board_mask(void)
{
    __asm__ volatile("csrci mstatus, 8" : : : "memory");
}

void board_unmask(void)
{
    __asm__ volatile("csrsi mstatus, 8" : : : "memory");
}

uint64_t board_time(void)
{
    uint32_t high, low;
    do {
        high = TIME_HIGH;
        low = TIME_LOW;
    } while (high != TIME_HIGH);
    return ((uint64_t)high << 32 | low) - epoch;
}

void board_sleep_until(uint64_t time)
{
    set_alarm(time > UINT64_MAX - epoch ? UINT64_MAX : epoch + time);
    __asm__ volatile("wfi" : : : "memory"); /* a pending interrupt ends it even while masked */
}

void board_print(const char *text)
{
    for (; *text != '\0'; text++) {
        while ((UART_STATUS & UART_READY) == 0u) {
        }
        UART_DATA = (uint8_t)*text;
    }
}

void board_print_number(uint64_t number)
{
    char text[21], *first = &text[20];
    *first = '\0';
    do {
        *--first = (char)('0' + number % 10u);
        number /= 10u;
    } while (number > 0u);
    board_print(first);
}

void board_power_off(int status)
{
    for (;;) {
        POWER = status == 0 ? 0x5555u : (uint32_t)status << 16 | 0x3333u;
    }
}

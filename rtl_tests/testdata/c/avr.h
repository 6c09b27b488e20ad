/* Output through the UART of an ATmega1284P, which simavr prints. */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <stdint.h>

static void print(const char *text)
{
    UCSR0B = 1 << TXEN0;
    for (; *text != '\0'; text++) {
        loop_until_bit_is_set(UCSR0A, UDRE0);
        UDR0 = (uint8_t)*text;
    }
}

static void printHex(uint64_t number)
{
    char text[18], *first = &text[17];
    *first = '\0';
    do {
        *--first = "0123456789abcdef"[number % 16u];
        number /= 16u;
    } while (number > 0u);
    *--first = ' ';
    print(first);
}

/* simavr ends when the CPU sleeps with interrupts off. */
static void finish(void)
{
    print("@end;\n");
    cli();
    sleep_mode();
}

/*
 * A timer interrupt posts numbered events to relay.yaml at ever other cycles,
 * stamped from a 16-bit counter, on a CPU that stores a tick byte by byte.
 */
#include "avr.h"
#include "relay.h"

#define EVENTS 3000u

static relay_model model;
static relay_tick now, stamps[8];
static volatile bool running;
static volatile uint16_t posted;
static uint16_t arrived, wrong, refused, inStep, beats;

ISR(TIMER0_COMPA_vect)
{
    static relay_tick last;
    relay_tick tick = relay_extend16(now, TCNT1) + 1u;
    OCR0A = (uint8_t)(OCR0A * 5u + 1u) | 0x40u;
    if (posted == EVENTS || tick == last) {
        return;
    }
    last = stamps[posted % 8u] = tick;
    if (relay_post_x(&model, tick, posted) == RELAY_OK) {
        posted++;
        inStep += running;
    } else {
        refused++;
    }
}

static void onY(void *context, relay_tick tick, uint32_t microstep, uint16_t value)
{
    (void)context;
    wrong += value != arrived || tick != stamps[value % 8u] || microstep != 1u;
    arrived++;
}

static void onBeat(void *context, relay_tick tick, uint32_t microstep)
{
    (void)context;
    wrong += tick != ++beats * UINT32_C(1000) || microstep != 0u;
}

int main(void)
{
    static const relay_outputs outputs = {.on_y = onY, .on_beat = onBeat};
    relay_init(&model, &outputs, NULL);
    TCCR1B = 1 << CS11; /* a tick is 8 cycles */
    TCCR0A = 1 << WGM01;
    TCCR0B = 1 << CS01;
    OCR0A = 100;
    TIMSK0 = 1 << OCIE0A;
    while (arrived < EVENTS && now < UINT32_C(10000000)) {
        cli();
        now = relay_extend16(now, TCNT1);
        sei();
        running = true;
        wrong += relay_run_until(&model, now) != RELAY_OK;
        running = false;
    }
    cli();
    print("@counts");
    printHex(arrived);
    printHex(wrong + (beats != now / 1000u) + (relay_overrun(&model) != (refused > 0u)));
    printHex(inStep);
    printHex(now >> 16);
    print(";\n");
    finish();
    return 0;
}

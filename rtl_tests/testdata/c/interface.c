/* Uses the interface of relay.yaml as firmware does. The argument names the case, which prints what it sees. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "relay.h"

static relay_model model;
static bool quiet;
static unsigned long beats, wrong, echoes, sum;

static void show(const char *port, relay_tick tick, uint32_t microstep, unsigned value)
{
    if (!quiet) {
        printf("%" PRIu64 ".%" PRIu32 " %s %u\n", tick, microstep, port, value);
    }
}

static void onY(void *context, relay_tick tick, uint32_t microstep, uint16_t value)
{
    show("y", tick, microstep, value);
    echoes++;
    sum = 10u * sum + value;
    if (context != NULL && value > 0u) {
        (void)relay_post_x((relay_model *)context, tick, (uint16_t)(value - 1u));
    }
}

static void onBeat(void *context, relay_tick tick, uint32_t microstep)
{
    (void)context;
    show("beat", tick, microstep, 0);
    wrong += tick != UINT64_C(1000) * ++beats;
}

static void onPainted(void *context, relay_tick tick, uint32_t microstep, relay_colour value)
{
    (void)context;
    show("painted", tick, microstep, value);
}

static void onSeen(void *context, relay_tick tick, uint32_t microstep, bool value)
{
    (void)context;
    show("seen", tick, microstep, value);
}

static const relay_outputs outputs = {.on_y = onY, .on_beat = onBeat, .on_painted = onPainted, .on_seen = onSeen};

static void run(relay_tick last)
{
    relay_fault f;
    const relay_status status = relay_run_until(&model, last);
    if (relay_get_fault(&model, &f)) {
        const char *kind = status == RELAY_FAULT_DIVISION ? "division" : status == RELAY_FAULT_INPUT ? "input" : "other";
        printf("%" PRIu64 ".%" PRIu32 " %s %s:%" PRIu32 ": %s\n", f.tick, f.microstep, f.status == status ? kind : "?", f.file, f.line, f.message);
    }
}

static void showDue(void)
{
    if (relay_next_due(&model) == RELAY_NEVER) {
        puts("due never");
    } else {
        printf("due %" PRIu64 "\n", relay_next_due(&model));
    }
}

static void lateService(void)
{
    (void)relay_post_x(&model, 1500, 7);
    showDue();
    run(3999);
    showDue();
    (void)relay_post_x(&model, 10, 8); /* its tick has long run */
    showDue();
    run(5);
    run(5000);
}

/* Serves the model at uneven times, up to one count short of a whole wrap. */
static void wrap(unsigned bits)
{
    const uint64_t most = (UINT64_C(1) << bits) - 1u, steps[] = {most, 1, 0, most / 2u, most / 2u + 2u, 999};
    relay_tick real = 0, now = 0;
    quiet = true;
    for (size_t n = 0; n < sizeof steps / sizeof *steps; n++) {
        real += steps[n];
        now = bits == 16u ? relay_extend16(now, (uint16_t)real) : relay_extend32(now, (uint32_t)real);
        wrong += now != real;
        run(now);
    }
    printf("%lu beats, %lu wrong\n", beats, wrong);
}

static void fullQueue(void)
{
    for (uint16_t n = 0; n <= RELAY_QUEUE_DEPTH; n++) {
        const relay_status status = relay_post_x(&model, 5, n);
        printf("%s %d\n", status == RELAY_OK ? "ok" : status == RELAY_QUEUE_FULL ? "full" : "?", relay_overrun(&model));
    }
    (void)relay_post_paint(&model, 5, relay_colour_blue); /* each input has its own queue */
    run(9);
    quiet = true;
    for (relay_tick tick = 10; tick < 610u; tick++) { /* past the wrap of the queue's counts */
        wrong += relay_post_x(&model, tick, 0) != RELAY_OK;
        run(tick);
    }
    printf("%lu echoes, %lu wrong, overrun %d\n", echoes, wrong, relay_overrun(&model));
}

/* The compiler calls this in each basic block of the model, where it plays an interrupt. */
static long blocksToGo;
void __sanitizer_cov_trace_pc(void);
void __sanitizer_cov_trace_pc(void)
{
    if (--blocksToGo == 0) {
        wrong += relay_post_x(&model, 0, 2) != RELAY_OK;
    }
}

static void interrupts(void)
{
    long blocks = 0;
    quiet = true;
    do {
        relay_init(&model, &outputs, NULL);
        echoes = sum = beats = 0;
        (void)relay_post_x(&model, 1000, 1);
        blocksToGo = ++blocks;
        run(1001);
        if (blocksToGo > 0) {
            break;
        }
        run(1003);
        wrong += echoes != 2u || sum != 12u || beats != 1u;
    } while (wrong == 0u);
    printf("%s, %lu wrong\n", blocks > 100 ? "over 100 places" : "few places", wrong);
}

int main(int count, char **arguments)
{
    const char *name = arguments[count - 1];
    memset(&model, 0xA5, sizeof model);
    relay_init(&model, strcmp(name, "no_callbacks") == 0 ? NULL : &outputs, strcmp(name, "post_from_callback") == 0 ? &model : NULL);
    if (strcmp(name, "late_service") == 0) {
        lateService();
    } else if (strncmp(name, "wrap", 4) == 0) {
        wrap(strcmp(name, "wrap16") == 0 ? 16u : 32u);
    } else if (strcmp(name, "full_queue") == 0) {
        fullQueue();
    } else if (strcmp(name, "interrupts") == 0) {
        interrupts();
    } else if (strcmp(name, "pin") == 0) {
        for (relay_tick tick = 0; tick < 4u; tick++) {
            (void)relay_post_level(&model, tick, tick % 3u == 0u ? relay_initial_seen : false);
            run(tick);
        }
    } else {
        (void)relay_post_x(&model, 3, 2);
        (void)relay_post_paint(&model, 1000, strcmp(name, "no_member") == 0 ? 3u : relay_colour_green);
        (void)relay_post_by(&model, 1000, strcmp(name, "division") == 0 ? 0u : strcmp(name, "too_wide") == 0 ? 8u : 1u);
        run(1000);
        run(1500);
        showDue();
    }
    return 0;
}

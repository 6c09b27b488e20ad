/*
 * The main program of a co-simulation. It does each bus access by a line on
 * standard output, and serves the interrupt once for each line "serve".
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* @includes */

static uint32_t readRegister(void *context, uint32_t offset)
{
    uint32_t word;
    (void)context;
    printf("read %" PRIu32 "\n", offset);
    if (fflush(stdout) != 0 || scanf("%" SCNu32, &word) != 1) {
        exit(EXIT_FAILURE);
    }
    return word;
}

static void writeRegister(void *context, uint32_t offset, uint32_t word)
{
    (void)context;
    printf("write %" PRIu32 " %" PRIu32 "\n", offset, word);
}

#if APPLICATION
#define BRIDGE NULL
#define BOARD

/* @player */

#endif
int main(void)
{
    static top_model model;
    const top_bus bus = {readRegister, writeRegister, NULL};
#if APPLICATION
    top_status status = top_connect(&model, &bus, &callbacks, &model);
    char command[8];
    feed(&model);
#else
    top_status status = top_connect(&model, &bus);
    char command[8];
#endif
    for (;;) {
        top_fault fault;
        /* Until the hardware is stopped, it may still turn out to have faulted first. */
        const bool faulted = (top_flags(&model) & TOP_STATUS_STOPPED) != 0u && top_get_fault(&model, &fault);
        printf("%s %" PRIu64 " %" PRIu32, status == TOP_WRONG_HARDWARE ? "refused" : "served", top_now(&model), top_flags(&model));
        if (faulted) {
            printf(" %" PRIu64 " %" PRIu32 " %" PRIu32 "\n", fault.tick, fault.microstep, fault.site);
        } else {
            printf(" 0 0 -1\n");
        }
        if (fflush(stdout) != 0 || scanf("%7s", command) != 1) {
            return EXIT_SUCCESS;
        }
#if APPLICATION
        if (command[0] == 'p') { /* "post" */
            feed(&model);
            continue;
        }
#endif
        status = top_service(&model);
    }
}

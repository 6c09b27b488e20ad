/*
 * The program that runs on the model of a core. The loader places the data and
 * sets the stack pointer, so it needs no start-up code. "top" stands for the
 * design's prefix, and no other name has an underscore, so none can clash.
 */

/* This section is not counted as the firmware's code. */
#define BOARD __attribute__((section(".board")))

static top_model model;

BOARD static uint32_t readRegister(void *base, uint32_t offset)
{
    return ((volatile uint32_t *)base)[offset / 4];
}

BOARD static void writeRegister(void *base, uint32_t offset, uint32_t word)
{
    ((volatile uint32_t *)base)[offset / 4] = word;
}

static top_bus bus = {readRegister, writeRegister, (void *)BRIDGEBASE};

#ifdef HASPLAYER
#define BRIDGE ((void *)BRIDGEBASE)
#include "player.h"
#endif

BOARD int main(void)
{
#ifdef HASPLAYER
    top_status status = top_restart(&model, &bus, &callbacks, &model);
    feed(&model);
#else
    top_status status = top_restart(&model, &bus);
#endif
    for (;;) {
        /* inspect finds its argument in a0. */
        register top_status result __asm__("a0") = status;
        __asm__ volatile("wfi" : : "r"(result) : "memory");
        status = top_service(&model);
    }
}

/* What inspect has found, in the order of the Go type "inspection". */
struct {
    uint64_t now, faultTick;
    uint32_t faultMicrostep, faultSite, hasFault, tellsOfFlag;
} inspection;

/* The co-simulation calls this at each wfi, as a debugger would, so it takes none of the CPU's time. */
BOARD void inspect(top_status status)
{
    top_fault fault;
    inspection.tellsOfFlag = status == TOP_MISSED_DEADLINE || status == TOP_QUEUE_FULL || status == TOP_STALE;
    inspection.now = top_now(&model);
    /* Until the hardware is stopped, it may still turn out to have faulted first. */
    if ((top_flags(&model) & TOP_STATUS_STOPPED) != 0u && top_get_fault(&model, &fault)) {
        inspection.hasFault = 1;
        inspection.faultTick = fault.tick;
        inspection.faultMicrostep = fault.microstep;
        inspection.faultSite = fault.site;
    }
    __asm__ volatile("ebreak" : : : "memory");
}

/* The driver of hangs.yaml's at_once, on a mock of hardware whose watchdog bites. */
#include <assert.h>
#include <stdio.h>

#include "at_once.h"
#include "at_once_registers.h"

static uint32_t status, now;

static uint32_t read_register(void *context, uint32_t offset)
{
    (void)context;
    if (offset == AT_ONCE_REG_HASH) {
        return AT_ONCE_DESIGN_HASH;
    }
    if (offset == AT_ONCE_REG_STATUS) {
        return status;
    }
    return offset == AT_ONCE_REG_NOW ? now : 0u;
}

static void write_register(void *context, uint32_t offset, uint32_t word)
{
    (void)context;
    if (offset == AT_ONCE_REG_COMMAND && word == AT_ONCE_COMMAND_ACKNOWLEDGE) {
        now &= ~AT_ONCE_NOW_ALERT;
    }
    if (offset == AT_ONCE_REG_COMMAND && word == AT_ONCE_COMMAND_RESTART) {
        status = 0u;
        now = 0u;
    }
}

int main(void)
{
    static at_once_model model;
    const at_once_bus bus = {read_register, write_register, NULL};
    assert(AT_ONCE_WATCHDOG == AT_ONCE_FAULT_INPUT + 1);

    /* The CPU has booted too slowly. The bite comes before the other flags, and is sticky. */
    status = AT_ONCE_STATUS_WATCHDOG | AT_ONCE_STATUS_LATE | AT_ONCE_STATUS_OVERFLOW | AT_ONCE_STATUS_STALE;
    now = AT_ONCE_NOW_ALERT | AT_ONCE_WATCHDOG_TICKS;
    assert(at_once_connect(&model, &bus) == AT_ONCE_OK);
    assert(at_once_service(&model) == AT_ONCE_WATCHDOG);
    assert(at_once_service(&model) == AT_ONCE_WATCHDOG);

    assert(at_once_restart(&model, &bus) == AT_ONCE_OK);
    assert(at_once_service(&model) == AT_ONCE_OK);
    puts("done");
    return 0;
}

/* Stands in for the host runner on an AVR: it plays the built-in scenario, and prints numbers in hex. */
#include "avr.h"
#include "host/host.h"

typedef char intHas16Bits[sizeof(int) == 2 ? 1 : -1];

static void printLine(const char *kind, uint64_t tick, uint32_t microstep, uint64_t place, uint64_t value)
{
    print(kind);
    printHex(tick);
    printHex(microstep);
    printHex(place);
    printHex(value);
    print(";\n");
}

void hostOutput(size_t port, uint64_t tick, uint32_t microstep, uint64_t value)
{
    printLine("@event", tick, microstep, port, value);
}

int main(void)
{
    const HostScenario *s = &hostScenario;
    HostFault fault;
    s->model->init();
    for (size_t n = 0; n < s->inputCount && s->inputs[n].tick <= s->until; n++) {
        if (s->inputs[n].tick > 0u) {
            (void)s->model->runUntil(s->inputs[n].tick - 1u, &fault);
        }
        s->model->post(&s->inputs[n]);
    }
    if (!s->model->runUntil(s->until, &fault)) {
        printLine("@fault", fault.tick, fault.microstep, fault.site, 0);
    }
    finish();
    return 0;
}

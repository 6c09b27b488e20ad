/* Posts to the firmware of postbox.yaml, on a mock of the bridge. Each case prints what the callbacks get. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "postbox.h"

static postbox_model model;

static struct {
    uint64_t now;
    uint32_t wake, hash;
    bool alert, stopped;
    unsigned writes;
} bridge;

static uint32_t readRegister(void *context, uint32_t offset)
{
    (void)context;
    if (offset == POSTBOX_REG_NOW) {
        return ((uint32_t)bridge.now & POSTBOX_STAMP_MASK) | (bridge.alert ? POSTBOX_NOW_ALERT : 0u);
    }
    return offset == POSTBOX_REG_HASH ? bridge.hash : 0u;
}

static void writeRegister(void *context, uint32_t offset, uint32_t word)
{
    (void)context;
    bridge.writes++;
    if (offset == POSTBOX_REG_WAKE) {
        bridge.wake = word;
    } else if (word == POSTBOX_COMMAND_STOP) {
        bridge.stopped = true;
    } else if (word != POSTBOX_COMMAND_RESTART) {
        bridge.alert = word == POSTBOX_COMMAND_NOTIFY;
    }
}

static uint32_t ticksToWake(void)
{
    return (bridge.wake - (uint32_t)bridge.now) & POSTBOX_STAMP_MASK;
}

static bool irq(void)
{
    return !bridge.stopped && (bridge.alert || ticksToWake() == 0u || ticksToWake() > POSTBOX_STAMP_MASK / 2u);
}

/* Lets the hardware end the ticks before one, and serves it only when it asks. */
static void runTo(uint64_t end)
{
    for (;;) {
        while (irq()) {
            (void)postbox_service(&model);
        }
        if (bridge.now >= end) {
            return;
        }
        bridge.now += bridge.stopped || end - bridge.now < ticksToWake() ? end - bridge.now : ticksToWake();
    }
}

static bool isQuiet, countsDown, stalls;
/* For a quiet run, the ticks of the events on x and on y. */
static postbox_tick arrivals[8], echoes[8];
static unsigned arrived, echoed;

static void onY(void *context, postbox_tick tick, uint32_t microstep, uint8_t value)
{
    if (isQuiet) {
        echoes[echoed++] = tick;
        return;
    }
    printf("%" PRIu64 ".%" PRIu32 " y %d\n", tick, microstep, value);
    if (countsDown && value > 0u) {
        (void)postbox_post_x((postbox_model *)context, 0, (uint8_t)(value - 1u));
    }
}

static void onTaken(void *context, postbox_tick tick, uint32_t microstep, uint8_t value)
{
    printf("%" PRIu64 ".%" PRIu32 " taken %d\n", tick, microstep, value);
    if (stalls) {
        (void)postbox_set_ready_taken((postbox_model *)context, 0, false);
    }
}

static void arrivedX(void *context, postbox_tick tick)
{
    (void)context;
    if (isQuiet) {
        arrivals[arrived++] = tick;
    } else {
        printf("%" PRIu64 " x\n", tick);
    }
}

static const postbox_outputs callbacks = {.on_y = onY, .on_taken = onTaken, .arrived_x = arrivedX};

static void start(const postbox_outputs *outputs, uint32_t hash)
{
    const postbox_bus bus = {readRegister, writeRegister, NULL};
    memset(&bridge, 0, sizeof bridge);
    bridge.hash = hash;
    arrived = echoed = 0;
    (void)postbox_restart(&model, &bus, outputs, &model);
}

static void show(postbox_status status)
{
    puts(status == POSTBOX_OK ? "ok" : status == POSTBOX_QUEUE_FULL ? "full" : status == POSTBOX_FAULT_INPUT ? "input"
         : status == POSTBOX_WRONG_HARDWARE ? "wrong hardware" : "other");
}

static void ticks(void)
{
    bridge.now = 5; /* but the service has not begun */
    show(postbox_post_x(&model, 0, 1));
    runTo(100);
    show(postbox_post_x(&model, 150, 2));
    show(postbox_post_x(&model, 150, 3));
    show(postbox_post_x(&model, 160, 4));
    printf("overrun %d\n", postbox_overrun(&model));
    runTo(1000);
    show(postbox_post_x(&model, 900, 5));
    bridge.now = 1020; /* a late service shifts nothing */
    runTo(2000);
}

static void fromCallback(void)
{
    countsDown = true;
    runTo(10);
    (void)postbox_post_x(&model, 0, 2);
    bridge.now = 50;
    runTo(60);
}

static void wrap(void)
{
    const uint64_t far = (UINT64_C(5) << 30) + 7u;
    (void)postbox_post_x(&model, far, 1);
    for (uint64_t tick = 1; tick < far; tick += 99999989u) {
        runTo(tick);
        if (postbox_clock(&model) != tick) {
            puts("wrong clock");
        }
    }
    runTo(UINT64_C(8) << 30);
    (void)postbox_post_x(&model, 0, 2);
    runTo(UINT64_C(9) << 30);
}

static void backPressure(void)
{
    stalls = true;
    runTo(10);
    for (uint8_t item = 1; item <= 3u; item++) {
        show(postbox_offer_items(&model, 0, item));
    }
    runTo(20);
    show(postbox_offer_items(&model, 0, 3));
    runTo(1000000);
    printf("overrun %d, %s\n", postbox_overrun(&model), bridge.writes < 30u ? "asleep" : "awake");
    stalls = false;
    show(postbox_set_ready_taken(&model, 0, true));
    runTo(2000000);
}

static void refusals(void)
{
    runTo(10);
    show(postbox_post_x(&model, 20, 201));
    runTo(30);
    show(postbox_post_x(&model, 40, 1));
    start(&callbacks, ~POSTBOX_DESIGN_HASH);
    show(postbox_post_x(&model, 0, 1));
    printf("%u writes\n", bridge.writes);
    start(NULL, POSTBOX_DESIGN_HASH);
    show(postbox_post_x(&model, 0, 1));
    runTo(10);
}

/* The compiler calls this in each basic block of the firmware. When the fuse has burnt down, it is an interrupt. */
static unsigned fuse;
static void (*handler)(void);

void __sanitizer_cov_trace_pc(void);
void __sanitizer_cov_trace_pc(void)
{
    if (fuse > 0u && --fuse == 0u) {
        handler();
    }
}

static void postForTick21(void)
{
    (void)postbox_post_x(&model, 21, 2);
}

static void serveThroughTick29(void)
{
    runTo(30);
}

/* Each event must have come once, and have had its echo in the tick that the application was told. */
static bool isTold(unsigned count, postbox_tick least, postbox_tick most)
{
    runTo(40);
    return arrived == count && echoed == count && memcmp(arrivals, echoes, count * sizeof *echoes) == 0 &&
           least <= arrivals[count - 1u] && arrivals[count - 1u] <= most;
}

static bool postInService(unsigned place)
{
    (void)postbox_post_x(&model, 15, 1);
    bridge.now = 20;
    handler = postForTick21;
    fuse = place;
    (void)postbox_service(&model);
    return fuse > 0u || isTold(2, 21, 21);
}

static bool serviceInPost(unsigned place)
{
    handler = serveThroughTick29;
    fuse = place;
    (void)postbox_post_x(&model, 0, 1);
    return fuse > 0u || isTold(1, 10, 30);
}

static void atEachPlace(bool (*holds)(unsigned), unsigned least)
{
    unsigned place = 0, wrong = 0;
    isQuiet = true;
    while (fuse == 0u) {
        start(&callbacks, POSTBOX_DESIGN_HASH);
        runTo(10);
        wrong += !holds(++place);
    }
    fuse = 0;
    printf("%s %u places, %u wrong\n", place > least ? "over" : "under", least, wrong);
}

static void interrupts(void)
{
    atEachPlace(postInService, 100);
    atEachPlace(serviceInPost, 10);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } cases[] = {
        {"ticks", ticks}, {"from_callback", fromCallback}, {"wrap", wrap}, {"back_pressure", backPressure},
        {"refusals", refusals}, {"interrupts", interrupts},
    };
    for (size_t i = 0; argc == 2 && i < sizeof cases / sizeof *cases; i++) {
        if (strcmp(argv[1], cases[i].name) == 0) {
            start(&callbacks, POSTBOX_DESIGN_HASH);
            cases[i].run();
            return 0;
        }
    }
    return 1;
}

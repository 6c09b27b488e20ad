/*
 * Runs the pedestrian crossing in real time. A key on the UART presses the
 * button, and "q" quits. The lamps go to the UART as the CSV of "syndevs sim".
 */
#include "board.h"
#include "crossing.h"

#define COUNTS_PER_TICK (BOARD_TIMER_HZ / CROSSING_TICKS_PER_SECOND / SPEED)
#define PRESS_TICKS 100u

static crossing_model model;

/* The interrupt writes these. The main loop reads them while it is masked. */
static crossing_tick pressed_at, released_at;
static bool press_is_new, quitting;

static crossing_tick now(void)
{
    return board_time() / COUNTS_PER_TICK;
}

static void on_key(char key)
{
    /* The current tick may have run already, so the press belongs to the next. */
    const crossing_tick tick = now() + 1u;
    if (key == 'q') {
        quitting = true;
    } else if (tick > released_at && !press_is_new) {
        pressed_at = tick;
        released_at = tick + PRESS_TICKS;
        press_is_new = true;
        (void)crossing_post_button(&model, pressed_at, true); /* crossing_overrun tells of a full queue */
        (void)crossing_post_button(&model, released_at, false);
    }
}

static void show(const char *lamp, crossing_tick tick, uint32_t microstep, bool lit)
{
    board_print_number(tick);
    board_print(",");
    board_print_number(microstep);
    board_print(",");
    board_print(lamp);
    board_print(lit ? ",true\n" : ",false\n");
}

/* On a real board, each of these would set a pin. */
#define LAMP(name) \
    static void name(void *context, crossing_tick tick, uint32_t microstep, bool lit) \
    { \
        (void)context; \
        show(#name, tick, microstep, lit); \
    }

LAMP(cars_red)
LAMP(cars_amber)
LAMP(cars_green)
LAMP(people_red)
LAMP(people_green)
LAMP(wait_lamp)

static const crossing_outputs lamps = {
    .on_cars_red = cars_red,     .on_cars_amber = cars_amber,     .on_cars_green = cars_green,
    .on_people_red = people_red, .on_people_green = people_green, .on_wait_lamp = wait_lamp,
};

static void remark(const char *text, uint64_t number)
{
    board_print("# ");
    board_print(text);
    board_print_number(number);
    board_print("\n");
}

int main(void)
{
    crossing_init(&model, &lamps, NULL);
    board_init(on_key);
    board_print("# press a key to cross, or q to quit\ntick,microstep,port,value\n");
    for (;;) {
        const crossing_tick tick = now();
        crossing_fault fault;
        crossing_tick due;

        board_unmask();
        if (crossing_run_until(&model, tick) != CROSSING_OK && crossing_get_fault(&model, &fault)) {
            remark("fault in line ", fault.line);
            return 1;
        }
        board_mask();

        if (crossing_overrun(&model)) {
            remark("a press was lost before tick ", tick);
            return 2;
        }
        if (press_is_new) {
            press_is_new = false;
            remark("pressed at tick ", pressed_at);
        }
        if (quitting) {
            remark("stopped after tick ", tick);
            return 0;
        }
        due = crossing_next_due(&model);
        board_sleep_until(due == CROSSING_NEVER ? UINT64_MAX : due * COUNTS_PER_TICK);
    }
}

/* There are so few timers that a look at each is the fastest way to find the next. */

static void top_timer_start(top_model *m, size_t id, top_tick timeout)
{
    m->due[id] = m->now + timeout;
}

static void top_timer_stop(top_model *m, size_t id)
{
    m->due[id] = TOP_NEVER;
}

static void top_timers_init(top_model *m)
{
    for (size_t id = 0; id < TOP_TIMERS; id++) {
        top_timer_stop(m, id);
    }
}

static top_tick top_timers_next(const top_model *m)
{
    top_tick next = TOP_NEVER;
    for (size_t id = 0; id < TOP_TIMERS; id++) {
        if (m->due[id] < next) {
            next = m->due[id];
        }
    }
    return next;
}

static bool top_timers_due(const top_model *m)
{
    return top_timers_next(m) == m->now;
}

/* Stops each timer that has run out, and tells its owner. */
static void top_timers_expire(top_model *m)
{
    for (size_t id = 0; id < TOP_TIMERS; id++) {
        if (m->due[id] == m->now) {
            top_timer_stop(m, id);
            top_expire(m, id);
        }
    }
}

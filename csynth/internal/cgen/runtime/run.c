static TOP_APART void top_microstep(top_model *m)
{
    top_first_half(m);
#if INPUTS
    if (m->microstep == 0u) {
        top_queue_take(m);
    }
#endif
    top_second_half(m);
}

void top_init(top_model *m, const top_outputs *outputs, void *context)
{
    top_reset(m);
    m->outputs = outputs;
    m->context = context;
}

bool top_overrun(const top_model *m)
{
    return m->overrun;
}

top_tick top_next_due(const top_model *m)
{
    top_tick next = TOP_NEVER;
#if INPUTS
    for (size_t port = 0; port < TOP_INPUTS; port++) {
        const top_tick posted = top_queue_next(m, port);
        if (posted < next) {
            next = posted;
        }
    }
    if (next < m->now + 1u) {
        next = m->now + 1u;
    }
#endif
    next = top_next_timeout(m, next);
    return next > TOP_LAST_TICK || top_stopped(m) ? TOP_NEVER : next;
}

top_status top_run_until(top_model *m, top_tick last)
{
    if (last > TOP_LAST_TICK) {
        last = TOP_LAST_TICK;
    }
    while (!top_stopped(m)) {
        top_tick next = top_next_due(m);
        if (next > last) {
            next = last; /* which has nothing to do, but must count as run */
        }
        if ((int64_t)next <= (int64_t)m->now) { /* signed, since now starts as -1 */
            break;
        }
#if COUNTDOWN
        top_timers_pass(m, (top_span)(next - m->now));
#endif
        m->now = next;
        m->microstep = 0;
        do {
            top_microstep(m);
        } while (top_busy(m) && !top_stopped(m));
    }
    return top_current_status(m);
}

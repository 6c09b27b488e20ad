static bool top_stopped(const top_model *m)
{
#if REPORTS_FAULTS
    return m->fault != top_no_fault;
#else
    (void)m; /* this design cannot fault */
    return false;
#endif
}

/* Puts the design before tick 0. */
static void top_reset(top_model *m)
{
    volatile unsigned char *const bytes = (volatile unsigned char *)m; /* as some members are */
    for (volatile unsigned char *byte = bytes; byte < bytes + sizeof *m; byte++) {
        *byte = 0;
    }
#if REPORTS_FAULTS
    m->fault = top_no_fault;
#endif
#if TIMERS
    top_timers_init(m);
#endif
    /* @start */
    /* Between ticks, now is the last one that has run, so it steps back to -1. */
    m->now = UINT64_MAX;
#if COUNTDOWN
    top_timers_pass(m, (top_span)-1);
#endif
}

/* Between ticks, the next in which something happens without input, or latest if that is earlier. */
static top_tick top_next_timeout(const top_model *m, top_tick latest)
{
#if START_FAULT
    (void)m;
    (void)latest;
    return 0;
#elif COUNTDOWN
    const top_span left = top_timers_left(m);
    return top_is_running(left) && m->now + left < latest ? m->now + left : latest;
#elif TIMERS
    const top_tick next = top_timers_next(m);
    return next < latest ? next : latest;
#else
    (void)m;
    return latest;
#endif
}

/* Whether the tick needs another microstep, even without input. */
static bool top_busy(const top_model *m)
{
#if POSTS
    if (m->microstep == 0u) {
        return true; /* which takes the posted events */
    }
#endif
    /* @holding */
#if START_FAULT
    (void)m;
    return true; /* the first microstep reports the fault */
#elif DUE_WITHIN_TICK
    return top_timers_due(m);
#else
    (void)m;
    return false;
#endif
}

/*
 * The first half of a microstep. Events that were held back go out, and internal rules that are
 * certain to fire do so and send theirs at once. Events from outside are delivered after it.
 */
static void top_first_half(top_model *m)
{
    /* @first_half */
}

#if POSTS
static void top_queue_take(top_model *m);

#endif
/* The second half: all events have arrived, and the other rules fire. After a fault, time stands still. */
static void top_second_half(top_model *m)
{
#if POSTS
    if (m->microstep == 0u) {
        top_queue_take(m);
    }
#endif
#if STREAMS
    top_flow(m);
#endif
#if REPORTS_FAULTS
    if (top_stopped(m)) {
        return;
    }
#endif
#if REACTIONS
#if HARDWARE_FAULTS
    m->receiving = true;
#endif
    /* @reactions */
#if REPORTS_FAULTS
    if (top_stopped(m)) {
        return;
    }
#endif
#if HARDWARE_FAULTS
    m->receiving = false;
#endif
#endif
#if OUTPUTS
    top_report(m);
#endif
    m->microstep++;
}

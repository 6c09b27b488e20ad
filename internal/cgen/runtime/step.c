static bool top_stopped(const top_model *m)
{
#if FAULTS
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
    for (size_t n = 0; n < sizeof *m; n++) {
        bytes[n] = 0;
    }
#if FAULTS
    m->fault = top_no_fault;
#endif
#if TIMERS
    top_timers_init(m);
#endif
    /* @start */
}

/* The first tick in which something happens without input. It may be past the last tick. */
static top_tick top_next_timeout(const top_model *m)
{
#if START_FAULT
    return m->now;
#elif TIMERS
    return top_timers_next(m);
#else
    (void)m;
    return TOP_NEVER;
#endif
}

/* Moves to microstep 0 of a tick that is not after the next timeout. */
static void top_advance(top_model *m, top_tick tick)
{
    m->now = tick;
    m->microstep = 0;
}

/* Whether the tick needs another microstep, even without input. */
static bool top_busy(const top_model *m)
{
#if HOLDS
    if (m->holding > 0u) {
        return true;
    }
#endif
#if TIMERS
    return top_timers_due(m);
#else
    (void)m;
    return false;
#endif
}

/* Runs one microstep, with the inputs that were delivered since the last. After a fault, time stands still. */
static void top_microstep(top_model *m)
{
    /* @limits */
#if HOLDS
    /* Events that were held back go out. */
    for (size_t n = 0; n < m->holding; n++) {
        top_release(m, m->holders[n]);
    }
    m->holding = 0;
#endif
#if TIMERS
    /* Internal rules that are certain to fire do so, and send their events at once. */
    top_timers_expire(m);
#endif
#if FAULTS
    if (top_stopped(m)) {
        return;
    }
#endif
#if REACTIONS
    /* All events have arrived, and the other rules fire. */
#if BRIDGE
    m->receiving = true;
#endif
    for (size_t n = 0, count = m->woken; n < count; n++) {
        const size_t id = m->awake[n];
        const unsigned why = m->reasons[id];
        m->reasons[id] = 0;
        top_react(m, id, why);
    }
    m->woken = 0;
#if FAULTS
    if (top_stopped(m)) {
        return;
    }
#endif
#endif
#if OUTPUTS
    if (m->reporting) {
        m->reporting = false;
        top_report(m);
    }
#endif
#if BRIDGE
    m->receiving = false;
#endif
    m->microstep++;
}

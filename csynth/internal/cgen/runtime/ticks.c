/* The first tick from now on whose low bits are a stamp's. */
static top_tick top_extend(const top_model *m, uint32_t stamp)
{
    return m->now + ((stamp - (uint32_t)m->now) & TOP_STAMP_MASK);
}

/* The ticks from the last one that has run to a stamp. */
static uint32_t top_ticks_to(const top_model *m, uint32_t stamp)
{
    return (stamp - TOP_STAMP(m)) & TOP_STAMP_MASK;
}

/* The ticks to the oldest record from the hardware, or UINT32_MAX. */
static uint32_t top_ticks_to_record(top_model *m)
{
    const uint32_t word = TOP_READ(m, TOP_REG_HEAD_TICK);
    return (word & TOP_NOW_PENDING) != 0u ? top_ticks_to(m, word) : UINT32_MAX;
}

/* The ticks to the next timeout, or UINT32_MAX if there is none so soon. */
static uint32_t top_ticks_to_timeout(const top_model *m)
{
#if SHORT_TIMEOUTS
    const top_span left = top_timers_left(m);
    return left == TOP_NO_TIMEOUT ? UINT32_MAX : (uint32_t)left;
#elif TIMEOUTS
    return (uint32_t)(top_next_timeout(m, m->now + UINT32_MAX) - m->now);
#else
    (void)m;
    return UINT32_MAX;
#endif
}

#if POSTS
/* The same for the next timeout or posted event. */
static uint32_t top_ticks_to_own_work(const top_model *m)
{
    const top_tick first = m->now + 1u;
    uint32_t ticks = top_ticks_to_timeout(m);
    for (size_t port = 0; port < TOP_INPUTS; port++) {
        const top_tick posted = top_queue_next(m, port);
        if (posted <= first) {
            return 1u;
        }
        if (posted - first < ticks - 1u) {
            ticks = (uint32_t)(posted - first) + 1u;
        }
    }
    return ticks;
}

#endif
/* Moves on to a tick that is not after the next timeout. */
static void top_advance(top_model *m, uint32_t ticks)
{
    m->now += ticks;
#if COUNTDOWN
    top_timers_pass(m, (top_span)ticks);
#endif
#if MICROSTEPS
    m->microstep = 0;
#endif
}

/* Runs the microsteps of this tick that the software needs, up to one that is not run. */
static void top_run_before(top_model *m, uint32_t end)
{
    while (m->microstep < end && top_busy(m) && !top_stopped(m)) {
        top_first_half(m);
        top_second_half(m);
    }
}

/* Starts a microstep in which the hardware has sent events. Fails if that is past a fault. */
static bool top_reach(top_model *m, uint32_t microstep)
{
#if HARDWARE_FAULTS
    if (microstep >= m->cutoff) {
        return false;
    }
#endif
    if (microstep > 0u && top_busy(m)) {
        top_run_before(m, microstep);
    }
    if (top_stopped(m)) {
        return false;
    }
    m->microstep = microstep;
    top_first_half(m);
    return true;
}

/* @record */

/* Drops the oldest record. */
static void top_pop(top_model *m)
{
#if HOLDS_ALARM
    /* Its tick is not finished until the alarm is set, so WAKE takes the record's place for the watchdog. */
    TOP_WRITE(m, TOP_REG_WAKE, (TOP_STAMP(m) + 1u) & TOP_STAMP_MASK);
    m->quiet = TOP_ALARM_UNSET;
#endif
    TOP_WRITE(m, TOP_REG_COMMAND, TOP_COMMAND_POP);
}

/* Runs the tick that the model is at, with the hardware's events if it has a record for it. */
static void top_run_tick(top_model *m, bool recorded)
{
#if SEVERAL_RECORDS
    while (recorded && !top_stopped(m)) {
        m->quiet = TOP_ALARM_UNSET; /* so a write to WAKE follows the last SEND, and gives ALERT time to rise */
        top_take_record(m);
        top_pop(m);
        recorded = top_ticks_to_record(m) == 0u;
    }
#elif RECORDS
    if (recorded) {
        top_take_record(m);
    }
#else
    (void)m;
    (void)recorded;
#endif
#if MICROSTEPS
    if (top_busy(m)) {
#if HARDWARE_FAULTS
        top_run_before(m, m->cutoff);
#else
        top_run_before(m, UINT32_MAX);
#endif
    }
#endif
#if ONE_RECORD
    if (recorded) {
        top_pop(m);
    }
#endif
}

#if HARDWARE_FAULTS
/* Runs the tick in which the hardware has faulted as far as it got, and keeps the first fault of either part. */
static void top_meet_fault(top_model *m, bool recorded)
{
    const uint32_t place = TOP_MOST_URGENT - TOP_READ(m, TOP_REG_FAULT_PLACE);
    const uint32_t rank = place % (TOP_PHASES * TOP_SITES);
    const uint32_t microstep = TOP_READ(m, TOP_REG_FAULT_CYCLE) * TOP_MICROSTEPS_A_CYCLE + place / (TOP_PHASES * TOP_SITES);
    /* The events of that microstep count only if the hardware got as far as sending them all. */
    m->cutoff = rank >= TOP_PHASE_ROUTE * TOP_SITES ? microstep + 1u : microstep;
#if APPLICATION_OUTPUTS
    m->voided = microstep;
#endif
    top_run_tick(m, recorded);
    top_run_before(m, microstep + 1u);
    if (top_stopped(m)) {
        uint32_t own = top_fault_ranks[m->fault];
        if (m->receiving && own / TOP_SITES == TOP_PHASE_SEND) {
            own += (TOP_PHASE_RECEIVE - TOP_PHASE_SEND) * TOP_SITES;
        }
        if (m->microstep < microstep || own <= rank) {
            return;
        }
    }
    m->microstep = microstep;
    m->fault = top_hardware_faults[rank % TOP_SITES];
}

#endif

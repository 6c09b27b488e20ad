static void top_read_flags(top_model *m)
{
    m->flags = TOP_READ(m, TOP_REG_STATUS);
#if WATCHDOG
    /* The other flags may well follow from what made it bite. */
    if ((m->flags & TOP_STATUS_WATCHDOG) != 0u) {
        m->status = TOP_WATCHDOG;
        return;
    }
#endif
    /* A fault may well follow from a late or lost event, so those come first. */
    if ((m->flags & TOP_STATUS_STALE) != 0u) {
        m->status = TOP_STALE;
    } else if ((m->flags & TOP_STATUS_LATE) != 0u) {
        m->status = TOP_MISSED_DEADLINE;
    } else {
        m->status = (m->flags & TOP_STATUS_OVERFLOW) != 0u ? TOP_QUEUE_FULL : top_current_status(m);
    }
}

/* Puts the software part before tick 0, and tells whether the hardware belongs to it. */
static bool top_attach(top_model *m, const top_bus *bus)
{
#ifdef TOP_DIRECT_BASE
    (void)bus;
    top_reset(m);
#else
    const top_bus copy = *bus; /* which may be the model's own */
    top_reset(m);
    m->bus = copy;
#endif
    m->quiet = TOP_ALARM_UNSET;
#if HARDWARE_FAULTS
    m->cutoff = UINT32_MAX;
#if APPLICATION_OUTPUTS
    m->voided = UINT32_MAX;
#endif
#endif
    return TOP_READ(m, TOP_REG_HASH) == TOP_DESIGN_HASH;
}

#if APPLICATION
top_status top_connect(top_model *m, const top_bus *bus, const top_outputs *outputs, void *context)
#else
top_status top_connect(top_model *m, const top_bus *bus)
#endif
{
    if (!top_attach(m, bus)) {
        return TOP_WRONG_HARDWARE;
    }
    /* The events that an earlier firmware has taken are gone, so this one cannot catch up. */
    if (TOP_READ(m, TOP_REG_SERVED) != 0u) {
        m->flags = TOP_STATUS_STALE;
        m->status = TOP_STALE;
        return TOP_STALE;
    }
#if APPLICATION
    m->outputs = outputs;
    m->context = context;
#endif
    m->serving = true;
    return TOP_OK;
}

#if APPLICATION
top_status top_restart(top_model *m, const top_bus *bus, const top_outputs *outputs, void *context)
#else
top_status top_restart(top_model *m, const top_bus *bus)
#endif
{
    if (!top_attach(m, bus)) {
        return TOP_WRONG_HARDWARE;
    }
    TOP_WRITE(m, TOP_REG_COMMAND, TOP_COMMAND_RESTART);
#if APPLICATION
    m->outputs = outputs;
    m->context = context;
#endif
    m->serving = true;
    return TOP_OK;
}

/* Stops the hardware after a fault. What was late until then is still flagged. */
static void top_stop(top_model *m)
{
    TOP_WRITE(m, TOP_REG_COMMAND, TOP_COMMAND_STOP);
    m->ended = TOP_STAMP(m);
    m->serving = false;
    top_read_flags(m);
}

/* Asks for an interrupt when the tick of the next timeout has ended. */
static void top_set_alarm(top_model *m)
{
    const uint32_t next = (TOP_STAMP(m) + 1u) & TOP_STAMP_MASK;
    uint32_t quiet = next | TOP_LONGEST_SLEEP;
#if POSTS
    const uint32_t work = top_ticks_to_own_work(m) - 1u;
    if (work < quiet - next) {
        quiet = next + work;
    }
    top_follow_clock(m);
#elif TIMEOUTS
    const uint32_t timeout = top_ticks_to_timeout(m) - 1u;
    if (timeout < quiet - next) {
        quiet = next + timeout;
    }
#endif
    m->ended = next;
    if (quiet != m->quiet) {
        m->quiet = quiet;
        TOP_WRITE(m, TOP_REG_WAKE, (quiet + 1u) & TOP_STAMP_MASK);
    }
}

/* Whether a reading of NOW shows that there is nothing to do. PENDING, like a count that has wrapped, is far from quiet. */
static bool top_is_quiet(const top_model *m, uint32_t now)
{
#if HARDWARE_FAULTS
    return m->quiet - now <= TOP_LONGEST_SLEEP && (m->flags & TOP_STATUS_FAULT) == 0u;
#else
    return m->quiet - now <= TOP_LONGEST_SLEEP;
#endif
}

/* Runs the next tick that has work, if the hardware has ended it and may is true. Else it sets the alarm, and fails. */
static TOP_APART bool top_run_next(top_model *m, uint32_t now, bool may)
{
    /* All events of the ticks that have ended are in the queue. */
    const uint32_t record = (now & TOP_NOW_PENDING) != 0u ? top_ticks_to_record(m) : UINT32_MAX;
#if POSTS
    /* So are all posts for them, since the rings are read after NOW. */
    const uint32_t ended = top_ticks_to(m, now), own = top_ticks_to_own_work(m);
    const uint32_t next = record < own ? record : own;
#else
    const uint32_t ended = top_ticks_to(m, now), timeout = top_ticks_to_timeout(m);
    const uint32_t next = record < timeout ? record : timeout;
#endif
    if (next >= ended) {
#if HARDWARE_FAULTS
        if ((m->flags & TOP_STATUS_FAULT) != 0u) {
            top_advance(m, ended);
            top_meet_fault(m, record == ended);
            top_stop(m);
            return false;
        }
#endif
        top_advance(m, ended - 1u);
    } else if (may) {
        top_advance(m, next);
#if POSTS
        m->idle = false;
#endif
        top_run_tick(m, record == next);
#if POSTS
        m->idle = true;
#endif
#if REPORTS_FAULTS
        if (top_stopped(m)) {
            top_stop(m);
            return false;
        }
#endif
#if MOVES_ALARM
        top_set_alarm(m);
#endif
        return true;
    }
    top_set_alarm(m);
    return false;
}

/* Runs the tick of a record that is all that happens in it. Nothing reads the time, so only its low bits are kept. */
static TOP_APART void top_run_record(top_model *m, uint32_t stamp)
{
    m->stamp = stamp;
#if MICROSTEPS
    m->microstep = 0;
#endif
    top_run_tick(m, true);
}

/* Reads NOW, and the flags if they have news. After a tick, that tells at once of an event that came too late. */
static uint32_t top_read_now(top_model *m)
{
    const uint32_t now = TOP_READ(m, TOP_REG_NOW);
    if ((now & TOP_NOW_ALERT) == 0u) {
        return now;
    }
    TOP_WRITE(m, TOP_REG_COMMAND, TOP_COMMAND_ACKNOWLEDGE);
    top_read_flags(m);
#if POSTS
    m->quiet = TOP_ALARM_UNSET; /* the news may be a post */
#endif
    return TOP_READ(m, TOP_REG_NOW) & ~TOP_NOW_ALERT; /* a fault may have come in between */
}

top_status top_service(top_model *m)
{
    uint32_t ticks = TOP_TICKS_PER_SERVICE, now;
    if (!m->serving) {
        return m->status == TOP_OK ? TOP_WRONG_HARDWARE : m->status;
    }
#if TIMELESS
    /* With no timeouts and one record a tick, a record can run before NOW is known. */
    do {
        const uint32_t head = TOP_READ(m, TOP_REG_HEAD_TICK);
        if (head < TOP_NOW_PENDING) {
            break;
        }
        top_run_record(m, head);
#if WATCHDOG
        /* An alarm that is due must not wait for a stream of records to end. */
        if (!top_is_quiet(m, (head & TOP_STAMP_MASK) + 1u)) {
            m->now = top_extend(m, head - 1u); /* NOW may not have passed this tick yet */
            top_set_alarm(m);
        }
#endif
    } while (--ticks > 0u);
    now = top_read_now(m);
    if (top_is_quiet(m, now)) {
        m->ended = now;
    } else if (now < TOP_NOW_PENDING || ticks < TOP_TICKS_PER_SERVICE) {
        m->stamp = now < TOP_NOW_PENDING ? now - 1u : m->stamp;
        m->now = top_extend(m, m->stamp);
        top_set_alarm(m);
    }
#else
#if POSTS
    m->idle = true;
#endif
    do {
        now = top_read_now(m);
        if (top_is_quiet(m, now)) {
            m->ended = now;
            break;
        }
    } while (top_run_next(m, now, ticks-- > 0u));
#endif
    return m->status;
}

uint32_t top_flags(const top_model *m)
{
    return m->flags;
}

top_tick top_now(const top_model *m)
{
    return top_extend(m, m->ended);
}

static uint32_t top_read(top_model *m, uint32_t offset)
{
    return m->bus.read(m->bus.context, offset);
}

static void top_write(top_model *m, uint32_t offset, uint32_t word)
{
    m->bus.write(m->bus.context, offset, word);
}

/* The first tick from now on whose low bits are those of a register. */
static top_tick top_extend(const top_model *m, uint32_t word)
{
    return m->now + ((word - (uint32_t)m->now) & TOP_STAMP_MASK);
}

/* The tick of the oldest record from the hardware. */
static top_tick top_head_tick(top_model *m)
{
    const uint32_t word = top_read(m, TOP_REG_HEAD_TICK);
    return (word & TOP_NOW_PENDING) != 0u ? top_extend(m, word) : TOP_NEVER;
}

/* @sends */

/* Runs the microsteps of this tick that the software needs, up to one that is not run. */
static void top_run_before(top_model *m, uint32_t end)
{
    while (m->microstep < end && top_busy(m) && !top_stopped(m)) {
        top_microstep(m);
    }
}

/* Moves on to a microstep in which the hardware has sent events. Fails if that is past the end, or past a fault. */
static bool top_reach(top_model *m, uint32_t microstep, uint32_t end)
{
    if (microstep >= end) {
        return false;
    }
    top_run_before(m, microstep);
    if (top_stopped(m)) {
        return false;
    }
    m->microstep = microstep;
    return true;
}

/* @record */

/* Runs a tick, with the hardware's events in its microsteps before end. Returns the tick of the next record. */
static top_tick top_run_tick(top_model *m, top_tick tick, top_tick head, uint32_t end)
{
    top_advance(m, tick);
#if RECORDS
    while (head == tick && !top_stopped(m)) {
        top_take_record(m, end);
        top_write(m, TOP_REG_COMMAND, TOP_COMMAND_POP);
        head = top_head_tick(m);
    }
#endif
    top_run_before(m, end);
    return head;
}

#if HARDWARE_FAULTS
/* Runs the tick in which the hardware has faulted as far as it got, and keeps the first fault of either part. */
static void top_meet_fault(top_model *m, top_tick tick, top_tick head)
{
    const uint32_t place = TOP_MOST_URGENT - top_read(m, TOP_REG_FAULT_PLACE);
    const uint32_t rank = place % (TOP_PHASES * TOP_SITES);
    const uint32_t microstep = top_read(m, TOP_REG_FAULT_CYCLE) * TOP_MICROSTEPS_A_CYCLE + place / (TOP_PHASES * TOP_SITES);
    /* The events of that microstep count only if the hardware got as far as sending them all. */
    if (!top_stopped(m)) {
        (void)top_run_tick(m, tick, head, rank >= TOP_PHASE_ROUTE * TOP_SITES ? microstep + 1u : microstep);
        top_run_before(m, microstep + 1u);
    }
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
static top_status top_verdict(const top_model *m)
{
    /* A fault may well follow from a late or lost event, so those come first. */
    if ((m->flags & TOP_STATUS_STALE) != 0u) {
        return TOP_STALE;
    }
    if ((m->flags & TOP_STATUS_LATE) != 0u) {
        return TOP_MISSED_DEADLINE;
    }
    return (m->flags & TOP_STATUS_OVERFLOW) != 0u ? TOP_QUEUE_FULL : top_current_status(m);
}

/* Puts the software part before tick 0, and tells whether the hardware belongs to it. */
static bool top_attach(top_model *m, const top_bus *bus)
{
    const top_bus copy = *bus; /* which may be the model's own */
    top_reset(m);
    m->bus = copy;
    m->outputs = &top_sends;
    m->context = m;
    return top_read(m, TOP_REG_HASH) == TOP_DESIGN_HASH;
}

top_status top_connect(top_model *m, const top_bus *bus)
{
    if (!top_attach(m, bus)) {
        return TOP_WRONG_HARDWARE;
    }
    /* The events that an earlier firmware has taken are gone, so this one cannot catch up. */
    if (top_read(m, TOP_REG_SERVED) != 0u) {
        m->flags = TOP_STATUS_STALE;
        return TOP_STALE;
    }
    m->connected = true;
    return TOP_OK;
}

top_status top_restart(top_model *m, const top_bus *bus)
{
    if (!top_attach(m, bus)) {
        return TOP_WRONG_HARDWARE;
    }
    top_write(m, TOP_REG_COMMAND, TOP_COMMAND_RESTART);
    m->connected = true;
    return TOP_OK;
}

/* Stops the hardware after a fault. What was late until then is still flagged. */
static top_status top_stop(top_model *m)
{
    top_write(m, TOP_REG_COMMAND, TOP_COMMAND_STOP);
    m->flags = top_read(m, TOP_REG_STATUS);
    return top_verdict(m);
}

/* Asks for an interrupt when the next timeout's tick has ended, and often enough to follow the wrapping count. */
static void top_set_alarm(top_model *m)
{
    const top_tick timeout = top_next_timeout(m);
    const top_tick latest = (m->now | (TOP_STAMP_MASK >> 3)) + 1u;
    const top_tick wake = timeout < latest ? timeout + 1u : latest;
    if (wake != m->wake) {
        m->wake = wake;
        top_write(m, TOP_REG_WAKE, (uint32_t)wake & TOP_STAMP_MASK);
    }
}

top_status top_service(top_model *m)
{
    uint32_t word;
    top_tick ended, head;
    if (!m->connected) {
        return m->flags == TOP_STATUS_STALE ? TOP_STALE : TOP_WRONG_HARDWARE;
    }
    word = top_read(m, TOP_REG_NOW);
    if ((word & TOP_NOW_ALERT) != 0u) {
        top_write(m, TOP_REG_COMMAND, TOP_COMMAND_ACKNOWLEDGE);
        m->flags = top_read(m, TOP_REG_STATUS);
        word = top_read(m, TOP_REG_NOW); /* a fault may have come in between */
    }
    if ((m->flags & TOP_STATUS_STOPPED) != 0u) {
        return top_verdict(m);
    }

    /* All events of the ticks that have ended are in the queue. */
    ended = top_extend(m, word);
    head = (word & TOP_NOW_PENDING) != 0u ? top_head_tick(m) : TOP_NEVER;
    while (!top_stopped(m)) {
        const top_tick timeout = top_next_timeout(m);
        const top_tick next = head < timeout ? head : timeout;
        if (next >= ended) {
            top_advance(m, ended);
            break;
        }
        head = top_run_tick(m, next, head, UINT32_MAX);
        if (!top_stopped(m)) {
            top_advance(m, next + 1u);
        }
    }

    /* A fault of the software counts once the hardware has got through its tick, or has faulted in it. */
#if HARDWARE_FAULTS
    if ((m->flags & TOP_STATUS_FAULT) != 0u && m->now == ended) {
        top_meet_fault(m, ended, head);
        return top_stop(m);
    }
#endif
    if (top_stopped(m) && m->now < ended) {
        return top_stop(m);
    }
    top_set_alarm(m);
    return top_stopped(m) ? TOP_OK : top_verdict(m);
}

uint32_t top_flags(const top_model *m)
{
    return m->flags;
}

top_tick top_now(const top_model *m)
{
    return m->now;
}

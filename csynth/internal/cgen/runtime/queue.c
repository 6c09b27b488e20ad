#if INPUTS
/*
 * Each input has a ring of its own. Only the poster writes its count "posted",
#if BRIDGE
 * and only top_service its count "taken". The CPU stores either in one
#else
 * and only top_run_until its count "taken". The CPU stores either in one
#endif
 * step, and each is raised after the entry is dealt with, so neither side needs a lock.
 */

#endif
/* Returns the entry for a new event, or TOP_QUEUE_DEPTH if there is none. */
static size_t top_queue_reserve(top_model *m, size_t port, top_tick tick)
{
    const uint_fast8_t posted = m->posted[port];
    if ((uint_fast8_t)(posted - m->taken[port]) == TOP_QUEUE_DEPTH) {
        m->overrun = true;
        return TOP_QUEUE_DEPTH;
    }
#if BRIDGE
    /* The software part may have slept for long, so the ticks that it has not run yet can be over in the hardware. */
    if (m->idle) {
        const top_tick first = top_clock(m);
        tick = tick < first ? first : tick;
    }
#endif
    m->stamps[port][posted % TOP_QUEUE_DEPTH] = tick;
    return posted % TOP_QUEUE_DEPTH;
}

static top_status top_queue_publish(top_model *m, size_t port)
{
    m->posted[port] = (uint_fast8_t)(m->posted[port] + 1u);
#if BRIDGE
    if (m->idle) { /* else top_service is sure to look at the rings again */
        TOP_WRITE(m, TOP_REG_COMMAND, TOP_COMMAND_NOTIFY);
    }
#endif
    return TOP_OK;
}

/* The tick that the oldest event of an input was posted for. */
static top_tick top_queue_next(const top_model *m, size_t port)
{
    const uint_fast8_t taken = m->taken[port];
#if STREAM_INPUTS
    if (m->offers[port] == top_offer_stands) {
        return TOP_NEVER; /* the item before it is not taken yet */
    }
#endif
    return taken == m->posted[port] ? TOP_NEVER : m->stamps[port][taken % TOP_QUEUE_DEPTH];
}

/* @posts */

/* Delivers the oldest event of each input, if its tick has come. */
static void top_queue_take(top_model *m)
{
#if BRIDGE
    bool arrived[TOP_INPUTS];
#endif
    for (size_t port = 0; port < TOP_INPUTS; port++) {
        const uint_fast8_t taken = m->taken[port];
#if BRIDGE
        arrived[port] = false;
#endif
#if STREAM_INPUTS
        if (m->offers[port] == top_offer_stands) {
            continue;
        }
#endif
        if (taken != m->posted[port] && m->stamps[port][taken % TOP_QUEUE_DEPTH] <= m->now) {
            top_queue_deliver(m, port, taken % TOP_QUEUE_DEPTH);
            m->taken[port] = (uint_fast8_t)(taken + 1u);
#if BRIDGE
            arrived[port] = true;
#endif
        }
    }
#if BRIDGE
    /* All rings have had their turn, so what a callback posts is for a later tick. */
    for (size_t port = 0; port < TOP_INPUTS; port++) {
        if (arrived[port] && m->outputs != NULL) {
            top_announce(m, port);
        }
    }
#endif
}

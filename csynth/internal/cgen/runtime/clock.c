top_tick top_clock(const top_model *m)
{
    uint_fast8_t epoch;
    top_tick recent;
    uint32_t now;
    do {
        epoch = m->epoch;
        recent = m->recent[epoch & 1u];
        now = TOP_READ(m, TOP_REG_NOW);
    } while (epoch != m->epoch);
    return recent + ((now - (uint32_t)recent) & TOP_STAMP_MASK);
}

/* Keeps a tick for top_clock that is less than one wrap old. No CPU need store it in one step, as the other copy is in use. */
static void top_follow_clock(top_model *m)
{
    const uint_fast8_t epoch = m->epoch;
    if (TOP_STAMP(m) + 1u - (uint32_t)m->recent[epoch & 1u] > TOP_LONGEST_SLEEP) {
        m->recent[(epoch + 1u) & 1u] = m->now + 1u;
        m->epoch = (uint_fast8_t)(epoch + 1u);
    }
}

/* Why a model that is not being served takes no post. */
static top_status top_refusal(const top_model *m)
{
    if (top_stopped(m)) {
        return top_current_status(m);
    }
    return m->status == TOP_OK ? TOP_WRONG_HARDWARE : m->status;
}

bool top_overrun(const top_model *m)
{
    return m->overrun;
}

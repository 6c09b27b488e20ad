/*
 * The application of a co-simulation, which posts what it is told to and tells of each callback. It talks through
 * four registers far past the bridge's. The program defines readRegister, writeRegister, BRIDGE and BOARD.
 *
 * A port is named by its first scalar in the whole design's top, and the readiness of an output by the count of inputs
 * plus that output. A tick or a scalar takes two words, the low one first.
 */
#define WORD 0x10000000u    /* gives a port, a tick and scalars for each post, and then NONE; takes the words for the others */
#define OUTPUT 0x10000004u  /* takes the port that has had an event, after its tick, its microstep and its scalars */
#define ARRIVED 0x10000008u /* takes the port whose oldest post has arrived, after the tick */
#define REFUSED 0x1000000Cu /* takes the result of a post that has failed */
#define NONE UINT32_MAX

BOARD static inline void putLong(uint64_t value)
{
    writeRegister(BRIDGE, WORD, (uint32_t)value);
    writeRegister(BRIDGE, WORD, (uint32_t)(value >> 32));
}

#if POSTS
BOARD static uint64_t getLong(void)
{
    const uint64_t low = readRegister(BRIDGE, WORD);
    return low | (uint64_t)readRegister(BRIDGE, WORD) << 32;
}

BOARD static top_status post(top_model *m, size_t port, top_tick tick)
{
    /* @posts */
    return TOP_FAULT_INDEX;
}

#endif
BOARD static void feed(top_model *m)
{
#if POSTS
    for (uint32_t port = readRegister(BRIDGE, WORD); port != NONE; port = readRegister(BRIDGE, WORD)) {
        const top_status status = post(m, port, getLong());
        if (status != TOP_OK) {
            writeRegister(BRIDGE, REFUSED, (uint32_t)status);
        }
    }
#else
    (void)m;
#endif
}

/* @callbacks */

/*
 * These queue an event for a tick, or for the first that is not past if that is later. An input takes one event a tick,
 * in the order of posting, and its callback "arrived" tells in which. They raise the interrupt line if need be.
 *
 * A tick is past once the hardware has ended it. But in a callback, the ticks after that of the callback are not,
 * and before the first call of top_service none is.
 *
 * They may be called at any time after top_restart or top_connect, from an interrupt handler too, as long as two posts
 * to the same input never interrupt each other. With any result but TOP_OK, nothing is queued.
 */

/* @posts */

/* Whether a post of an event has returned TOP_QUEUE_FULL since the model was started. */
bool top_overrun(const top_model *m);

/* The first tick that the hardware has not ended. It reads a register, and may be called wherever a post may. */
top_tick top_clock(const top_model *m);

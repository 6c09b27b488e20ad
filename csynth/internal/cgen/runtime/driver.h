/*
 * How to reach the hardware: a read and a write of one 32-bit register, at a
 * byte offset from the slave's base address. Accesses must reach it in order.
 */
typedef struct top_bus {
    uint32_t (*read)(void *context, uint32_t offset);
    void (*write)(void *context, uint32_t offset, uint32_t word);
    void *context;
} top_bus;

/*
 * Define TOP_DIRECT_BASE as the slave's address when you compile the source, and the
 * driver reaches the registers by itself, which is faster. The bus may then be NULL.
 */

/* The most ticks with work that one call of top_service runs. Define it when you compile the source to choose another. */
#ifndef TOP_TICKS_PER_SERVICE
/* @budget */
#endif

#if APPLICATION
/*
 * Any callback may be NULL. top_service calls those of the outputs in the order of the trace, and the others before
 * the outputs of their tick. They may post inputs, and must not serve or restart the model.
 */
typedef struct top_outputs {
    /* @callbacks */
} top_outputs;

#endif
/* All that the software part remembers. Its members are private. */
typedef struct top_model top_model;

/*
 * Joins hardware that has run since its reset without a firmware, and copies *bus.
 * Returns TOP_OK, TOP_WRONG_HARDWARE, or TOP_STALE if a firmware has served it
 * before, as after a reset of the CPU alone. Unless it is TOP_OK, nothing is
 * ever written to the hardware.
#if APPLICATION
 * It keeps the other two pointers, and hands context to each callback.
#endif
 */
#if APPLICATION
top_status top_connect(top_model *m, const top_bus *bus, const top_outputs *outputs, void *context);
#else
top_status top_connect(top_model *m, const top_bus *bus);
#endif

/* As top_connect, but resets the hardware part, whatever its past, so that tick 0 is now. */
#if APPLICATION
top_status top_restart(top_model *m, const top_bus *bus, const top_outputs *outputs, void *context);
#else
top_status top_restart(top_model *m, const top_bus *bus);
#endif

/* @application */

/*
 * Runs the software part through the last tick that the hardware has ended, or
 * for TOP_TICKS_PER_SERVICE ticks, after which the interrupt line stays high.
 * Call it whenever that is high, or poll it; never from two places at once.
 * Any result but TOP_OK is sticky. A fault stops both parts, while after the
 * other errors they go on, no longer as the model would.
 */
top_status top_service(top_model *m);

/* The register STATUS, as top_service has last seen it. */
uint32_t top_flags(const top_model *m);

/* The first tick that the software part has not run. */
top_tick top_now(const top_model *m);

/* Describes the first fault of either part. Returns false if there is none. */
bool top_get_fault(const top_model *m, top_fault *fault);

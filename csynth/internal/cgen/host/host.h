/*
 * The host runner, which is the same for every model. Its names have no
 * underscore, so none of them can clash with a model's.
 */
#ifndef HOSTRUNNER
#define HOSTRUNNER

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum HostKind { hostEvent, hostBool, hostUnsigned, hostSigned, hostEnum } HostKind;

/* A value is kept as the low 64 bits of its two's complement. */
typedef struct HostPort {
    const char *name, *type;
    const char *decomposed; /* the name with its accents as separate characters */
    HostKind kind;
    uint64_t least, most;
    const char *const *members; /* all of them, and then all again decomposed */
    /* A record or an array has a port for each of its scalars, in a row. Its events have a HostEvent for each, too. */
    size_t scalar, scalars;
    bool isStream; /* so it may have several events in a tick */
    bool isPad;    /* so "z" lets go of it, which gives it its first level */
    uint64_t first;
} HostPort;

typedef struct HostEvent {
    uint64_t tick, value;
    size_t port;
    size_t line; /* in its file */
} HostEvent;

typedef struct HostFault {
    uint64_t tick;
    uint32_t microstep, line, column, site;
    const char *file, *message;
} HostFault;

typedef struct HostModel {
    const HostPort *inputs, *outputs;
    size_t inputCount, outputCount;
    /* So many ticks take so many seconds. Both are 0 if they need more than 64 bits. */
    uint64_t ticks, seconds;
    void (*init)(void);
    /* Its events are the elements of one array, in turn. */
    void (*post)(const HostEvent *event);
    uint64_t (*nextDue)(void);
    /* Returns false after a fault. */
    bool (*runUntil)(uint64_t last, HostFault *fault);
} HostModel;

typedef struct HostScenario {
    const char *name; /* NULL if the model has none */
    const char *file;
    size_t line;
    const HostModel *model;
    uint64_t until;
    const HostEvent *inputs, *expected;
    size_t inputCount, expectedCount;
    bool hasExpect;
} HostScenario;

/* These are generated. */
extern const HostModel hostModel;
extern const HostScenario hostScenario;

/* main.c */
enum { hostFailed = 1, hostUsage = 2 };
void hostOutput(size_t port, uint64_t tick, uint32_t microstep, uint64_t value);
/* Makes room in an array for one more element than count. */
void *hostGrow(void *array, size_t count, size_t size);
/* Sorts by tick, then by port, then by line. */
void hostSort(HostEvent *events, size_t count);

static inline int64_t hostToSigned(uint64_t word)
{
    return word > (uint64_t)INT64_MAX ? -(int64_t)~word - 1 : (int64_t)word;
}

/* text.c: returns a file as UTF-8 with "\n" line ends, or exits. The caller frees it. */
char *hostReadText(const char *path);

/* number.c: these return NULL, or what is wrong with the text. */
const char *hostParseTime(const char *text, bool pointsMayGroup, const HostModel *model, uint64_t *tick);
const char *hostParseValue(const char *text, const HostPort *port, uint64_t *value);
bool hostSameWord(const char *text, const char *lowerCase);

/* stimulus.c: returns the sorted events of a file, or exits. The caller frees them. */
HostEvent *hostReadStimulus(const char *path, const HostModel *model, size_t *count);

#endif

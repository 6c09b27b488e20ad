/*
 * The limit: bench/pipelines.yaml as a loop that knows that one model.
 * Usage: wheel N HORIZON STRETCH. Prints the jobs done and the confluent transitions.
 */
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define NONE UINT32_MAX

typedef struct {
    uint32_t period, service, count;
    uint32_t nextGenerator, nextProcessor; /* in the same slot of the wheel */
    uint32_t finishedAt;
    bool busy;
} Line;

typedef struct {
    uint32_t generators, processors;
} Slot;

int main(int argc, char **argv)
{
    if (argc != 4) {
        fputs("usage: wheel N HORIZON STRETCH\n", stderr);
        return 2;
    }
    const uint32_t n = (uint32_t)atol(argv[1]), horizon = (uint32_t)atol(argv[2]), stretch = (uint32_t)atol(argv[3]);
    uint32_t size = 1;
    while (size <= 100 * stretch) {
        size *= 2;
    }
    Line *const lines = calloc(n, sizeof *lines);
    Slot *const wheel = malloc(size * sizeof *wheel);
    if (lines == NULL || wheel == NULL) {
        return 1;
    }
    for (uint32_t i = 0; i < size; i++) {
        wheel[i] = (Slot){NONE, NONE};
    }
    for (uint32_t i = 0; i < n; i++) {
        lines[i].period = (10 + i * 7 % 90) * stretch + i % stretch;
        lines[i].service = (5 + i * 3 % 40) * stretch;
        lines[i].nextGenerator = wheel[lines[i].period].generators;
        wheel[lines[i].period].generators = i;
    }

    const uint32_t mask = size - 1;
    uint64_t confluent = 0, jobs = 0;
    for (uint32_t now = 1; now <= horizon; now++) {
        const Slot due = wheel[now & mask];
        wheel[now & mask] = (Slot){NONE, NONE};
        for (uint32_t i = due.processors; i != NONE; i = lines[i].nextProcessor) {
            lines[i].busy = false;
            lines[i].finishedAt = now;
            lines[i].count++;
        }
        for (uint32_t i = due.generators, next; i != NONE; i = next) {
            Line *const line = &lines[i];
            Slot *slot = &wheel[(now + line->period) & mask];
            next = line->nextGenerator;
            line->nextGenerator = slot->generators;
            slot->generators = i;
            if (!line->busy) {
                confluent += line->finishedAt == now;
                line->busy = true;
                slot = &wheel[(now + line->service) & mask];
                line->nextProcessor = slot->processors;
                slot->processors = i;
            }
        }
    }
    for (uint32_t i = 0; i < n; i++) {
        jobs += lines[i].count;
    }
    printf("jobs %" PRIu64 " confluent %" PRIu64 "\n", jobs, confluent);
    return 0;
}

/*
 * The four functions that GCC may call even in a freestanding program. They go
 * byte by byte, as those of a C library built for size do. Each has a section
 * of its own, so that the linker drops it if nothing calls it, and volatile
 * keeps GCC from turning its loop into a call of itself.
 */
#include <stddef.h>

__attribute__((section(".text.memcpy"))) void *memcpy(void *to, const void *from, size_t count)
{
    volatile unsigned char *target = to;
    const unsigned char *source = from;
    while (count-- != 0u) {
        *target++ = *source++;
    }
    return to;
}

__attribute__((section(".text.memmove"))) void *memmove(void *to, const void *from, size_t count)
{
    volatile unsigned char *target = to;
    const unsigned char *source = from;
    if (target < source) {
        return memcpy(to, from, count);
    }
    while (count-- != 0u) {
        target[count] = source[count];
    }
    return to;
}

__attribute__((section(".text.memset"))) void *memset(void *to, int byte, size_t count)
{
    volatile unsigned char *target = to;
    while (count-- != 0u) {
        *target++ = (unsigned char)byte;
    }
    return to;
}

__attribute__((section(".text.memcmp"))) int memcmp(const void *left, const void *right, size_t count)
{
    const volatile unsigned char *a = left, *b = right;
    for (; count != 0u; count--, a++, b++) {
        if (*a != *b) {
            return *a - *b;
        }
    }
    return 0;
}

/* Reads times and values exactly. A text that could mean two things is refused. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "host.h"

#define LASTTICK UINT64_C(0x3FFFFFFFFFFFFFFF)

static const char notANumber[] = "is not a number; write it like 42, -7, 0xFF, 0b1010 or 'A'";
static const char tooLarge[] = "is too large";

/* digits * 10^power, and the word after it. */
typedef struct Quantity {
    bool negative;
    uint64_t digits;
    long power;
    const char *unit;
    char plain[201]; /* the text that unit points into */
} Quantity;

static bool isDigit(char c)
{
    return c >= '0' && c <= '9';
}

bool hostSameWord(const char *text, const char *lowerCase)
{
    for (; *text != '\0' && *lowerCase != '\0'; lowerCase++) {
        /* The Turkish I with a dot and the Kelvin sign are capitals too. */
        const char *other = *lowerCase == 'i' ? "\304\260" : *lowerCase == 'k' ? "\342\204\252" : NULL;
        if (other != NULL && strncmp(text, other, strlen(other)) == 0) {
            text += strlen(other);
        } else if (tolower((unsigned char)*text++) != *lowerCase) {
            return false;
        }
    }
    return *text == '\0' && *lowerCase == '\0';
}

/* Returns false if n * factor + more does not fit. */
static bool scale(uint64_t *n, uint64_t factor, uint64_t more)
{
    if (factor != 0u && *n > (UINT64_MAX - more) / factor) {
        return false;
    }
    *n = *n * factor + more;
    return true;
}

static const char *readBased(const char *text, unsigned base, Quantity *q)
{
    static const char digits[] = "0123456789abcdef";
    const char *problem = notANumber;
    for (; *text != '\0'; text++) {
        const char *digit = strchr(digits, tolower((unsigned char)*text));
        if (*text == '_') {
            continue;
        }
        if (digit == NULL || digit >= digits + base) {
            return notANumber;
        }
        if (!scale(&q->digits, base, (uint64_t)(digit - digits))) {
            return tooLarge;
        }
        problem = NULL;
    }
    return problem;
}

/* Reads what follows the opening quote of a character. */
static const char *readCharacter(const char *text, Quantity *q)
{
    static const char escapes[] = "nrt0\\'", codes[] = "\n\r\t\0\\'";
    const unsigned char *at = (const unsigned char *)text;
    if (text[0] == '\\' && text[1] != '\0' && strchr(escapes, text[1]) != NULL && text[2] != '\0') {
        q->digits = (unsigned char)codes[strchr(escapes, text[1]) - escapes];
        at += 2;
    } else if (*at != 0u) {
        q->digits = *at & (*at < 0x80u ? 0x7Fu : *at < 0xE0u ? 0x1Fu : *at < 0xF0u ? 0x0Fu : 0x07u);
        for (at++; (*at & 0xC0u) == 0x80u; at++) {
            q->digits = q->digits << 6 | (*at & 0x3Fu);
        }
    }
    return strcmp((const char *)at, "'") == 0 ? NULL : notANumber;
}

/* Digits with points, commas or spaces between them. */
typedef struct Mantissa {
    const char *end, *lastMark;
    size_t marks;
    bool grouped;    /* all marks are the same, and set off thousands */
    bool wasGrouped; /* that holds of those before the last */
} Mantissa;

static Mantissa scanMantissa(const char *text)
{
    Mantissa m = {text + strspn(text, "0123456789_"), NULL, 0, false, true};
    const char first = *m.end;
    m.grouped = *text != '0' && m.end - text <= 3;
    while (*m.end != '\0' && strchr("., ", *m.end) != NULL && isDigit(m.end[1])) {
        m.wasGrouped = m.marks++ == 0u || (m.grouped && *m.end != first);
        m.lastMark = m.end;
        m.end += 1u + strspn(m.end + 1, "0123456789_");
        m.grouped = m.grouped && *m.lastMark == first && m.end - m.lastMark == 4 && strspn(m.lastMark + 1, "0123456789") == 3u;
    }
    return m;
}

static const char *readDecimal(const char *text, bool pointsMayGroup, Quantity *q)
{
    const Mantissa m = scanMantissa(text);
    const bool hasFraction = m.marks > 0u && *m.lastMark != ' ' && m.wasGrouped;
    const bool hasExponent = (*m.end == 'e' || *m.end == 'E') && isDigit(m.end[m.end[1] == '+' || m.end[1] == '-' ? 2 : 1]);
    long zeros = 0; /* those at the end stay in the power, where they cannot overflow */
    q->unit = m.end;
    if (hasExponent) {
        char *end;
        q->power = strtol(m.end + 1, &end, 10);
        q->unit = end;
    }
    if ((hasExponent && strspn(m.end + 1 + !isDigit(m.end[1]), "0123456789") > 3u) || (m.marks > 0u && !hasFraction && !m.grouped)) {
        return notANumber;
    }
    q->unit += strspn(q->unit, " ");
    if (hasFraction && m.grouped && !hasExponent && (*q->unit == '\0' || *m.lastMark == ',' || pointsMayGroup)) {
        return "may have thousands or a fraction; write it without the mark, or with a fourth decimal";
    }
    for (; text < m.end; text++) {
        if (!isDigit(*text)) {
            continue;
        }
        q->power -= hasFraction && text > m.lastMark;
        for (zeros++; *text != '0' && zeros > 0; zeros--) {
            if (!scale(&q->digits, 10, zeros == 1 ? (uint64_t)(*text - '0') : 0u)) {
                return "has too many digits";
            }
        }
    }
    if (hasExponent && strncmp(m.end, "E+", 2) == 0 && q->power > 0) {
        return "may have been rounded by a spreadsheet; write all its digits";
    }
    q->power += zeros;
    return NULL;
}

/* Copies a number with ASCII for the full-width digits and signs, and for the typeset minus. Returns false if it is too long. */
static bool copyPlain(const char *text, Quantity *q)
{
    const unsigned char *at = (const unsigned char *)text;
    char *to = q->plain;
    if (strlen(text) >= sizeof q->plain) {
        return false;
    }
    while (*at != 0u) {
        const bool wide = at[0] == 0xEFu && at[1] == 0xBCu && at[2] >= 0x8Bu && at[2] <= 0x99u;
        const bool minus = at[0] == 0xE2u && at[1] == 0x88u && at[2] == 0x92u;
        *to++ = (char)(wide ? at[2] - 0x60 : minus ? '-' : *at);
        at += wide || minus ? 3 : 1;
    }
    *to = '\0';
    return true;
}

static const char *readQuantity(const char *text, bool pointsMayGroup, Quantity *q)
{
    const Quantity zero = {false, 0, 0, "", ""};
    *q = zero;
    if (*text == '\'') {
        return readCharacter(text + 1, q);
    }
    if (!copyPlain(text, q)) {
        return notANumber;
    }
    q->negative = *q->plain == '-';
    text = q->plain + (q->negative || *q->plain == '+');
    if (text[0] == '0' && text[1] != '\0' && strchr("xXbB", text[1]) != NULL) {
        return readBased(text + 2, text[1] == 'x' || text[1] == 'X' ? 16u : 2u, q);
    }
    return isDigit(*text) ? readDecimal(text, pointsMayGroup, q) : notANumber;
}

static uint64_t divisorOf(uint64_t a, uint64_t b)
{
    return b == 0u ? a : divisorOf(b, a % b);
}

/* Takes a divisor out of the factors of a product, and reports whether that leaves a whole number. */
static bool cancel(uint64_t *factors, size_t count, uint64_t divisor)
{
    for (size_t n = 0; n < count; n++) {
        const uint64_t common = divisorOf(factors[n], divisor);
        factors[n] /= common;
        divisor /= common;
    }
    return divisor == 1u;
}

/* Works out q * times * ticks / seconds, cancelling first so that only a result that is too large overflows. */
static const char *evaluate(const Quantity *q, uint64_t times, uint64_t ticks, uint64_t seconds, uint64_t *result)
{
    enum { mostTens = 40 };
    uint64_t factors[3 + mostTens] = {q->digits, times, ticks};
    size_t count = 3;
    bool whole;
    if (q->power > mostTens && q->digits != 0u) {
        return tooLarge;
    }
    for (long n = 0; n < q->power && n < mostTens; n++) {
        factors[count++] = 10;
    }
    whole = cancel(factors, count, seconds);
    for (long n = q->power; whole && n < 0; n++) {
        whole = cancel(factors, count, 10);
    }
    if (!whole) {
        return "is not a whole number";
    }
    *result = 1;
    for (size_t n = 0; n < count; n++) {
        if (!scale(result, factors[n], 0)) {
            return tooLarge;
        }
    }
    return NULL;
}

const char *hostParseTime(const char *text, bool pointsMayGroup, const HostModel *model, uint64_t *tick)
{
    static const struct {
        const char *name;
        unsigned times;
        int power;
    } units[] = {
        {"fs", 1, -15}, {"ps", 1, -12}, {"ns", 1, -9}, {"us", 1, -6},  {"\302\265s", 1, -6}, {"\316\274s", 1, -6},
        {"ms", 1, -3},  {"s", 1, 0},    {"min", 60, 0}, {"h", 3600, 0}
    };
    Quantity q;
    size_t unit = 0;
    const char *problem = *text == '\'' ? notANumber : readQuantity(text, pointsMayGroup, &q);
    if (problem != NULL) {
        return problem == notANumber ? "is not a time; write a count of ticks, such as 250, or a duration, such as 2.5 ms" : problem;
    }
    if (q.negative && q.digits != 0u) {
        return "is before the start, which is at 0";
    }
    while (unit < sizeof units / sizeof *units && strcmp(q.unit, units[unit].name) != 0) {
        unit++;
    }
    if (*q.unit == '\0') {
        problem = evaluate(&q, 1, 1, 1, tick);
    } else if (unit == sizeof units / sizeof *units) {
        return "has no unit of time; the units are fs ps ns us ms s min h, and a count of ticks has none";
    } else if (model->seconds == 0u) {
        return "cannot be converted to this model's tick; write a count of ticks";
    } else {
        q.power += units[unit].power;
        problem = evaluate(&q, units[unit].times, model->ticks, model->seconds, tick);
    }
    if (problem == tooLarge || (problem == NULL && *tick > LASTTICK)) {
        return "is past the last tick";
    }
    return problem == NULL ? NULL : "is not a whole number of ticks";
}

static const char *parseInteger(const char *text, const HostPort *port, uint64_t *value)
{
    static const char outside[] = "is outside the type";
    Quantity q;
    const char *problem = readQuantity(text, false, &q);
    if (problem == NULL) {
        problem = *q.unit == '\0' ? evaluate(&q, 1, 1, 1, value) : notANumber;
    }
    if (problem != NULL) {
        return problem == tooLarge ? outside : problem;
    }
    q.negative = q.negative && *value != 0u;
    *value = q.negative ? 0u - *value : *value;
    if (port->kind == hostSigned ? q.negative != (hostToSigned(*value) < 0) : q.negative) {
        return outside;
    }
    return *value - port->least <= port->most - port->least ? NULL : outside;
}

const char *hostParseValue(const char *text, const HostPort *port, uint64_t *value)
{
    const size_t typeLength = strlen(port->type);
    *value = 0;
    if (port->kind == hostEvent) {
        return *text == '\0' || strcmp(text, "NA") == 0 ? NULL : "is a value; leave the cell empty"; /* R writes NA */
    }
    if (*text == '\0') {
        return "is empty; write a value";
    }
    if (port->isPad && hostSameWord(text, "z")) {
        *value = port->first;
        return NULL;
    }
    if (port->kind == hostBool) {
        *value = hostSameWord(text, "true");
        return *value != 0u || hostSameWord(text, "false") || parseInteger(text, port, value) == NULL ? NULL : "is not true, false, 1 or 0";
    }
    if (port->kind != hostEnum) {
        return parseInteger(text, port, value);
    }
    if (strncmp(text, port->type, typeLength) == 0 && text[typeLength] == '.') {
        text += typeLength + 1u;
    }
    while (*value <= port->most && strcmp(text, port->members[*value]) != 0 &&
           strcmp(text, port->members[port->most + 1u + *value]) != 0) {
        ++*value;
    }
    return *value <= port->most ? NULL : "is not the name of a member";
}

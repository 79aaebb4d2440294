/* Assertions that name their line and end the test program. */
#ifndef CHECK_H
#define CHECK_H

#include <egro.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FAIL(...)                                       \
    do {                                                \
        fprintf(stderr, "%s:%d: ", __FILE__, __LINE__); \
        fprintf(stderr, __VA_ARGS__);                   \
        fputc('\n', stderr);                            \
        exit(EXIT_FAILURE);                             \
    } while (0)

#define CHECK(condition)                                   \
    do {                                                   \
        if (!(condition)) FAIL("%s is false", #condition); \
    } while (0)

#define CHECK_NEAR(value, wanted, tolerance)                             \
    do {                                                                 \
        if (!(fabs((value) - (wanted)) <= (tolerance)))                  \
            FAIL("%s is %.9g, not %.9g", #value, value, (double)wanted); \
    } while (0)

#define CHECK_STATUS(p, call, wanted)                                           \
    do {                                                                        \
        const int status_ = (call);                                             \
        if (status_ != (wanted))                                                \
            FAIL("%s gave %d, not %s: %s", #call, status_, #wanted,             \
                 egro_last_error(p));                                           \
    } while (0)

#define CHECK_OK(p, call) CHECK_STATUS(p, call, EGRO_OK)

/* The call fails with this status, and its message holds `naming`. */
#define CHECK_REFUSED(p, call, wanted, naming)                                             \
    do {                                                                                   \
        CHECK_STATUS(p, call, wanted);                                                     \
        if (!strstr(egro_last_error(p), naming))                                           \
            FAIL("%s: \"%s\" does not name \"%s\"", #call, egro_last_error(p), naming);    \
    } while (0)

#define BAD_ARGUMENT(p, call, naming) CHECK_REFUSED(p, call, EGRO_ERROR_ARGUMENT, naming)
#define BAD_STATE(p, call, naming) CHECK_REFUSED(p, call, EGRO_ERROR_STATE, naming)

static inline int32_t integer(egro_problem *p, const char *key) {
    int32_t value;
    CHECK_OK(p, egro_get_int(p, key, &value));
    return value;
}

#endif

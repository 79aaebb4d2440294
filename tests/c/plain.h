/* One-line problems for tests: design variables x0, x1, ... and an objective y. */
#ifndef PLAIN_H
#define PLAIN_H

#include "check.h"

enum { MOST_CALLS = 400, MOST_INPUTS = 5 };

typedef void (*formula)(const double *x, double *y);

/* A simulator that keeps every request. */
typedef struct {
    formula function;
    int calls;
    double seen[MOST_CALLS][MOST_INPUTS];
} recorder;

static inline int32_t record(const double *x, int32_t n, double *y, int32_t m, void *user) {
    recorder *log = user;
    CHECK(m > 0 && n <= MOST_INPUTS && log->calls < MOST_CALLS);
    memcpy(log->seen[log->calls++], x, (size_t)n * sizeof *x);
    log->function(x, y);
    return 0;
}

static inline egro_problem *plain(int designs, double lower, double upper, int budget) {
    egro_problem *p = egro_create();
    for (int i = 0; i < designs; ++i) {
        const char name[] = {'x', (char)('0' + i), 0};
        CHECK_OK(p, egro_add_design(p, name, lower, upper));
    }
    CHECK_OK(p, egro_add_objective(p, "y", EGRO_MINIMIZE));
    CHECK_OK(p, egro_set_int(p, "budget", budget));
    return p;
}

typedef struct {
    recorder log;
    double design[MOST_INPUTS], values[3], errors[3];
    int feasible, checked, failures;
} outcome;

/* Runs to the end and frees the problem. The result lasts until the next call. */
static inline const outcome *solve(egro_problem *p, formula function) {
    static outcome result;
    memset(&result, 0, sizeof result);
    result.log.function = function;
    CHECK_OK(p, egro_set_simulator(p, record, &result.log));
    CHECK_STATUS(p, egro_run(p), EGRO_DONE);
    CHECK(*egro_stop_reason(p));
    CHECK_OK(p, egro_get_optimum(p, result.design, integer(p, "designs")));
    CHECK_OK(p, egro_get_robust_values(p, result.values, result.errors, integer(p, "responses")));
    result.feasible = integer(p, "feasible");
    result.checked = integer(p, "checked");
    result.failures = integer(p, "failures");
    egro_free(p);
    return &result;
}

/* The least distance between two requests, in the coordinate where they differ most. */
static inline double closest(const recorder *log) {
    double least = INFINITY;
    for (int a = 0; a < log->calls; ++a)
        for (int b = 0; b < a; ++b) {
            double apart = 0;
            for (int i = 0; i < MOST_INPUTS; ++i)
                apart = fmax(apart, fabs(log->seen[a][i] - log->seen[b][i]));
            least = fmin(least, apart);
        }
    return least;
}

#endif

/* A problem small enough for Valgrind, with a known answer.
 *
 * A spacer of size 0.5 to 2, built within 0.1, bears a load of 1 to 2. Its stress, load / size,
 * may not pass 2, and its cost grows with size. So the robust optimum is 1.1. */
#ifndef SPACER_H
#define SPACER_H

#include "check.h"

enum { INPUTS = 2, RESPONSES = 2, INITIAL_SAMPLES = 10, BUDGET = 18 };

static inline void spacer_responses(const double *inputs, double *responses) {
    responses[0] = exp(inputs[0] / 2) + inputs[1] / 4;
    responses[1] = inputs[1] / inputs[0];
}

static inline int32_t spacer_simulator(const double *inputs, int32_t n_inputs, double *responses,
                                       int32_t n_responses, void *user) {
    (void)user;
    CHECK(n_inputs == INPUTS && n_responses == RESPONSES);
    spacer_responses(inputs, responses);
    return 0;
}

static inline egro_problem *spacer_problem(void) {
    egro_problem *p = egro_create();
    CHECK(p != NULL);
    CHECK_OK(p, egro_add_design(p, "size", 0.5, 2));
    CHECK_OK(p, egro_set_tolerance(p, "size", 0.1, 0.1));
    CHECK_OK(p, egro_add_environment(p, "load", 1, 2));
    CHECK_OK(p, egro_add_objective(p, "cost", EGRO_MINIMIZE));
    CHECK_OK(p, egro_add_constraint(p, "stress", -INFINITY, 2));
    CHECK_OK(p, egro_set_int(p, "initial_samples", INITIAL_SAMPLES));
    CHECK_OK(p, egro_set_int(p, "budget", BUDGET));
    return p;
}

static inline void answer(egro_problem *p, int32_t ticket, const double *inputs) {
    double responses[RESPONSES];
    spacer_responses(inputs, responses);
    CHECK_OK(p, egro_tell(p, ticket, responses, RESPONSES));
}

static inline void check_optimum(egro_problem *p) {
    double size;
    CHECK_OK(p, egro_get_optimum(p, &size, 1));
    CHECK(integer(p, "feasible") == 1);
    CHECK(size >= 1.1 - 1e-6);
    CHECK_NEAR(size, 1.1, 0.02);
}

/* Whatever happened to the handle before, it still finds the optimum. Frees it. */
static inline void finish(egro_problem *p) {
    CHECK_OK(p, egro_set_simulator(p, spacer_simulator, NULL));
    CHECK_STATUS(p, egro_run(p), EGRO_DONE);
    check_optimum(p);
    egro_free(p);
}

#endif

/* Fixed variables, odd units, hard constraints, small budgets, large data, and limits. */
#include "../plain.h"

static void loaded(const double *x, double *y) { y[0] = x[0] * sin(3 * x[1]); }
static void one_fixed(const double *x, double *y) { y[0] = cosh(x[0] - 0.1 * x[1]); }

static void fixed_variables(void) {
    egro_problem *p = plain(1, 0, 1, 15);
    CHECK_OK(p, egro_add_design(p, "fixed", 3, 3));
    const outcome *r = solve(p, one_fixed);
    CHECK(r->design[1] == 3 && r->log.seen[4][1] == 3);
    CHECK_NEAR(r->design[0], 0.3, 1e-3);

    p = plain(1, 2, 2, 20);
    CHECK_OK(p, egro_add_environment(p, "e", 0, 1));
    CHECK_NEAR(solve(p, loaded)->values[0], 2, 1e-4);

    p = plain(2, 2, 2, 20);
    r = solve(p, loaded);
    CHECK(r->log.calls == 1);
    CHECK_NEAR(r->values[0], 2 * sin(6), 1e-12);
}

static double scale, offset;
static void in_odd_units(const double *x, double *y) {
    y[0] = offset + scale * (cosh(3 * (x[0] / 1e-14 - 0.3)) + cosh(2 * (x[1] / 2e11 - 0.6)));
}

static void odd_units(void) {
    for (int kind = 0; kind < 2; ++kind) {
        scale = kind ? 1 : 1e-12, offset = kind ? 1e9 : 0;
        egro_problem *p = plain(1, 1e-19, 1e-14, 30);
        CHECK_OK(p, egro_add_design(p, "modulus", 1e9, 2e11));
        const outcome *r = solve(p, in_odd_units);
        CHECK_NEAR(r->design[0] / 1e-14, 0.3, 2e-3);
        CHECK_NEAR(r->design[1] / 2e11, 0.6, 2e-3);
    }
}

static void to_the_corners(const double *x, double *y) { y[0] = exp(x[0]) - exp(x[1]); }

static void bounds_that_round_badly(void) {
    const outcome *r = solve(plain(2, 1e-4, 0.2, 25), to_the_corners);
    for (int call = 0; call < r->log.calls; ++call)
        for (int i = 0; i < 2; ++i) CHECK(1e-4 <= r->log.seen[call][i] && r->log.seen[call][i] <= 0.2);
    CHECK(r->design[0] == 1e-4 && r->design[1] == 0.2);
}

static void limited(const double *x, double *y) { y[0] = exp(x[0]), y[1] = x[0]; }

static void hard_constraints(void) {
    for (int is_possible = 0; is_possible < 2; ++is_possible) {
        egro_problem *p = plain(1, 0, 1, 20);
        CHECK_OK(p, egro_add_constraint(p, "reach", 0.95, INFINITY));
        if (!is_possible) CHECK_OK(p, egro_set_tolerance(p, "x0", 0.1, 0));
        const outcome *r = solve(p, limited);
        CHECK(r->feasible == is_possible && r->design[0] >= 0.95);
        CHECK_NEAR(r->design[0], is_possible ? 0.95 : 1, 1e-3);
    }
}

static void needle(const double *x, double *y) { y[0] = 1e-9 * x[0] + 1e9 * pow(x[1] - x[2], 8); }

static void small_budgets_and_flat_valleys(void) {
    egro_problem *p = plain(3, 0, 1, 40);
    CHECK_OK(p, egro_set_tolerance(p, "x1", 1e-13, 0));
    CHECK(solve(p, needle)->log.calls <= 40);

    p = plain(4, 0, 1, 6);
    CHECK_OK(p, egro_set_string(p, "method", "egro"));
    CHECK(solve(p, to_the_corners)->log.calls == 6);

    int32_t ticket;
    double x[4];
    p = plain(4, 0, 1, 1);
    BAD_STATE(p, egro_ask(p, &ticket, x, 4), "the least is 3");
    egro_free(p);
}

static void a_batch_on_many_samples(void) {
    static recorder log;
    egro_problem *p = plain(3, 0, 1, 95);
    CHECK_OK(p, egro_add_environment(p, "e", 0, 1));
    for (int i = 1; i <= 1000; ++i) {
        const double x[] = {fmod(i * 0.8567, 1), fmod(i * 0.7339, 1), fmod(i * 0.6287, 1),
                            fmod(i * 0.5386, 1)};
        const double y = sin(9 * x[0] + 4 * x[3]) * cos(7 * x[1]) + fabs(x[2] - x[3]);
        CHECK_OK(p, egro_add_sample(p, x, 4, &y, 1));
    }
    for (int32_t ticket; log.calls < 95; ++log.calls)
        CHECK_OK(p, egro_ask(p, &ticket, log.seen[log.calls], 4));
    CHECK(closest(&log) > 1e-3);
    egro_free(p);
}

static void limits(void) {
    char name[300];
    double x[301] = {0}, y = 1;
    int32_t ticket, status = EGRO_OK, count = 0;
    egro_problem *p = plain(1, 0, 1, 10);
    for (; status == EGRO_OK; ++count) status = egro_add_sample(p, x, 1, &y, 1);
    CHECK(status == EGRO_ERROR_LIMIT && count == 10001 && integer(p, "samples") == 10000);
    egro_free(p);

    p = plain(1, 0, 1, 10);
    for (status = EGRO_OK, count = 1; status == EGRO_OK; ++count) {
        if (count == 301) CHECK_REFUSED(p, egro_ask(p, &ticket, x, 301), EGRO_ERROR_LIMIT, "300");
        sprintf(name, "e%d", (int)count);
        status = egro_add_environment(p, name, 0, 1);
    }
    CHECK(status == EGRO_ERROR_LIMIT && integer(p, "inputs") == 10000);
    for (status = EGRO_OK; status == EGRO_OK; ++count) {
        sprintf(name, "h%d", (int)count);
        status = egro_add_constraint(p, name, 0, 1);
    }
    CHECK(status == EGRO_ERROR_LIMIT && integer(p, "responses") == 2000);
    sprintf(name, "%0299d", 0);
    CHECK_REFUSED(p, egro_add_objective(p, name, EGRO_MINIMIZE), EGRO_ERROR_LIMIT, "256");
    egro_free(p);
}

int main(void) {
    fixed_variables();
    odd_units();
    bounds_that_round_badly();
    hard_constraints();
    small_budgets_and_flat_valleys();
    a_batch_on_many_samples();
    limits();
    return 0;
}

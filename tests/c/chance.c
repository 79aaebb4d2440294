/* A tie to a reliability, and the calls of a yield, through the C interface. */
#include "plain.h"

static void tie(const double *x, double *y) {
    y[0] = x[0];
    y[1] = 1e3 * x[2] / (x[0] * x[1]);
}

static void a_tie_fails_once_in_ten_thousand(void) {
    static recorder calls = {.function = tie};
    egro_problem *p = plain(1, 200, 2000, 30);
    BAD_ARGUMENT(p, egro_add_random(p, "strength", NULL, 400, 28), "family");
    CHECK_OK(p, egro_add_random(p, "strength", "lognormal", 400, 28));
    CHECK_OK(p, egro_add_random(p, "load", "gumbel", 100, 30));
    CHECK_OK(p, egro_set_correlation(p, "strength", "load", 0));
    CHECK_OK(p, egro_add_constraint(p, "use", -INFINITY, 1));
    CHECK_OK(p, egro_set_measure(p, "use", "reliability", 3.719016));
    CHECK_OK(p, egro_set_simulator(p, record, &calls));
    BAD_STATE(p, egro_run(p), "nominal");
    CHECK_OK(p, egro_set_measure(p, "y", "nominal", 0));
    CHECK_STATUS(p, egro_run(p), EGRO_DONE);

    double area, probability, lowest, highest, inputs[3], shares[2], beta;
    CHECK_OK(p, egro_get_optimum(p, &area, 1));
    CHECK(integer(p, "feasible") && area > 778.7 && area < 1.005 * 778.7);
    CHECK_OK(p, egro_get_failure_probability(p, (double[]){778.73}, 1, "", &probability, &lowest, &highest));
    CHECK(lowest < 1e-4 && 1e-4 < highest && lowest <= probability && highest < 1.1e-4);
    BAD_ARGUMENT(p, egro_get_failure_probability(p, &area, 1, "", &probability, NULL, &highest), "lowest");
    BAD_ARGUMENT(p, egro_get_reliability(p, &area, 1, "use", inputs, 3, shares, 3, &beta), "uncertain");
    CHECK_OK(p, egro_get_reliability(p, &area, 1, "use", inputs, 3, shares, integer(p, "uncertain"), &beta));
    CHECK_NEAR(beta, 3.725, 0.01);
    CHECK_NEAR(1e3 * inputs[2] / (inputs[0] * inputs[1]), 1, 1e-3);
    CHECK(!strcmp(egro_names(p, "uncertain"), "strength,load") && shares[1] > 0.85 && shares[0] > 0.02);
    egro_free(p);
}

static void gap(const double *x, double *y) { y[0] = sinh(x[0] + x[1] + x[2]); }

static void a_yield_is_centred(void) {
    egro_problem *p = egro_create();
    CHECK_OK(p, egro_add_design(p, "size", 0.5, 2));
    CHECK_OK(p, egro_set_relative_scatter(p, "size", "normal", 0.5));
    CHECK_OK(p, egro_set_scatter(p, "size", "normal", 0.1));
    CHECK_OK(p, egro_add_environment(p, "shim", -1, 1));
    BAD_ARGUMENT(p, egro_set_observations(p, "shim", NULL, 2), "NULL");
    BAD_ARGUMENT(p, egro_set_observations(p, "shim", (double[]){0.1}, -1), "length");
    CHECK_OK(p, egro_set_observations(p, "shim", (double[]){0.1, 0.1}, 2));
    CHECK_OK(p, egro_add_environment(p, "heat", 0, 0.2));
    CHECK_OK(p, egro_set_interval(p, "heat"));
    CHECK_OK(p, egro_add_yield_objective(p, "yield"));
    CHECK_OK(p, egro_add_constraint(p, "gap", sinh(1), sinh(1.6)));
    CHECK_OK(p, egro_set_required_yield(p, 0.9));
    CHECK_OK(p, egro_set_int(p, "budget", 30));
    const outcome *found = solve(p, gap);
    CHECK(found->feasible);
    CHECK_NEAR(found->design[0], 1.1, 0.02);
    CHECK_NEAR(found->values[0], 0.9545, 0.005);
}

int main(void) {
    a_tie_fails_once_in_ten_thousand();
    a_yield_is_centred();
    return 0;
}

/* Every answer, against the true function. */
#include <float.h>

#include "spacer.h"

static void check_robust_values(double size, const double *values, const double *errors,
                                double tolerance) {
    const double truth[RESPONSES] = {exp((size + 0.1) / 2) + 0.5, 2 / (size - 0.1)};
    for (int i = 0; i < RESPONSES; i++) {
        CHECK_NEAR(values[i], truth[i], tolerance);
        CHECK(errors[i] >= 0 && errors[i] < tolerance);
    }
}

static void answers_about_the_optimum(egro_problem *p) {
    double size, values[RESPONSES], errors[RESPONSES], worst[INPUTS];
    check_optimum(p);
    CHECK_OK(p, egro_get_optimum(p, &size, 1));
    CHECK_OK(p, egro_get_robust_values(p, values, errors, RESPONSES));
    check_robust_values(size, values, errors, 0.01);

    CHECK_OK(p, egro_get_worst_case(p, "cost", worst, INPUTS));
    CHECK_NEAR(worst[0], size + 0.1, 1e-6);
    CHECK_NEAR(worst[1], 2, 1e-6);
    CHECK_OK(p, egro_get_worst_case(p, "stress", worst, INPUTS));
    CHECK_NEAR(worst[0], size - 0.1, 1e-6);
    CHECK_NEAR(worst[1], 2, 1e-6);
}

static void answers_about_other_points(egro_problem *p) {
    const double size = 1.4, inputs[INPUTS] = {1.3, 1.6};
    double values[RESPONSES], errors[RESPONSES], truth[RESPONSES];
    CHECK_OK(p, egro_assess(p, &size, 1, values, errors, RESPONSES));
    check_robust_values(size, values, errors, 0.05);

    CHECK_OK(p, egro_predict(p, inputs, INPUTS, values, errors, RESPONSES));
    spacer_responses(inputs, truth);
    for (int i = 0; i < RESPONSES; i++) {
        CHECK_NEAR(values[i], truth[i], 0.05);
        CHECK(errors[i] >= 0 && errors[i] < 0.05);
    }
}

static void answers_after_a_run(void) {
    egro_problem *p = spacer_problem();
    CHECK_OK(p, egro_set_simulator(p, spacer_simulator, NULL));
    CHECK_STATUS(p, egro_run(p), EGRO_DONE);
    CHECK(strlen(egro_stop_reason(p)) > 0);
    CHECK(integer(p, "designs") == 1 && integer(p, "inputs") == INPUTS);
    CHECK(integer(p, "responses") == RESPONSES && integer(p, "samples") == integer(p, "calls"));
    answers_about_the_optimum(p);
    answers_about_other_points(p);
    egro_free(p);
}

static void add_grid_of_samples(egro_problem *p, int32_t n_responses) {
    for (int size = 0; size < 10; size++) {
        for (int load = 0; load < 3; load++) {
            const double inputs[INPUTS] = {0.5 + size / 6.0, 1 + load / 2.0};
            double responses[RESPONSES + 1];
            spacer_responses(inputs, responses);
            responses[RESPONSES] = inputs[0];
            CHECK_OK(p, egro_add_sample(p, inputs, INPUTS, responses, n_responses));
        }
    }
}

static void answers_from_existing_data(void) {
    egro_problem *p = spacer_problem();
    add_grid_of_samples(p, RESPONSES);
    CHECK(integer(p, "samples") == 30 && integer(p, "calls") == 0);
    answers_about_the_optimum(p);
    egro_free(p);
}

static void no_design_is_feasible(void) {
    egro_problem *p = spacer_problem();
    double size;
    CHECK_OK(p, egro_add_constraint(p, "built_size", 3, DBL_MAX));
    add_grid_of_samples(p, RESPONSES + 1);
    CHECK(integer(p, "feasible") == 0);
    CHECK_OK(p, egro_get_optimum(p, &size, 1));
    CHECK_NEAR(size, 2, 1e-3);
    egro_free(p);
}

static void a_linear_constraint_moves_the_optimum(void) {
    egro_problem *p = spacer_problem();
    const double coefficient = 2;
    double size;
    CHECK_OK(p, egro_add_linear_constraint(p, "stock", &coefficient, 1, 3, INFINITY));
    add_grid_of_samples(p, RESPONSES);
    CHECK_OK(p, egro_get_optimum(p, &size, 1));
    CHECK_NEAR(size, 1.5, 1e-4);
    egro_free(p);
}

static void options_read_back(void) {
    egro_problem *p = egro_create();
    double kappa;
    CHECK_OK(p, egro_get_real(p, "kappa", &kappa));
    CHECK(kappa == 3 && integer(p, "threads") == 1);
    CHECK_OK(p, egro_set_real(p, "kappa", 1.5));
    CHECK_OK(p, egro_get_real(p, "kappa", &kappa));
    CHECK_OK(p, egro_set_int(p, "seed", 42));
    CHECK(kappa == 1.5 && integer(p, "seed") == 42);
    egro_free(p);
}

int main(void) {
    unsigned major, minor, patch;
    CHECK(sscanf(egro_version(), "%u.%u.%u", &major, &minor, &patch) == 3);
    options_read_back();
    answers_after_a_run();
    answers_from_existing_data();
    no_design_is_feasible();
    a_linear_constraint_moves_the_optimum();
    return 0;
}

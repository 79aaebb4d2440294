/* A failed simulation costs a call, and does not end the study. */
#include "spacer.h"

enum { FAILURES = 3 };

static int32_t flaky(const double *inputs, int32_t n_inputs, double *responses,
                     int32_t n_responses, void *user) {
    int *calls = user;
    spacer_simulator(inputs, n_inputs, responses, n_responses, NULL);
    ++*calls;
    if (*calls == 2) responses[0] = NAN;
    if (*calls == 5) responses[1] = INFINITY;
    return *calls == 7;
}

static void failures_in_a_callback(void) {
    egro_problem *p = spacer_problem();
    int calls = 0;
    CHECK_OK(p, egro_set_int(p, "budget", BUDGET + FAILURES));
    CHECK_OK(p, egro_set_simulator(p, flaky, &calls));
    CHECK_STATUS(p, egro_run(p), EGRO_DONE);
    CHECK(integer(p, "calls") == calls && calls <= BUDGET + FAILURES);
    CHECK(integer(p, "failures") == FAILURES);
    check_optimum(p);
    egro_free(p);
}

static void failures_told(void) {
    egro_problem *p = spacer_problem();
    const double diverged[RESPONSES] = {1, NAN};
    double inputs[INPUTS];
    int32_t ticket;
    CHECK_OK(p, egro_set_int(p, "budget", BUDGET + 2));
    CHECK_OK(p, egro_ask(p, &ticket, inputs, INPUTS));
    CHECK_OK(p, egro_tell_failure(p, ticket));
    CHECK_OK(p, egro_ask(p, &ticket, inputs, INPUTS));
    CHECK_OK(p, egro_tell(p, ticket, diverged, RESPONSES));
    CHECK(integer(p, "calls") == 2 && integer(p, "failures") == 2);
    finish(p);
}

static int32_t broken(const double *inputs, int32_t n_inputs, double *responses,
                      int32_t n_responses, void *user) {
    (void)inputs, (void)n_inputs, (void)responses, (void)n_responses, (void)user;
    return 1;
}

static int32_t unlicensed(const double *inputs, int32_t n_inputs, double *responses,
                          int32_t n_responses, void *user) {
    int *calls = user;
    spacer_simulator(inputs, n_inputs, responses, n_responses, NULL);
    ++*calls;
    return *calls >= 13 && *calls <= 16;
}

static void an_outage_is_an_error_after_which_the_run_carries_on(void) {
    egro_problem *p = spacer_problem();
    int calls = 0;
    CHECK_OK(p, egro_set_int(p, "budget", BUDGET + 4));
    CHECK_OK(p, egro_set_simulator(p, unlicensed, &calls));
    CHECK_REFUSED(p, egro_run(p), EGRO_ERROR_STATE, "outage");
    CHECK(integer(p, "outage") == 1 && integer(p, "lost") == 4);
    CHECK_STATUS(p, egro_run(p), EGRO_DONE);
    CHECK(integer(p, "outage") == 0);
    check_optimum(p);
    egro_free(p);
}

static void no_optimum_is_invented_when_everything_fails(void) {
    egro_problem *p = spacer_problem();
    double size = -7;
    CHECK_OK(p, egro_set_simulator(p, broken, NULL));
    CHECK(egro_run(p) != EGRO_ERROR_INTERNAL);
    CHECK(integer(p, "failures") > 0 && integer(p, "failures") == integer(p, "calls"));
    CHECK_STATUS(p, egro_get_optimum(p, &size, 1), EGRO_ERROR_STATE);
    CHECK(size == -7);
    egro_free(p);
}

int main(void) {
    failures_in_a_callback();
    failures_told();
    an_outage_is_an_error_after_which_the_run_carries_on();
    no_optimum_is_invented_when_everything_fails();
    return 0;
}

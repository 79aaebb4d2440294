/* Calls at the wrong time are refused, and the study carries on. */
#include "spacer.h"

static void answers_before_samples(egro_problem *p) {
    const double ones[INPUTS] = {1, 1};
    double values[RESPONSES] = {-7, -7}, errors[RESPONSES] = {-7, -7};
    BAD_STATE(p, egro_get_optimum(p, values, 1), "sample");
    BAD_STATE(p, egro_get_robust_values(p, values, errors, RESPONSES), "sample");
    BAD_STATE(p, egro_get_worst_case(p, "cost", values, INPUTS), "sample");
    BAD_STATE(p, egro_assess(p, ones, 1, values, errors, RESPONSES), "sample");
    BAD_STATE(p, egro_predict(p, ones, INPUTS, values, errors, RESPONSES), "sample");
    for (int i = 0; i < RESPONSES; i++) CHECK(values[i] == -7 && errors[i] == -7);
}

static void steps_without_a_simulator(egro_problem *p) {
    BAD_STATE(p, egro_step(p), "simulator");
    BAD_STATE(p, egro_run(p), "simulator");
}

static void unknown_and_reused_tickets(egro_problem *p) {
    const double responses[RESPONSES] = {50, 50};
    double inputs[INPUTS];
    int32_t ticket;
    BAD_ARGUMENT(p, egro_tell(p, 9876, responses, RESPONSES), "9876");
    CHECK_OK(p, egro_ask(p, &ticket, inputs, INPUTS));
    BAD_ARGUMENT(p, egro_tell(p, ticket + 1, responses, RESPONSES), "ticket");
    BAD_ARGUMENT(p, egro_tell_failure(p, -12), "-12");
    answer(p, ticket, inputs);
    BAD_ARGUMENT(p, egro_tell(p, ticket, responses, RESPONSES), "ticket");
    BAD_ARGUMENT(p, egro_tell_failure(p, ticket), "ticket");
    CHECK(integer(p, "calls") == 1 && integer(p, "failures") == 0);
}

static int32_t meddling(const double *inputs, int32_t n_inputs, double *responses,
                        int32_t n_responses, void *user) {
    egro_problem *p = user;
    int32_t whole = -7;
    double reals[INPUTS] = {-7, -7};
    spacer_simulator(inputs, n_inputs, responses, n_responses, NULL);
    BAD_STATE(p, egro_step(p), "callback");
    BAD_STATE(p, egro_run(p), "callback");
    BAD_STATE(p, egro_ask(p, &whole, reals, INPUTS), "callback");
    BAD_STATE(p, egro_tell(p, 1, responses, RESPONSES), "callback");
    BAD_STATE(p, egro_tell_failure(p, 1), "callback");
    BAD_STATE(p, egro_add_sample(p, inputs, INPUTS, responses, RESPONSES), "callback");
    BAD_STATE(p, egro_set_simulator(p, spacer_simulator, NULL), "callback");
    BAD_STATE(p, egro_set_int(p, "budget", 99), "callback");
    BAD_STATE(p, egro_get_int(p, "calls", &whole), "callback");
    BAD_STATE(p, egro_get_optimum(p, reals, 1), "callback");
    CHECK(whole == -7 && reals[0] == -7 && reals[1] == -7);

    /* Only the handle that made the call is busy. */
    egro_problem *other = spacer_problem();
    CHECK_OK(other, egro_ask(other, &whole, reals, INPUTS));
    egro_free(other);
    return 0;
}

static void calls_from_inside_a_callback(egro_problem *p) {
    const int32_t calls = integer(p, "calls");
    CHECK_OK(p, egro_set_simulator(p, meddling, p));
    CHECK_OK(p, egro_step(p));
    CHECK(integer(p, "calls") == calls + 1 && integer(p, "budget") == BUDGET);
}

int main(void) {
    egro_problem *p = spacer_problem();
    answers_before_samples(p);
    steps_without_a_simulator(p);
    unknown_and_reused_tickets(p);
    calls_from_inside_a_callback(p);
    finish(p);
    return 0;
}

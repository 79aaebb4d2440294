/* Every way of driving a study gives the same requests, bit for bit. */
#include "spacer.h"

struct trace {
    int count;
    double inputs[BUDGET][INPUTS];
    int stop_before; /* the request at which the simulator stops once, or -1 */
    double stopped_at[INPUTS];
};

static void record(struct trace *trace, const double *inputs) {
    CHECK(trace->count < BUDGET);
    memcpy(trace->inputs[trace->count++], inputs, sizeof trace->inputs[0]);
}

static int32_t tracing(const double *inputs, int32_t n_inputs, double *responses,
                       int32_t n_responses, void *user) {
    struct trace *trace = user;
    if (trace->count == trace->stop_before) {
        trace->stop_before = -1;
        memcpy(trace->stopped_at, inputs, sizeof trace->stopped_at);
        return -1;
    }
    record(trace, inputs);
    return spacer_simulator(inputs, n_inputs, responses, n_responses, NULL);
}

static egro_problem *traced_problem(struct trace *trace, int stop_before) {
    egro_problem *p = spacer_problem();
    *trace = (struct trace){.stop_before = stop_before};
    CHECK_OK(p, egro_set_simulator(p, tracing, trace));
    return p;
}

static void check_same(const struct trace *trace, const struct trace *reference) {
    CHECK(trace->count == reference->count);
    CHECK(memcmp(trace->inputs, reference->inputs, sizeof trace->inputs) == 0);
}

static struct trace unbroken_run(void) {
    struct trace trace;
    egro_problem *p = traced_problem(&trace, -1);
    CHECK_STATUS(p, egro_run(p), EGRO_DONE);
    CHECK(trace.count > INITIAL_SAMPLES + 1 && integer(p, "calls") == trace.count);
    check_optimum(p);
    egro_free(p);
    return trace;
}

static void ask_and_tell(const struct trace *reference) {
    struct trace trace = {0};
    egro_problem *p = spacer_problem();
    int32_t ticket, status;
    double inputs[INPUTS];
    while ((status = egro_ask(p, &ticket, inputs, INPUTS)) == EGRO_OK) {
        record(&trace, inputs);
        answer(p, ticket, inputs);
    }
    CHECK(status == EGRO_DONE);
    check_same(&trace, reference);
    egro_free(p);
}

static void steps_with_questions_between(const struct trace *reference) {
    struct trace trace;
    egro_problem *p = traced_problem(&trace, -1);
    int32_t status;
    for (int steps = 1; (status = egro_step(p)) == EGRO_OK; steps++) {
        double size, values[RESPONSES], errors[RESPONSES];
        CHECK(trace.count == steps);
        if (steps < INITIAL_SAMPLES - 2) continue;
        CHECK_OK(p, egro_get_optimum(p, &size, 1));
        CHECK_OK(p, egro_assess(p, &size, 1, values, errors, RESPONSES));
    }
    CHECK(status == EGRO_DONE);
    check_same(&trace, reference);
    egro_free(p);
}

static void stop_and_carry_on(const struct trace *reference, int stop_before) {
    struct trace trace;
    egro_problem *p = traced_problem(&trace, stop_before);
    CHECK_REFUSED(p, egro_run(p), EGRO_ERROR_STOPPED, "stop");
    CHECK(integer(p, "calls") == stop_before && integer(p, "failures") == 0);
    CHECK_STATUS(p, egro_run(p), EGRO_DONE);
    CHECK(memcmp(trace.stopped_at, trace.inputs[stop_before], sizeof trace.stopped_at) == 0);
    check_same(&trace, reference);
    egro_free(p);
}

static void another_seed_differs(const struct trace *reference) {
    struct trace trace;
    egro_problem *p = traced_problem(&trace, -1);
    CHECK_OK(p, egro_set_int(p, "seed", integer(p, "seed") + 1));
    for (int step = 0; step < 3; step++) CHECK_OK(p, egro_step(p));
    CHECK(memcmp(trace.inputs, reference->inputs, 3 * sizeof trace.inputs[0]) != 0);
    egro_free(p);
}

int main(void) {
    const struct trace reference = unbroken_run();
    ask_and_tell(&reference);
    steps_with_questions_between(&reference);
    stop_and_carry_on(&reference, 3);
    stop_and_carry_on(&reference, INITIAL_SAMPLES + 1);
    another_seed_differs(&reference);
    return 0;
}

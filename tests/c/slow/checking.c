/* What a check does, what it reports, and the options that end a run with one. */
#include "../plain.h"

/* A strut of width x[0] and depth x[1], built within 0.02 in width, under a load and a temperature. */
static void strut(const double *x, double *y) {
    y[0] = x[0] * exp(0.4 * x[1]) + 0.1 * sin(x[3]);
    y[1] = x[2] * (1 + 0.3 * x[3]) / (x[0] * sqrt(x[1])) + 0.2 * cosh(x[1] - 2);
}

static recorder calls;
static int seed;

static egro_problem *defined(int budget) {
    egro_problem *p = plain(2, 1, 3, budget);
    CHECK_OK(p, egro_set_tolerance(p, "x0", 0.02, 0.02));
    CHECK_OK(p, egro_add_environment(p, "load", 1, 2));
    CHECK_OK(p, egro_add_environment(p, "heat", 0, 1));
    CHECK_OK(p, egro_add_constraint(p, "stress", -INFINITY, 1.5));
    CHECK_OK(p, egro_set_int(p, "seed", seed));
    calls = (recorder){.function = strut};
    CHECK_OK(p, egro_set_simulator(p, record, &calls));
    return p;
}

/* The true worst objective, or infinity if the limit is broken. */
static double truth(const double *design) {
    double heavy[2], weak[2];
    strut((double[]){design[0] + 0.02, design[1], 2, 1}, heavy);
    strut((double[]){design[0] - 0.02, design[1], 2, 1}, weak);
    return weak[1] <= 1.5 + 1e-9 ? heavy[0] : INFINITY;
}

static double best_possible(void) {
    double best = INFINITY;
    for (double depth = 1; depth <= 3; depth += 1e-4)
        best = fmin(best, truth((double[]){2.6 / (sqrt(depth) * (1.5 - 0.2 * cosh(depth - 2))) + 0.02, depth}));
    return best;
}

static double answer(egro_problem *p, double *design) {
    CHECK_OK(p, egro_get_optimum(p, design, 2));
    CHECK(integer(p, "feasible") == 1);
    return truth(design);
}

static int own_calls(const double *design, int first) {
    int count = 0;
    for (int i = first; i < calls.calls; ++i)
        count += fabs(calls.seen[i][0] - design[0]) <= 0.02 + 3e-9 && fabs(calls.seen[i][1] - design[1]) <= 3e-9;
    return count;
}

static void accuracy_ends_a_run(void) {
    egro_problem *p = defined(300);
    double design[2];
    CHECK_OK(p, egro_set_real(p, "accuracy", 0.001));
    CHECK_STATUS(p, egro_run(p), EGRO_DONE);
    CHECK(answer(p, design) <= 1.001 * best_possible() && calls.calls <= 80);
    CHECK(integer(p, "checked") >= 12 && integer(p, "checked") == own_calls(design, 0));
    CHECK(strstr(egro_summary(p), "evenly spread") && strstr(egro_status_line(p), "checked by"));
    CHECK(strstr(egro_stop_reason(p), "accuracy"));
    egro_free(p);
}

static void a_target_ends_a_run_and_a_lower_one_reopens_it(void) {
    egro_problem *p = defined(300);
    double design[2], target;
    CHECK(egro_get_real(p, "target", &target) == EGRO_OK && isnan(target));
    BAD_ARGUMENT(p, egro_set_real(p, "target", NAN), "finite");
    CHECK_OK(p, egro_set_real(p, "target", 1.1 * best_possible()));
    CHECK_STATUS(p, egro_run(p), EGRO_DONE);
    CHECK(answer(p, design) <= 1.1 * best_possible() && integer(p, "checked") >= 20);
    CHECK(calls.calls <= 70 && strstr(egro_stop_reason(p), "target"));
    CHECK_OK(p, egro_set_real(p, "target", 0));
    CHECK_OK(p, egro_step(p));
    egro_free(p);
}

static void the_host_limits_checking(void) {
    int spent[2];
    for (int i = 0; i < 2; ++i) {
        egro_problem *p = defined(300);
        CHECK_OK(p, egro_set_int(p, "check", 6 * i));
        CHECK_OK(p, egro_set_real(p, "target", 1.1 * best_possible()));
        CHECK_STATUS(p, egro_run(p), EGRO_DONE);
        CHECK(integer(p, "check") == 6 * i && (i ? integer(p, "checked") > 0 : !integer(p, "checked")));
        CHECK(i || strstr(egro_summary(p), "redicted feasible"));
        spent[i] = calls.calls;
        egro_free(p);
    }
    CHECK(spent[1] > spent[0] && spent[1] <= spent[0] + 8);
}

static void the_answer_is_good_at_any_time(void) {
    double design[2], values[2];
    for (int i = 0; i < 2; ++i) {
        egro_problem *p = defined(i ? 300 : 60);
        while (calls.calls < 60 && egro_step(p) == EGRO_OK) continue;
        values[i] = answer(p, design);
        egro_free(p);
    }
    CHECK_NEAR(values[1], values[0], 0.002 * values[0]);
}

static void rounded_designs(void) {
    egro_problem *p = defined(40);
    const double sound[] = {2.3, 1.1}, weak[] = {1.8, 1.1};
    int32_t feasible, checked;
    double lowest[2], highest[2], gentle[2];
    CHECK_STATUS(p, egro_run(p), EGRO_DONE);
    BAD_ARGUMENT(p, egro_check(p, (double[]){0.5, 2}, 2), "x0");
    CHECK_OK(p, egro_get_verdict(p, sound, 2, &feasible, &checked));
    CHECK(feasible == 1 && checked == 0);

    CHECK_OK(p, egro_check(p, weak, 2));
    CHECK_OK(p, egro_check(p, sound, 2));
    CHECK(egro_run(p) == EGRO_DONE && strstr(egro_stop_reason(p), "raise it"));
    CHECK_OK(p, egro_set_int(p, "budget", 55));
    CHECK_STATUS(p, egro_run(p), EGRO_DONE);
    /* The first simulation refutes the one, and the rest go to the other, exactly as given. */
    CHECK(own_calls(weak, 40) == 1 && own_calls(sound, 40) == 14 && calls.seen[54][1] == 1.1);
    CHECK_OK(p, egro_get_verdict(p, weak, 2, &feasible, &checked));
    CHECK(feasible == 0 && checked == 0);
    CHECK_OK(p, egro_get_verdict(p, sound, 2, &feasible, &checked));
    CHECK(feasible == 1 && checked == 14);

    CHECK_OK(p, egro_get_ranges(p, sound, 2, lowest, highest, 2));
    strut((double[]){2.32, 1.1, 1, 0}, gentle);
    CHECK_NEAR(lowest[1], gentle[1], 1e-3);
    CHECK_NEAR(highest[0], truth(sound), 1e-3);
    egro_free(p);
}

static void a_simulation_overrules_the_model(void) {
    const double design[] = {2.5, 2}, inputs[] = {2.51, 2, 1.3, 0.4};
    const double reports[][2] = {{5.6, 1.5 + 1e-12}, {NAN, NAN}};
    for (int i = 0; i < 2; ++i) {
        egro_problem *p = defined(40);
        int32_t feasible, checked;
        /* A regression cannot bend to one sample. */
        CHECK_OK(p, egro_set_string(p, "surrogate", "quadratic"));
        CHECK_OK(p, egro_set_int(p, "check", 0));
        CHECK_STATUS(p, egro_run(p), EGRO_DONE);
        CHECK(egro_get_verdict(p, design, 2, &feasible, &checked) == EGRO_OK && feasible);
        CHECK_OK(p, egro_add_sample(p, inputs, 4, reports[i], 2));
        CHECK(egro_get_verdict(p, design, 2, &feasible, &checked) == EGRO_OK && !feasible && !checked);
        egro_free(p);
    }
}

static void a_design_is_checked_before_any_model(void) {
    egro_problem *p = defined(12);
    const double design[] = {2.5, 2};
    int32_t feasible, checked;
    CHECK_OK(p, egro_check(p, design, 2));
    CHECK_STATUS(p, egro_run(p), EGRO_DONE);
    CHECK_OK(p, egro_get_verdict(p, design, 2, &feasible, &checked));
    CHECK(own_calls(design, 0) == 12 && feasible && checked == 12);
    egro_free(p);
}

static void batches_are_checked(void) {
    egro_problem *p = defined(300);
    int32_t tickets[8], count;
    double design[2], responses[2];
    CHECK_OK(p, egro_set_real(p, "accuracy", 0.001));
    do {
        for (count = 0; count < 8 && !egro_ask(p, tickets + count, calls.seen[calls.calls], 4); ++count)
            ++calls.calls;
        for (int i = count - 1; i >= 0; --i) {
            strut(calls.seen[tickets[i] - 1], responses);
            CHECK_OK(p, egro_tell(p, tickets[i], responses, 2));
        }
    } while (count > 0);
    CHECK(answer(p, design) <= 1.001 * best_possible() && calls.calls <= 130 && closest(&calls) > 0);
    CHECK(integer(p, "checked") >= 12 && integer(p, "checked") == own_calls(design, 0));
    egro_free(p);
}

int main(int count, char **words) {
    seed = count > 1 ? atoi(words[1]) : 0;
    accuracy_ends_a_run();
    a_target_ends_a_run_and_a_lower_one_reopens_it();
    the_host_limits_checking();
    the_answer_is_good_at_any_time();
    rounded_designs();
    a_simulation_overrules_the_model();
    a_design_is_checked_before_any_model();
    batches_are_checked();
    return 0;
}

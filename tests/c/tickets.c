/* Several tickets open at once, answered out of order. */
#include "spacer.h"

enum { BATCH = 3 };

/* Opens up to BATCH tickets and answers the last first. Returns how many there were. */
static int reversed_batch(egro_problem *p) {
    int32_t tickets[BATCH], status = EGRO_OK;
    double inputs[BATCH][INPUTS];
    int open = 0;
    while (open < BATCH && (status = egro_ask(p, &tickets[open], inputs[open], INPUTS)) == EGRO_OK) {
        for (int earlier = 0; earlier < open; earlier++) {
            CHECK(tickets[earlier] != tickets[open]);
            CHECK(memcmp(inputs[earlier], inputs[open], sizeof inputs[0]) != 0);
        }
        open++;
    }
    CHECK(status >= 0);
    CHECK(open > 0 || status == EGRO_DONE);
    for (int i = open - 1; i >= 0; i--) answer(p, tickets[i], inputs[i]);
    return open;
}

static void batches_find_the_optimum(void) {
    egro_problem *p = spacer_problem();
    int answered = 0;
    CHECK_OK(p, egro_set_int(p, "budget", BUDGET + BATCH));
    for (int batch; (batch = reversed_batch(p)) > 0;) answered += batch;
    CHECK(answered <= BUDGET + BATCH && integer(p, "calls") == answered);
    check_optimum(p);
    egro_free(p);
}

static void waits_for_answers_it_cannot_do_without(void) {
    egro_problem *p = spacer_problem();
    int32_t tickets[BUDGET + 1], status;
    double inputs[BUDGET + 1][INPUTS];
    int open = 0;
    while ((status = egro_ask(p, &tickets[open], inputs[open], INPUTS)) == EGRO_OK) {
        CHECK(++open <= BUDGET);
    }
    CHECK(status == EGRO_WAIT);
    CHECK(open >= INITIAL_SAMPLES && integer(p, "calls") == 0);
    while (open-- > 0) answer(p, tickets[open], inputs[open]);
    CHECK_OK(p, egro_set_int(p, "budget", BUDGET + 4));
    finish(p);
}

static void a_raised_budget_reopens_the_study(void) {
    egro_problem *p = spacer_problem();
    CHECK_OK(p, egro_set_int(p, "budget", INITIAL_SAMPLES + 1));
    CHECK_OK(p, egro_set_simulator(p, spacer_simulator, NULL));
    CHECK_STATUS(p, egro_run(p), EGRO_DONE);
    CHECK(strstr(egro_stop_reason(p), "budget"));
    CHECK_STATUS(p, egro_step(p), EGRO_DONE);
    CHECK(integer(p, "calls") == INITIAL_SAMPLES + 1);

    CHECK_OK(p, egro_set_int(p, "budget", BUDGET));
    CHECK_OK(p, egro_step(p));
    CHECK(integer(p, "calls") == INITIAL_SAMPLES + 2);
    finish(p);
}

int main(void) {
    batches_find_the_optimum();
    waits_for_answers_it_cannot_do_without();
    a_raised_budget_reopens_the_study();
    return 0;
}

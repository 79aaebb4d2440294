/* A bad definition or option is refused by name, and changes nothing. */
#include "spacer.h"

static const double SHIFT[] = {0.1, 0.1};

static void bad_bounds(egro_problem *p) {
    BAD_ARGUMENT(p, egro_add_design(p, "gap", 1.4, 0.9), "gap");
    CHECK(strstr(egro_last_error(p), "1.4") && strstr(egro_last_error(p), "0.9"));
    BAD_ARGUMENT(p, egro_add_design(p, "length", NAN, 1), "length");
    BAD_ARGUMENT(p, egro_add_design(p, "depth", 0, INFINITY), "depth");
    BAD_ARGUMENT(p, egro_add_environment(p, "wind", 2, 1), "wind");
    BAD_ARGUMENT(p, egro_add_environment(p, "heat", 0, NAN), "heat");
    BAD_ARGUMENT(p, egro_add_constraint(p, "sag", 2, 1), "sag");
    BAD_ARGUMENT(p, egro_add_constraint(p, "twist", NAN, 1), "twist");
    BAD_ARGUMENT(p, egro_add_linear_constraint(p, "stock", SHIFT, 1, 2, 1), "stock");
    BAD_ARGUMENT(p, egro_add_linear_constraint(p, "room", SHIFT, 1, 0, NAN), "room");
}

static void bad_uncertainty(egro_problem *p) {
    const double not_a_number = NAN;
    BAD_ARGUMENT(p, egro_set_tolerance(p, "sise", 0.1, 0.1), "sise");
    BAD_ARGUMENT(p, egro_set_tolerance(p, "size", NAN, 0.1), "size");
    BAD_ARGUMENT(p, egro_set_tolerance(p, "load", 0.1, 0.1), "load");
    BAD_ARGUMENT(p, egro_set_tolerance(p, "size", -0.3, 0.1), "size");
    BAD_ARGUMENT(p, egro_add_error(p, "etch", &not_a_number, 1), "etch");
    BAD_ARGUMENT(p, egro_add_ball(p, "load,gust"), "gust");
}

static void wrong_lengths(egro_problem *p) {
    BAD_ARGUMENT(p, egro_add_error(p, "etch", SHIFT, 2), "etch");
    BAD_ARGUMENT(p, egro_add_error(p, "etch", SHIFT, -1), "-1");
    BAD_ARGUMENT(p, egro_add_relative_error(p, "shrink", SHIFT, 2), "shrink");
    BAD_ARGUMENT(p, egro_add_linear_constraint(p, "stock", SHIFT, 2, 0, 1), "stock");
}

static void duplicate_names(egro_problem *p) {
    BAD_ARGUMENT(p, egro_add_design(p, "size", 0, 1), "size");
    BAD_ARGUMENT(p, egro_add_design(p, "load", 0, 1), "load");
    BAD_ARGUMENT(p, egro_add_environment(p, "size", 0, 1), "size");
    BAD_ARGUMENT(p, egro_add_error(p, "load", SHIFT, 1), "load");
    BAD_ARGUMENT(p, egro_add_constraint(p, "stress", 0, 1), "stress");
    BAD_ARGUMENT(p, egro_add_constraint(p, "cost", 0, 1), "cost");
}

static void bad_options(egro_problem *p) {
    int32_t whole = -7;
    double real = -7;
    BAD_ARGUMENT(p, egro_set_int(p, "budgit", 5), "budgit");
    CHECK(strstr(egro_last_error(p), "budget"));
    BAD_ARGUMENT(p, egro_set_real(p, "kapa", 1), "kapa");
    CHECK(strstr(egro_last_error(p), "kappa"));
    BAD_ARGUMENT(p, egro_set_string(p, "methd", "egro"), "methd");
    BAD_ARGUMENT(p, egro_set_string(p, "method", "magic"), "magic");
    CHECK(strstr(egro_last_error(p), "auto"));
    BAD_ARGUMENT(p, egro_set_int(p, "budget", -1), "budget");
    BAD_ARGUMENT(p, egro_set_real(p, "kappa", NAN), "kappa");
    BAD_ARGUMENT(p, egro_set_int(p, "calls", 3), "calls");
    BAD_ARGUMENT(p, egro_get_int(p, "colour", &whole), "colour");
    BAD_ARGUMENT(p, egro_get_real(p, "flavour", &real), "flavour");
    CHECK(whole == -7 && real == -7 && integer(p, "budget") == BUDGET);
}

static void late_mistakes(egro_problem *p) {
    CHECK_OK(p, egro_set_simulator(p, spacer_simulator, NULL));
    CHECK_OK(p, egro_step(p));
    BAD_ARGUMENT(p, egro_add_design(p, "gap", 1, 0), "gap");
    BAD_ARGUMENT(p, egro_add_constraint(p, "stress", 0, 1), "stress");
    BAD_ARGUMENT(p, egro_set_earlier_value(p, "wind", 0), "wind");
    BAD_ARGUMENT(p, egro_set_earlier_value(p, "load", NAN), "finite");
    BAD_ARGUMENT(p, egro_set_objective(p, "sag", EGRO_MINIMIZE), "sag");
    BAD_ARGUMENT(p, egro_remove_response(p, "cost"), "objective");
}

static void an_unfinished_definition_can_be_finished(void) {
    egro_problem *p = egro_create();
    int32_t ticket = -7;
    double input = -7;
    CHECK_OK(p, egro_add_design(p, "size", 0, 1));
    BAD_STATE(p, egro_ask(p, &ticket, &input, 1), "objective");
    CHECK(ticket == -7 && input == -7);
    BAD_ARGUMENT(p, egro_add_objective(p, "cost", 7), "7");
    CHECK_OK(p, egro_add_objective(p, "cost", EGRO_MINIMIZE));
    CHECK_OK(p, egro_ask(p, &ticket, &input, 1));
    CHECK(input >= 0 && input <= 1);
    egro_free(p);
}

int main(void) {
    egro_problem *p = spacer_problem();
    bad_bounds(p);
    bad_uncertainty(p);
    wrong_lengths(p);
    duplicate_names(p);
    bad_options(p);
    late_mistakes(p);
    finish(p);
    an_unfinished_definition_can_be_finished();
    return 0;
}

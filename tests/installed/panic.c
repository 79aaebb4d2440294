/* Against a library built with --cfg egro_fault, in which the option "fault" panics. */
#include "../c/spacer.h"

int main(void) {
    egro_problem *p = spacer_problem();
    CHECK_OK(p, egro_set_simulator(p, spacer_simulator, NULL));
    CHECK_OK(p, egro_step(p));
    CHECK_REFUSED(p, egro_set_string(p, "fault", "now"), EGRO_ERROR_INTERNAL, "injected");
    CHECK(integer(p, "samples") == 1);
    finish(p);
    return 0;
}

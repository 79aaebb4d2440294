// The header is valid C++17, and its functions link from C++.
#include <egro.h>

#include <cmath>
#include <memory>

#include "check.h"

int main() {
    const std::unique_ptr<egro_problem, decltype(&egro_free)> owner(egro_create(), egro_free);
    egro_problem *p = owner.get();
    const egro_simulator sine = [](const double *inputs, int32_t, double *responses, int32_t,
                                   void *) -> int32_t {
        responses[0] = std::sin(inputs[0]);
        return 0;
    };
    CHECK_OK(p, egro_add_design(p, "angle", 0, 3));
    CHECK_OK(p, egro_add_objective(p, "height", EGRO_MAXIMIZE));
    CHECK_OK(p, egro_set_int(p, "budget", 14));
    CHECK_OK(p, egro_set_simulator(p, sine, nullptr));
    CHECK_STATUS(p, egro_run(p), EGRO_DONE);

    double angle = 0;
    CHECK_OK(p, egro_get_optimum(p, &angle, 1));
    CHECK_NEAR(angle, std::acos(0.0), 0.01);
}

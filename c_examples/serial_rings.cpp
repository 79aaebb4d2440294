// Serial ring-resonator filters of second and third order. The costly part is the directional
// coupler; all couplers share one model, and a transfer-matrix formula joins them into a filter.
#include <egro.hpp>

#include <cmath>
#include <complex>
#include <cstdio>

namespace {

using egro::Vector;

constexpr double pi = 3.14159265358979, width_error = 0.06, thickness_error = 0.02; // um, share
constexpr int budget = 36;

// From gap, length and width in um, and the relative thickness, to the angle whose sine is the
// field coupled across. The field outside a guide decays faster the wider and thicker that is.
Vector coupler(const Vector &x) {
    const double decay = 2.1 * std::sqrt(x[2]) * x[3] * x[3];
    const double per_um = 0.11 * std::exp(-decay * x[0]) / (1 + x[2] * x[2] * decay / 4);
    return {per_um * (x[1] + 25 / std::sqrt(decay))};
}

// How far the through port is from blocking the resonance and passing the band between.
double filter_cost(const double *angles, int couplers) {
    constexpr double stop[] = {0, 0.03, 0.06, 0.08, 0.1}, pass[] = {0.2, 0.25, 0.35, 0.5};
    const auto through = [&](double frequency) {
        const std::complex<double> round_trip = std::polar(0.99, 2 * pi * frequency);
        std::complex<double> top = std::cos(angles[couplers - 1]), bottom = 1;
        for (int i = couplers - 2; i >= 0; --i) {
            const double straight = std::cos(angles[i]);
            const std::complex<double> returned = round_trip * top;
            top = straight * bottom - returned, bottom -= straight * returned;
        }
        return std::norm(top) / std::norm(bottom);
    };
    // A high power of each fault stands in for the largest, and keeps the cost smooth.
    double leak = 0, loss = 0;
    for (double frequency : stop) leak += std::pow(through(frequency), 8);
    for (double frequency : pass) loss += std::pow(1 - through(frequency), 8);
    return 0.4 * std::pow(leak, 0.125) + 0.6 * std::pow(loss, 0.125);
}

// A design is the gaps, then the length and the width. Wider guides leave narrower gaps.
double true_cost(const Vector &design, double widening, double thickness) {
    const int couplers = int(design.size()) - 2;
    Vector angles;
    for (int i = 0; i < couplers; ++i)
        angles.push_back(coupler({design[i] - widening, design[couplers],
                                  design[couplers + 1] + widening, thickness})[0]);
    return filter_cost(angles.data(), couplers);
}

double true_worst_case(const Vector &design) {
    double worst = 0;
    for (int i = -10; i <= 10; ++i)
        for (int j = -10; j <= 10; ++j)
            worst = std::fmax(worst, true_cost(design, i * width_error / 10, 1 + j * thickness_error / 10));
    return worst;
}

egro::Result design_filter(int order, bool is_robust) {
    const int couplers = order + 1;
    egro::Problem problem;
    for (int i = 0; i < couplers; ++i) problem.add_design("gap " + std::to_string(i), 0.9, 1.5);
    problem.add_design("length", 60, 140);
    problem.add_design("width", 1, 1.3);
    problem.add_environment("thickness", 1 - is_robust * thickness_error, 1 + is_robust * thickness_error);
    Vector shift(couplers, -width_error);
    shift.insert(shift.end(), {0, width_error});
    if (is_robust) problem.add_error("etch", shift);
    problem.add_objective("cost");

    problem.add_component("coupler", 4, 1);
    for (int i = 0; i < couplers; ++i)
        problem.add_instance("coupler", "gap " + std::to_string(i) + ", length, width, thickness");
    problem.set_component_simulator("coupler", coupler);
    problem.set_system([=](const Vector &x) { return Vector{filter_cost(&x[couplers + 3], couplers)}; });
    problem.set_int("budget", budget);
    return problem.run();
}

} // namespace

int main() try {
    bool is_sound = true;
    std::printf("order  design   coupler calls  nominal cost  worst cost  predicted worst\n");
    for (int order : {2, 3}) {
        const egro::Result nominal = design_filter(order, false), robust = design_filter(order, true);
        const double worst[] = {true_worst_case(nominal.design), true_worst_case(robust.design)};
        std::printf("%5d  nominal  %13d  %12.4f  %10.4f\n", order, nominal.calls,
                    true_cost(nominal.design, 0, 1), worst[0]);
        std::printf("%5d  robust   %13d  %12.4f  %10.4f  %15.4f\n", order, robust.calls,
                    true_cost(robust.design, 0, 1), worst[1], robust.values[0]);
        is_sound &= worst[1] < worst[0] && std::fabs(robust.values[0] / worst[1] - 1) < 0.02;
    }
    return is_sound ? 0 : 1;
} catch (const egro::Error &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}

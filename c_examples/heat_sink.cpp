// The lightest finned heat sink that keeps a chip cool, whatever the fan and the extrusion do.
#include <egro.hpp>

#include <cmath>
#include <cstdio>

namespace {

constexpr double width = 0.06, depth = 0.06, chip_width = 0.015; // m
constexpr double conductivity = 180, density = 2700, fin_count = 14, air_celsius = 35;
constexpr double limit_celsius = 80;

// Heat shed per kelvin and per square metre of base, by the fins and the channels between them.
double fin_conductance(double thickness, double height, double air_speed) {
    const double gap = (width - fin_count * thickness) / (fin_count - 1);
    const double reynolds = air_speed * gap / 1.7e-5 * gap / depth;
    const double developed = 0.35 * reynolds;
    const double developing = 0.59 * std::sqrt(reynolds + 3.65 * std::sqrt(reynolds));
    const double film = 0.027 / gap / std::cbrt(std::pow(developed, -3) + std::pow(developing, -3));
    const double decay = std::sqrt(2 * film / (conductivity * thickness));
    return film * (2 * fin_count * std::tanh(decay * height) / decay + (fin_count - 1) * gap) / width;
}

// Finite differences across half of the base, solved as a tridiagonal system.
double chip_celsius(double base, double conductance, double watts) {
    constexpr int cells = 60;
    const double step = width / 2 / cells, link = conductivity * base / step;
    double pivot = 1, load = 0;
    for (int i = cells - 1; i >= 0; --i) {
        const double outward = i < cells - 1 ? link : 0, inward = i > 0 ? link : 0;
        const double heated = (i + 0.5) * step < chip_width / 2 ? watts / (chip_width * depth) : 0;
        load = heated * step + outward * load / pivot;
        pivot = conductance * step + inward + outward - outward * outward / pivot;
    }
    return air_celsius + load / pivot;
}

// Fin, height and base in mm, air speed and power; to grams and the chip's temperature.
egro::Vector simulate(const egro::Vector &x) {
    const double fin = x[0] / 1000, height = x[1] / 1000, base = x[2] / 1000;
    return {1000 * density * depth * (width * base + fin_count * fin * height),
            chip_celsius(base, fin_conductance(fin, height, x[3]), x[4])};
}

} // namespace

int main() try {
    egro::Problem problem;
    problem.add_design("fin", 0.5, 2);
    problem.add_design("height", 15, 50);
    problem.add_design("base", 1.5, 8);
    problem.set_tolerance("fin", 0.1, 0.1);
    problem.set_tolerance("base", 0.2, 0.2);
    problem.add_environment("air speed", 2, 4);
    problem.add_environment("power", 30, 40);
    problem.add_objective("mass");
    problem.add_constraint("chip", -egro::unbounded, limit_celsius);
    problem.set_int("budget", 60);
    problem.set_progress([](const std::string &line, int32_t calls) {
        if (calls % 10 == 0) std::puts(line.c_str());
        return true;
    });

    const egro::Result best = problem.run(simulate);
    const double hottest = simulate(problem.worst_case("chip"))[1];
    std::fputs(problem.summary().c_str(), stdout);
    problem.write_report("heat_sink.html");
    std::printf("hottest chip: predicted %.3f +- %.3f C, simulated %.3f C\n", best.values[1],
                best.errors[1], hottest);
    return best.feasible && hottest <= limit_celsius ? 0 : 1;
} catch (const egro::Error &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}

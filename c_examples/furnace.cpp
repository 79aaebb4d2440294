// The oven profile that least stresses a glass panel, from a fixed set of simulations that are each
// only good to 4%. The robust design is then tried against the nominal one under such errors.
#include <egro.hpp>

#include <cmath>
#include <cstdio>
#include <random>

namespace {

using egro::Vector;

constexpr int zones = 23, sites = 10, moments = 21, runs = 48;
constexpr double leeway = 12, steepest = 55, simulation_error = 0.04; // kelvin, kelvin, share

double usual_celsius(int zone) { return std::fmin(440, std::fmin(70 + 45 * zone, 1000 - 38 * zone)); }

// Glass of ten thicknesses rides through the zones, heated by air and by radiation. Each site is a
// slab of layers, stressed by the lag of its core and by the pull of its neighbours. In MPa.
Vector stresses(const Vector &profile) {
    constexpr int layers = 5, steps_per_zone = 400;
    constexpr double step = 0.6, conductivity = 1.1, capacity = 2.1e6, stress_per_kelvin = 0.8;
    double glass[sites][layers];
    for (auto &slab : glass) std::fill(slab, slab + layers, 40.0);
    Vector result;
    for (int zone = 0; zone < zones; ++zone) {
        const double air = profile[zone];
        double means[sites], panel = 0;
        for (int site = 0; site < sites; ++site) {
            double *t = glass[site];
            const double depth = (0.007 + 0.0006 * site) / layers;
            for (int i = 0; i < steps_per_zone; ++i) {
                double inflow = 60 * (air - t[0]) + 2e-8 * (std::pow(air + 273, 4) - std::pow(t[0] + 273, 4));
                for (int k = 0; k < layers; ++k) {
                    const double outflow = k + 1 < layers ? conductivity * (t[k] - t[k + 1]) / depth : 0;
                    t[k] += step * (inflow - outflow) / (capacity * depth);
                    inflow = outflow;
                }
            }
            means[site] = (t[0] + t[1] + t[2] + t[3] + t[4]) / layers;
            panel += means[site] / sites;
        }
        for (int site = 0; site < sites && zone >= zones - moments; ++site)
            result.push_back(12 + stress_per_kelvin * std::hypot(glass[site][0] - means[site],
                                                                 0.3 * (means[site] - panel), 4));
    }
    return result;
}

egro::Problem fitted(const std::vector<Vector> &profiles, const std::vector<Vector> &results, double error) {
    egro::Problem problem;
    for (int zone = 0; zone < zones; ++zone)
        problem.add_design("zone " + std::to_string(zone + 1), usual_celsius(zone) - leeway,
                           usual_celsius(zone) + leeway);
    for (int zone = 1; zone < zones; ++zone) {
        Vector difference(zones);
        difference[zone] = 1, difference[zone - 1] = -1;
        problem.add_linear_constraint("step " + std::to_string(zone), difference, -steepest, steepest);
    }
    problem.add_peak_objective("stress", sites * moments);
    problem.set_simulation_error("stress", 0, error, "box");
    problem.set_string("method", "counterpart");
    problem.set_string("surrogate", "linear");
    problem.set_real("kappa", 0);
    for (int run = 0; run < runs; ++run) problem.add_sample(profiles[run], results[run]);
    return problem;
}

double peak(const Vector &values) { return *std::max_element(values.begin(), values.end()); }

} // namespace

int main() try {
    std::mt19937 generator(1);
    const auto signed_share = [&] { return generator() / 2147483648.0 - 1; };
    std::vector<Vector> profiles(runs), results;
    for (Vector &profile : profiles) {
        for (int zone = 0; zone < zones; ++zone) profile.push_back(usual_celsius(zone) + leeway * signed_share());
        results.push_back(stresses(profile));
    }
    const Vector designs[] = {fitted(profiles, results, 0).optimum(),
                              fitted(profiles, results, simulation_error).optimum()};

    // In each trial, reality differs from every simulated value by an error of its own.
    constexpr int trials = 100;
    double mean[2] = {0, 0}, worst[2] = {0, 0};
    for (int trial = 0; trial < trials; ++trial) {
        std::vector<Vector> real = results;
        for (Vector &run : real)
            for (double &stress : run) stress *= 1 + simulation_error * signed_share();
        egro::Problem reality = fitted(profiles, real, 0);
        for (int i = 0; i < 2; ++i) {
            const double largest = peak(reality.predict(designs[i]).values);
            mean[i] += largest / trials, worst[i] = std::fmax(worst[i], largest);
        }
    }
    std::printf("%-40s %8s %8s\n", "largest stress in MPa", "nominal", "robust");
    std::printf("%-40s %8.2f %8.2f\n", "mean under sampled errors", mean[0], mean[1]);
    std::printf("%-40s %8.2f %8.2f\n", "worst under sampled errors", worst[0], worst[1]);
    std::printf("%-40s %8.2f %8.2f\n", "simulated, as if without error", peak(stresses(designs[0])),
                peak(stresses(designs[1])));
    return mean[1] < mean[0] && worst[1] < worst[0] ? 0 : 1;
} catch (const egro::Error &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}

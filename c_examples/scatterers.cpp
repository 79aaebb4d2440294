// Fifty rods that shape a beam into a flat top: 100 variables, with gradients from an adjoint.
// First the nominal optimum, then the layout that is least hurt when every rod is a little off.
#include <egro.hpp>

#include <cmath>
#include <complex>
#include <cstdio>
#include <random>

namespace {

using egro::Vector;
using Complex = std::complex<double>;

constexpr int rods = 50, angles = 41, variables = 2 * rods;
constexpr double pi = 3.14159265358979, k = 2 * pi; // lengths are in wavelengths
constexpr double pitch = 0.8, freedom = 0.25, error_radius = 0.12;
const Complex I(0, 1), strength = 0.5 * (std::polar(1.0, 1.4) - 1.0);

// Solves with the symmetric matrix of the rods' mutual scattering, whose diagonal dominates.
struct Coupling {
    Complex lu[rods][rods];

    void factorise() {
        for (int j = 0; j < rods; ++j)
            for (int i = j + 1; i < rods; ++i) {
                lu[i][j] /= lu[j][j];
                for (int m = j + 1; m < rods; ++m) lu[i][m] -= lu[i][j] * lu[j][m];
            }
    }
    void solve(Complex *b) const {
        for (int i = 0; i < rods; ++i)
            for (int j = 0; j < i; ++j) b[i] -= lu[i][j] * b[j];
        for (int i = rods - 1; i >= 0; b[i] /= lu[i][i], --i)
            for (int j = i + 1; j < rods; ++j) b[i] -= lu[i][j] * b[j];
    }
};

// The squared miss of the scattered power, over the forward half, from a flat top at 30 to 60
// degrees. Each rod scatters the plane wave and the cylindrical waves of all the others.
Vector mismatch(const Vector &p, Vector &gradient) {
    static Coupling coupling;
    static Complex far[angles][rods], waves[rods][rods];
    Complex incident[rods], source[rods], adjoint[rods] = {};
    const auto apart = [&](int i, int j) { return std::hypot(p[2 * i] - p[2 * j], p[2 * i + 1] - p[2 * j + 1]); };
    for (int i = 0; i < rods; ++i) {
        source[i] = incident[i] = std::polar(1.0, k * p[2 * i]);
        coupling.lu[i][i] = 1.0 / strength;
        for (int j = 0; j < i; ++j) {
            const double phase = k * apart(i, j);
            waves[i][j] = std::polar(std::sqrt(2 / (pi * phase)), phase - pi / 4);
            coupling.lu[i][j] = coupling.lu[j][i] = -waves[i][j];
        }
    }
    coupling.factorise();
    coupling.solve(source);

    double total = 0;
    std::fill(gradient.begin(), gradient.end(), 0.0);
    for (int a = 0; a < angles; ++a) {
        const double degrees = 20 + 70.0 * a / (angles - 1);
        const double along[] = {std::cos(degrees * pi / 180), std::sin(degrees * pi / 180)};
        Complex field = 0;
        for (int i = 0; i < rods; ++i) {
            far[a][i] = std::polar(0.14, -k * (along[0] * p[2 * i] + along[1] * p[2 * i + 1]));
            field += far[a][i] * source[i];
        }
        const double miss = std::norm(field) - (degrees >= 30 && degrees <= 60);
        total += miss * miss;
        for (int i = 0; i < rods; ++i) {
            const Complex share = 4 * miss * std::conj(field) * far[a][i];
            adjoint[i] += share;
            for (int c = 0; c < 2; ++c) gradient[2 * i + c] += std::real(share * source[i] * -I) * k * along[c];
        }
    }
    coupling.solve(adjoint);
    for (int i = 0; i < rods; ++i) {
        gradient[2 * i] += std::real(adjoint[i] * I * k * incident[i]);
        for (int j = 0; j < i; ++j) {
            const double r = apart(i, j);
            const double pull = std::real((adjoint[i] * source[j] + adjoint[j] * source[i]) * waves[i][j] * (I * k - 0.5 / r)) / r;
            for (int c = 0; c < 2; ++c) {
                gradient[2 * i + c] += pull * (p[2 * i + c] - p[2 * j + c]);
                gradient[2 * j + c] -= pull * (p[2 * i + c] - p[2 * j + c]);
            }
        }
    }
    return {total};
}

// Without the library: long ascents over the sphere of errors, from many random starts.
double worst_case(const Vector &design) {
    std::mt19937 generator(1);
    Vector error(variables), built(variables), gradient(variables);
    double worst = 0;
    for (int start = 0; start < 20; ++start) {
        for (double &e : error) e = generator() / 2147483648.0 - 1;
        for (int step = 0; step < 60; ++step) {
            double length = 0;
            for (double e : error) length += e * e;
            for (int i = 0; i < variables; ++i) built[i] = design[i] + (error[i] *= error_radius / std::sqrt(length));
            worst = std::fmax(worst, mismatch(built, gradient)[0]);
            for (int i = 0; i < variables; ++i) error[i] += 0.1 * gradient[i];
        }
    }
    return worst;
}

egro::Result optimise(const Vector &grid, const Vector &start, bool is_robust) {
    egro::Problem problem;
    std::string names;
    for (int i = 0; i < variables; ++i) {
        const std::string name = (i % 2 ? "y" : "x") + std::to_string(i / 2);
        problem.add_design(name, grid[i] - freedom, grid[i] + freedom);
        if (is_robust) problem.set_tolerance(name, error_radius, error_radius);
        names += (i ? "," : "") + name;
    }
    if (is_robust) problem.add_ball(names);
    problem.add_objective("mismatch");
    problem.set_start(start);
    problem.set_int("budget", is_robust ? 10000 : 2000);
    problem.set_gradient_simulator(mismatch);
    return problem.run();
}

} // namespace

int main() try {
    Vector grid, unused(variables);
    for (int i = 0; i < rods; ++i) grid.insert(grid.end(), {pitch * (i / 10), pitch * (i % 10)});
    const egro::Result nominal = optimise(grid, grid, false), robust = optimise(grid, nominal.design, true);
    const double worst[] = {worst_case(nominal.design), worst_case(robust.design)};
    std::printf("design    calls  nominal mismatch  worst found  worst, checked\n");
    std::printf("nominal %7d %17.4f %12s %15.4f\n", nominal.calls, mismatch(nominal.design, unused)[0], "", worst[0]);
    std::printf("robust  %7d %17.4f %12.4f %15.4f\n", robust.calls, mismatch(robust.design, unused)[0],
                robust.values[0], worst[1]);
    std::printf("the worst case is %.0f%% lower\n", 100 * (1 - worst[1] / worst[0]));
    return worst[1] <= 0.92 * worst[0] ? 0 : 1;
} catch (const egro::Error &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}

#include "ring_model.h"

#include <math.h>

/* Lengths are in micrometres. */
static const double PI = 3.14159265358979323846;
static const double WAVELENGTH = 0.633;
static const double LIGHT_SPEED_UM_GHZ = 299792.458;
static const double CORE_INDEX = 2.01;
static const double CLADDING_INDEX = 1.457;
static const double GROUP_INDEX = 1.52;
static const double RING_RADIUS = 600.0;
/* Losses in dB per micrometre: of the materials, and of the rough walls of a 1 um by 32 nm guide. */
static const double ABSORPTION = 0.5e-4;
static const double WALL_SCATTERING = 1.5e-4;
/* The rise of a guide's effective index for each kelvin. */
static const double THERMO_OPTIC = 1.2e-5;
/* The share of the input that reaches the drop port through the cladding. */
static const double STRAY_LIGHT = 1e-4;

struct mode {
    double index;      /* effective index */
    double wavenumber; /* of the field across the core */
    double decay;      /* of the field outside it, per micrometre */
};

/* The fundamental mode of a symmetric slab: the root of u tan u = sqrt(v^2 - u^2). */
static struct mode slab_mode(double core_index, double thickness) {
    const double k = 2 * PI / WAVELENGTH;
    const double v = k * thickness / 2 * sqrt(pow(core_index, 2) - pow(CLADDING_INDEX, 2));
    double low = 0, high = fmin(v, PI / 2);
    for (int halving = 0; halving < 52; halving++) {
        const double u = (low + high) / 2;
        if (u < v * cos(u)) {
            low = u;
        } else {
            high = u;
        }
    }
    struct mode mode;
    mode.wavenumber = 2 * low / thickness;
    mode.decay = mode.wavenumber * tan(low);
    mode.index = hypot(CLADDING_INDEX, mode.decay / k);
    return mode;
}

/* The effective-index method: the film's mode sets the index of a slab as wide as the guide. */
static struct mode waveguide_mode(double width, double thickness) {
    return slab_mode(slab_mode(CORE_INDEX, thickness).index, width);
}

/* The share of the power that crosses one coupler. Less does if one guide is warmer, since the two
 * then run out of step. */
static double crossing_power(struct mode mode, double width, double gap, double length, double kelvins) {
    const double h = mode.wavenumber, q = mode.decay, beta = 2 * PI * mode.index / WAVELENGTH;
    const double rate = 2 * h * h * q * exp(-q * gap) / (beta * (width + 2 / q) * (h * h + q * q));
    const double along_bends = sqrt(2 * PI * RING_RADIUS / q);
    const double beat = hypot(rate, PI * THERMO_OPTIC * kelvins / WAVELENGTH);
    return pow(rate / beat * sin(beat * (length + along_bends)), 2);
}

/* The share of the field's amplitude that survives one lap. A narrow, tall guide shows the light
 * more of its walls. */
static double lap_survival(double width, double thickness_nm, double lap) {
    const double loss = ABSORPTION + WALL_SCATTERING * pow(thickness_nm / 32, 2) / pow(width, 3);
    return pow(10, -loss * lap / 20);
}

/* At a lap phase p the drop port gets  crossing^2 survival / (1 - 2 feedback cos p + feedback^2). */
void ring_simulate(const double inputs[RING_INPUTS], double responses[RING_RESPONSES]) {
    const double width = inputs[WIDTH_UM], coupler = inputs[COUPLER_UM];
    const double lap = 2 * PI * RING_RADIUS + 2 * coupler;
    const struct mode mode = waveguide_mode(width, 1e-3 * inputs[THICKNESS_NM]);
    const double crossing = crossing_power(mode, width, inputs[GAP_UM], coupler, inputs[HEATER_K]);
    const double survival = lap_survival(width, inputs[THICKNESS_NM], lap);
    const double feedback = (1 - crossing) * survival;
    const double peak_over_floor = pow((1 + feedback) / (1 - feedback), 2);
    const double peak = crossing * crossing * survival / pow(1 - feedback, 2);
    const double peak_spacing = LIGHT_SPEED_UM_GHZ / (GROUP_INDEX * lap);

    /* Measured half-way from floor to peak, since a shallow peak has no 3 dB points. */
    responses[BANDWIDTH_GHZ] = peak_spacing * 2 / PI * atan(1 / sqrt(peak_over_floor));
    responses[EXTINCTION_DB] = 10 * log10(peak_over_floor);
    responses[INSERTION_LOSS_DB] = -10 * log10(peak + STRAY_LIGHT);
}

//! A water channel that cools a plate, fed by a pump of limited power.
//!
//! Turbulence cools far better than laminar flow, but cold water is viscous and may not reach it.

use std::f64::consts::PI;

use crate::problem::{Deviation, Limit, Problem};
use crate::suites::target;

const HEAT: f64 = 150.0;
/// The channel winds over a fixed area, so a wider one is shorter.
const LENGTH_TIMES_BORE: f64 = 3e-3;
const DENSITY: f64 = 998.0;
const HEAT_CAPACITY: f64 = 4180.0;
const CONDUCTIVITY: f64 = 0.6;
const LAST_LAMINAR: f64 = 2300.0;
const FIRST_TURBULENT: f64 = 4000.0;

pub fn problem() -> Problem {
    let (bore_mm, litres_per_minute) = ((2.5, 8.0), (0.2, 2.5));
    let (inlet_celsius, roughness_um) = ((10.0, 40.0), (1.0, 20.0));
    let pump_mw = Limit::AtMost(30.0);
    let design = [bore_mm, litres_per_minute];
    Problem {
        environment: vec![inlet_celsius, roughness_um],
        deviations: vec![
            // Scale only ever narrows the bore.
            Deviation::Tolerance { design: 0, below: 0.15, above: 0.0 },
            Deviation::Relative(vec![0.0, 0.05]),
        ],
        limits: vec![pump_mw],
        ..Problem::new("cold_plate", rise_and_power, &design, target(140, 6.244895, 0.062))
    }
}

/// How far the hottest wall is above the inlet in K, and the hydraulic power.
fn rise_and_power(x: &[f64], e: &[f64]) -> Vec<f64> {
    let (bore, flow, kelvin, roughness) = (1e-3 * x[0], x[1] / 60e3, e[0] + 273.15, 1e-6 * e[1]);
    let length = LENGTH_TIMES_BORE / bore;
    let viscosity = 2.414e-5 * 10_f64.powf(247.8 / (kelvin - 140.0));
    let speed = flow / (0.25 * PI * bore.powi(2));
    let reynolds = DENSITY * speed * bore / viscosity;
    let prandtl = viscosity * HEAT_CAPACITY / CONDUCTIVITY;

    let calm = laminar(reynolds.min(LAST_LAMINAR), prandtl, bore / length);
    let mixed = turbulent(reynolds.max(FIRST_TURBULENT), prandtl, roughness / bore);
    let share = ((reynolds - LAST_LAMINAR) / (FIRST_TURBULENT - LAST_LAMINAR)).clamp(0.0, 1.0);
    let [friction, nusselt] = [0, 1].map(|i| calm[i] + share * (mixed[i] - calm[i]));

    let water_rise = HEAT / (DENSITY * flow * HEAT_CAPACITY);
    let film_rise = HEAT / (nusselt * CONDUCTIVITY * PI * length);
    let pressure_drop = friction * length / bore * 0.5 * DENSITY * speed.powi(2);
    vec![water_rise + film_rise, 1e3 * pressure_drop * flow]
}

/// Friction factor and Nusselt number, by Poiseuille and Hausen.
fn laminar(reynolds: f64, prandtl: f64, bore_over_length: f64) -> [f64; 2] {
    let graetz = reynolds * prandtl * bore_over_length;
    [64.0 / reynolds, 3.66 + 0.0668 * graetz / (1.0 + 0.04 * graetz.powf(2.0 / 3.0))]
}

/// Friction factor and Nusselt number, by Haaland and Gnielinski.
fn turbulent(reynolds: f64, prandtl: f64, relative_roughness: f64) -> [f64; 2] {
    let friction =
        (1.8 * ((relative_roughness / 3.7).powf(1.11) + 6.9 / reynolds).log10()).powi(-2);
    let sublayer = 1.0 + 12.7 * (friction / 8.0).sqrt() * (prandtl.powf(2.0 / 3.0) - 1.0);
    [friction, friction / 8.0 * (reynolds - 1000.0) * prandtl / sublayer]
}

//! An extruded heat sink of limited mass in still air, simulated with 1% mesh noise.
//!
//! Close fins choke the draught, wide gaps waste the base, and thin fins run cold at their tips.

use crate::problem::{Deviation, Limit, Problem};
use crate::suites::target;

const WIDTH: f64 = 0.12;
const LENGTH: f64 = 0.15;
const METAL_CONDUCTIVITY: f64 = 170.0;
const METAL_DENSITY: f64 = 2700.0;
const AIR_CONDUCTIVITY: f64 = 0.028;
/// The Rayleigh number per cubic metre at sea level, with the base 50 K above the air.
const BUOYANCY: f64 = 3.3e9;

pub fn problem() -> Problem {
    let (fin_mm, gap_mm, height_mm) = ((0.5, 3.0), (4.0, 16.0), (30.0, 140.0));
    let air_pressure_bar = (0.7, 1.03);
    let fins_kg = Limit::AtMost(0.45);
    let design = [fin_mm, gap_mm, height_mm];
    Problem {
        environment: vec![air_pressure_bar],
        // A worn die thickens the fins at the cost of the gaps.
        deviations: vec![Deviation::Shared(vec![0.1, -0.1, 0.0])],
        limits: vec![fins_kg],
        mesh_noise: 0.01,
        ..Problem::new("heat_sink", resistance_and_mass, &design, target(140, 0.65518005, 0.02))
    }
}

/// The thermal resistance in K/W, and the mass of the fins.
fn resistance_and_mass(x: &[f64], e: &[f64]) -> Vec<f64> {
    let (fin, gap, height) = (1e-3 * x[0], 1e-3 * x[1], 1e-3 * x[2]);
    let fins = WIDTH / (fin + gap);

    // The correlation of Bar-Cohen and Rohsenow for a channel between vertical plates.
    let elenbaas = BUOYANCY * e[0].powi(2) * gap.powi(4) / LENGTH;
    let nusselt = (576.0 / elenbaas.powi(2) + 2.873 / elenbaas.sqrt()).sqrt().recip();
    let film = nusselt * AIR_CONDUCTIVITY / gap;

    let decay = (2.0 * film / (METAL_CONDUCTIVITY * fin)).sqrt();
    let effective_area = fins * LENGTH * (gap + 2.0 * (decay * height).tanh() / decay);
    vec![1.0 / (film * effective_area), METAL_DENSITY * fins * fin * height * LENGTH]
}

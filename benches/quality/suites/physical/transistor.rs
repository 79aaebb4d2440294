//! The logic transistor that leaks least while switching fast enough.
//!
//! Leakage is exponential in every design variable, and spans several decades.

use crate::problem::{Deviation, Limit, Problem};
use crate::suites::target;

const VOLTS_PER_KELVIN: f64 = 8.617e-5;

pub fn problem() -> Problem {
    let (threshold_v, supply_v) = ((0.25, 0.65), (0.8, 1.4));
    let (oxide_nm, gate_nm) = ((1.1, 2.2), (35.0, 80.0));
    let kelvin = (250.0, 380.0);
    let frequency_ghz = Limit::AtLeast(2.6);
    let design = [threshold_v, oxide_nm, gate_nm, supply_v];
    Problem {
        environment: vec![kelvin],
        deviations: vec![
            Deviation::Tolerance { design: 0, below: 0.03, above: 0.03 },
            Deviation::Tolerance { design: 1, below: 0.08, above: 0.08 },
            Deviation::Tolerance { design: 2, below: 4.0, above: 4.0 },
        ],
        // The three process steps are unrelated, and are not all at their extremes at once.
        ball: vec![0, 1, 2],
        limits: vec![frequency_ghz],
        ..Problem::new("transistor", leakage_and_frequency, &design, target(200, 0.3296956, 3.3e-3))
    }
}

/// Standby power in nW, and the clock frequency that a chain of such gates allows.
fn leakage_and_frequency(x: &[f64], e: &[f64]) -> Vec<f64> {
    let (long_threshold, oxide, gate, supply, kelvin) = (x[0], x[1], x[2], x[3], e[0]);
    let warmth = kelvin / 300.0;

    // In a short channel the drain lowers the barrier.
    let barrier_lowering = (0.4 + supply) * (-gate / (11.0 * oxide.sqrt())).exp();
    let threshold = long_threshold - barrier_lowering - 6e-4 * (kelvin - 300.0);
    let swing = (1.1 + 0.12 * oxide) * VOLTS_PER_KELVIN * kelvin;
    let subthreshold = 1e5 / (oxide * gate) * warmth.sqrt() * (-threshold / swing).exp();
    let transparency = (6.0 * (supply - 1.0) - 9.0 * (oxide - 1.2)).exp();
    let tunnelling = 0.4 * gate * (supply / oxide).powi(2) * transparency;

    // The alpha-power law, into the gate's own capacitance and that of a wire.
    let drive = (supply - threshold).powf(1.3) / (oxide * gate.powf(0.7) * warmth.powf(1.2));
    let charge = supply * (gate / oxide + 25.0);
    vec![supply * (subthreshold + tunnelling), 7e3 * drive / charge]
}

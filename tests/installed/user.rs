//! A user's Rust program.

use egro::{Outcome, Sense, Study};

fn main() -> Result<(), egro::Error> {
    let mut study = Study::new();
    study.add_design("angle", 0.0, 3.0)?;
    study.set_tolerance("angle", 0.1, 0.3)?;
    study.add_objective("height", Sense::Maximize)?;
    study.run(|inputs, responses| {
        responses[0] = inputs[0].sin();
        Outcome::Done
    })?;
    assert!((study.optimum()?[0] + 0.1 - std::f64::consts::FRAC_PI_2).abs() < 1e-3);
    Ok(())
}

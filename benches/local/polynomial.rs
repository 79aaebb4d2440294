//! The polynomial of Bertsimas, Nohadani and Teo (2007), with its worst case by brute force.

use egro::{Error, Outcome, Sense, Step, Study};

/// Coefficients, and the powers of x and y.
const TERMS: [(f64, i32, i32); 16] = [
    (2.0, 6, 0),
    (-12.2, 5, 0),
    (21.2, 4, 0),
    (-6.4, 3, 0),
    (-4.7, 2, 0),
    (6.2, 1, 0),
    (1.0, 0, 6),
    (-11.0, 0, 5),
    (43.3, 0, 4),
    (-74.8, 0, 3),
    (56.9, 0, 2),
    (-10.0, 0, 1),
    (-4.1, 1, 1),
    (-0.1, 2, 2),
    (0.4, 1, 2),
    (0.4, 2, 1),
];
const RADIUS: f64 = 0.5;
/// The relative change of a coefficient for each unit of its parameter.
const SENSITIVITY: f64 = 0.05;

fn simulate(inputs: &[f64], responses: &mut [f64], slopes: &mut [f64]) -> Outcome {
    let (x, y) = (inputs[0], inputs[1]);
    let slope = |v: f64, power: i32| f64::from(power) * v.powi((power - 1).max(0));
    responses.fill(0.0);
    slopes.fill(0.0);
    for (k, (nominal, r, s)) in TERMS.into_iter().enumerate() {
        let c = nominal * (1.0 + SENSITIVITY * inputs.get(2 + k).unwrap_or(&0.0));
        responses[0] += c * x.powi(r) * y.powi(s);
        slopes[0] += c * slope(x, r) * y.powi(s);
        slopes[1] += c * x.powi(r) * slope(y, s);
        if let Some(own) = slopes.get_mut(2 + k) {
            *own = SENSITIVITY * nominal * x.powi(r) * y.powi(s);
        }
    }
    Outcome::Done
}

/// Over a polar grid of the errors. The rest of the ball goes to the coefficients, in which the
/// polynomial is linear.
pub fn worst_case(design: [f64; 2], has_parameters: bool) -> f64 {
    let at = |i: i32| {
        let (radius, angle) = (
            RADIUS * (f64::from(i / 720) * std::f64::consts::PI / 120.0).sin(),
            f64::from(i % 720).to_radians() / 2.0,
        );
        let terms = TERMS.map(|(c, r, s)| {
            c * (design[0] + radius * angle.cos()).powi(r)
                * (design[1] + radius * angle.sin()).powi(s)
        });
        let rest = if has_parameters { (RADIUS * RADIUS - radius * radius).max(0.0) } else { 0.0 };
        terms.iter().sum::<f64>()
            + SENSITIVITY * (rest * terms.iter().map(|t| t * t).sum::<f64>()).sqrt()
    };
    (0..720 * 61).map(at).fold(f64::MIN, f64::max)
}

/// The least worst case on a grid around a design.
pub fn best_nearby(design: [f64; 2], has_parameters: bool) -> f64 {
    let shifts = [-0.1, -0.03, -0.01, 0.0, 0.01, 0.03, 0.1];
    let grid = shifts.iter().flat_map(|a| shifts.map(|b| [design[0] + a, design[1] + b]));
    grid.map(|near| worst_case(near, has_parameters)).fold(f64::MAX, f64::min)
}

/// The design that the search ends at, and its calls.
pub fn search(start: [f64; 2], has_parameters: bool, seed: i32) -> Result<([f64; 2], i32), Error> {
    let mut study = Study::new();
    let mut names = vec!["x".to_owned(), "y".to_owned()];
    for name in &names {
        study.add_design(name, -1.0, 4.5)?;
        study.set_tolerance(name, RADIUS, RADIUS)?;
    }
    for k in (0..TERMS.len()).filter(|_| has_parameters) {
        names.push(format!("p{k}"));
        study.add_environment(&names[2 + k], -RADIUS, RADIUS)?;
    }
    study.add_ball(&names.iter().map(String::as_str).collect::<Vec<_>>())?;
    study.add_objective("f", Sense::Minimize)?;
    study.set_start(&start)?;
    study.set_string("method", "local")?;
    study.set_int("budget", if has_parameters { 2000 } else { 500 })?;
    study.set_int("seed", seed)?;
    while study.step_gradient(simulate)? == Step::Simulated {}
    let design = study.optimum()?;
    Ok(([design[0], design[1]], study.get_int("calls")?))
}

/// A start in the basin of the robust optimum, 4.2827 at (-0.181, 0.292).
pub fn start_in_basin(seed: i32) -> [f64; 2] {
    let angle = 2.4 * f64::from(seed);
    [-0.181 + 0.3 * angle.cos(), 0.292 + 0.3 * angle.sin()]
}

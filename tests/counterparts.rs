//! Each kind of error on each surrogate (Stinstra and den Hertog 2005, Table 2), and all at once,
//! against a worst case found by brute force.

use egro::{Next, Sense, Study};

const SAMPLES: usize = 12;
const LIMIT: f64 = 2.0;
const SIZES: [f64; 2] = [0.02, 0.03];

#[derive(Clone, Copy, Debug, Default)]
struct Errors {
    simulation: Option<&'static str>,
    kappa: f64,
    /// Whether it is relative, and whether in a ball.
    implementation: Option<(bool, bool)>,
}

fn sample(i: usize) -> ([f64; 2], [f64; 2]) {
    let x = [0.9 + 1.2 * (i % 4) as f64 / 3.0, 0.9 + 0.55 * (i / 4) as f64 + 0.05 * (i % 3) as f64];
    (x, [x[0] + 1.3 * x[1].powf(1.2), 3.0 / (x[0] * x[1]).sqrt()])
}

fn fitted(surrogate: &str, errors: Errors, strain: impl Fn(usize) -> f64) -> Study {
    let mut study = Study::new();
    study.add_design("a", 1.0, 2.0).unwrap();
    study.add_design("b", 1.0, 2.0).unwrap();
    if let Some((is_relative, is_ball)) = errors.implementation {
        for (name, shift) in [("p", [0.04, 0.0]), ("q", [0.0, 0.05])] {
            if is_relative {
                study.add_relative_error(name, &shift)
            } else {
                study.add_error(name, &shift)
            }
            .unwrap();
        }
        if is_ball {
            study.add_ball(&["p", "q"]).unwrap();
        }
    }
    study.add_objective("cost", Sense::Minimize).unwrap();
    study.add_constraint("strain", f64::NEG_INFINITY, LIMIT).unwrap();
    if let Some(shape) = errors.simulation {
        study.set_simulation_error("strain", SIZES[0], SIZES[1], shape).unwrap();
    }
    study.set_string("method", "counterpart").unwrap();
    study.set_string("surrogate", surrogate).unwrap();
    study.set_real("kappa", errors.kappa).unwrap();
    (0..SAMPLES)
        .for_each(|i| study.add_sample(&sample(i).0, &[sample(i).1[0], strain(i)]).unwrap());
    study
}

/// Where a design may be built: the centre, and a fine walk around the rim.
fn builds(design: [f64; 2], errors: Errors) -> Vec<[f64; 2]> {
    let Some((is_relative, is_ball)) = errors.implementation else { return vec![design] };
    let at = |step: i32| {
        let (sin, cos) = (f64::from(step) * std::f64::consts::TAU / 240.0).sin_cos();
        let reach = if is_ball { 1.0 } else { 1.0 / sin.abs().max(cos.abs()) };
        [0, 1].map(|i| {
            design[i]
                + reach * [0.04 * cos, 0.05 * sin][i] * if is_relative { design[i] } else { 1.0 }
        })
    };
    (0..240).map(at).chain([design]).collect()
}

struct BruteForce {
    errors: Errors,
    model: Study,
    /// Regressions on the data with one sample raised by 1.
    nudged: Vec<Study>,
}

impl BruteForce {
    /// Cost and strain with their margins, at the worst build and the worst errors of the data.
    fn worst(&mut self, design: [f64; 2]) -> [f64; 2] {
        let mut worst = [f64::MIN; 2];
        for built in builds(design, self.errors) {
            let predicted = self.model.predict(&built).unwrap();
            let weights: Vec<f64> = self
                .nudged
                .iter_mut()
                .map(|study| study.predict(&built).unwrap()[1].value - predicted[1].value)
                .collect();
            let shifts = [0, 1].map(|k| {
                (0..weights.len())
                    .map(|i| weights[i] * SIZES[k] * [1.0, sample(i).1[1]][k])
                    .collect::<Vec<_>>()
            });
            let band: f64 = match self.errors.simulation {
                Some("ball") => {
                    shifts.iter().map(|s| s.iter().map(|x| x * x).sum::<f64>().sqrt()).sum()
                }
                _ => shifts.iter().flatten().map(|x| x.abs()).sum(),
            };
            (0..2).for_each(|r| {
                worst[r] = worst[r].max(
                    predicted[r].value + self.errors.kappa * predicted[r].error + [0.0, band][r],
                )
            });
        }
        worst
    }
}

fn cells() -> Vec<Errors> {
    let none = Errors::default();
    let mut cells = vec![Errors { kappa: 1.0, ..none }];
    cells.extend(
        [(false, false), (false, true), (true, false), (true, true)]
            .map(|kind| Errors { implementation: Some(kind), ..none }),
    );
    for simulation in [Some("box"), Some("ball")] {
        cells.extend([
            Errors { simulation, ..none },
            Errors { simulation, kappa: 1.0, implementation: Some((true, true)) },
        ]);
    }
    cells
}

/// Kriging's weights cannot be read from outside, since other data gives it another kernel. Its
/// simulation errors are tried with the kernel held still, in its own unit tests.
#[test]
fn no_design_on_a_grid_beats_the_counterpart() {
    for surrogate in ["linear", "quadratic", "kriging"] {
        for errors in cells()
            .into_iter()
            .filter(|errors| surrogate != "kriging" || errors.simulation.is_none())
        {
            let nudge = |j| fitted(surrogate, errors, |i| sample(i).1[1] + f64::from(i == j));
            let nudged = (0..SAMPLES).filter(|_| errors.simulation.is_some()).map(nudge).collect();
            let mut brute =
                BruteForce { errors, model: fitted(surrogate, errors, |i| sample(i).1[1]), nudged };
            assert_eq!(brute.model.ask().unwrap(), Next::Done);
            let design = brute.model.optimum().unwrap();
            let [cost, strain] = brute.worst([design[0], design[1]]);
            let slack = if surrogate == "linear" { 1e-4 } else { 0.02 };
            assert!(
                brute.model.get_int("feasible").unwrap() == 1
                    && (LIMIT - slack..=LIMIT + 1e-9).contains(&strain),
                "{surrogate} {errors:?}: {strain}"
            );
            for rival in
                (0..256).map(|i| [1.0 + f64::from(i % 16) / 15.0, 1.0 + f64::from(i / 16) / 15.0])
            {
                let [rival_cost, rival_strain] = brute.worst(rival);
                assert!(
                    rival_strain > LIMIT || rival_cost > cost - slack,
                    "{surrogate} {errors:?}: {rival:?}"
                );
            }
        }
    }
}

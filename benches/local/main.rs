//! Scores the local search, and shows how its memory grows. `cargo bench --bench local`

#[path = "../memory/mod.rs"]
mod memory;
mod polynomial;

use egro::{Error, Outcome, Sense, Study};
use polynomial::{best_nearby, search, start_in_basin, worst_case};

const SEEDS: i32 = 20;
const VARIABLES: usize = 1000;

fn main() -> Result<(), Error> {
    println!("problem                 solved  mean calls  largest worst case");
    for (name, has_parameters) in [("polynomial", false), ("uncertain coefficients", true)] {
        let (mut solved, mut calls, mut largest) = (0, 0, f64::MIN);
        for seed in 0..SEEDS {
            let (design, spent) = search(
                if has_parameters { [2.8, 4.0] } else { start_in_basin(seed) },
                has_parameters,
                seed,
            )?;
            let worst = worst_case(design, has_parameters);
            solved += i32::from(if has_parameters {
                0.99 * worst < best_nearby(design, true)
            } else {
                worst < 4.2827 + 0.01
            });
            (calls, largest) = (calls + spent, largest.max(worst));
        }
        println!("{name:22} {solved:4}/{SEEDS} {:11} {largest:19.4}", calls / SEEDS);
    }

    println!("\n{VARIABLES} variables\n calls  peak MB");
    let mut study = Study::new();
    for name in (0..VARIABLES).map(|i| format!("x{i}")) {
        study.add_design(&name, 0.0, 3.0)?;
        study.set_tolerance(&name, 0.05, 0.05)?;
    }
    study.add_objective("f", Sense::Minimize)?;
    study.set_real("stop_tolerance", 0.0)?;
    for call in 1..=4000_u32 {
        study.step_gradient(|x, responses, slopes| {
            responses[0] =
                x.iter().enumerate().map(|(i, x)| (x - (i as f64).sin().abs()).cosh()).sum();
            slopes
                .iter_mut()
                .enumerate()
                .for_each(|(i, slope)| *slope = (x[i] - (i as f64).sin().abs()).sinh());
            Outcome::Done
        })?;
        if call % 1000 == 0 {
            println!("{:6} {:>8}", study.get_int("calls")?, memory::peak_megabytes());
        }
    }
    Ok(())
}

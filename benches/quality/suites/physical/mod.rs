//! Engineering models written for this project, with the features that polynomials lack.
//!
//! | problem | inputs | what makes it hard |
//! |---|---|---|
//! | `bump_stop` | 2 | Contact: the slope jumps beside the optimum |
//! | `strut` | 4 | The weakest of three failure modes, maximised |
//! | `cold_plate` | 4 | The switch from laminar to turbulent flow |
//! | `engine_mount` | 4 | Two resonances that move with the design |
//! | `coating` | 4 | Interference: many local optima |
//! | `heat_sink` | 4 | Mesh noise of 1% |
//! | `transistor` | 5 | An objective that spans many decades |
//! | `sandwich` | 8 | Competing failure modes under loads in a ball |
//!
//! The optima come from `--optimum`. Tolerances are 1% of them, and 3% for `heat_sink`.

mod bump_stop;
mod coating;
mod cold_plate;
mod engine_mount;
mod heat_sink;
mod sandwich;
mod strut;
mod transistor;

use crate::problem::Problem;

pub fn problems() -> Vec<Problem> {
    vec![
        bump_stop::problem(),
        strut::problem(),
        cold_plate::problem(),
        engine_mount::problem(),
        coating::problem(),
        heat_sink::problem(),
        transistor::problem(),
        sandwich::problem(),
    ]
}

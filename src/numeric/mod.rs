//! Mathematics that knows nothing of simulators or uncertainty.

pub mod ascent;
pub mod box_and_balls;
pub mod cholesky;
pub mod cone;
pub mod distribution;
pub mod family;
#[cfg(test)]
pub mod finite_difference;
pub mod grid;
pub mod heartbeat;
pub mod lanes;
pub mod minimax;
pub mod newton;
pub mod normal;
pub mod parallel;
pub mod quadratic_program;
pub mod random;
pub mod region;
mod rounding;
pub mod sampling;
pub mod scale;
pub mod support_vector_machine;
pub mod tail;
pub mod vector;
pub mod zoom;

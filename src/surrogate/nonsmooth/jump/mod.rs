//! A response with a jump: a smooth model of the better side, another of the step, and a border.

mod fit;
mod members;
mod model;
mod sides;

pub use fit::JumpTuning;
pub use members::find_jump;

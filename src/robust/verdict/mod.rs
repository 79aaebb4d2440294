//! What the model and the simulations say of one design.

pub mod every_member;
pub mod evidence;
pub mod finding;
pub mod fitted;
pub mod yields;

//! A fitted surrogate, with what kind of model each of its responses has.

use super::interface::Surrogate;
use super::kriging::JointProcess;
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct ModelKind {
    /// Whether the response is discontinuous across a border.
    pub has_border: bool,
    /// Its process, if that is also conditioned on slopes or on a coarse model's samples.
    pub joint: Option<Arc<JointProcess>>,
}

pub struct Model {
    pub surrogate: Arc<dyn Surrogate>,
    /// One for each response.
    pub kinds: Vec<ModelKind>,
}

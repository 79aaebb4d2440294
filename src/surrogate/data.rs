//! What a model is fitted to.

/// Successful simulations: `values[response][sample]` at `points[sample]`.
#[derive(Clone, Debug, Default)]
pub struct Data {
    pub points: Vec<Vec<f64>>,
    pub values: Vec<Vec<f64>>,
    /// For each response; those left out have none.
    pub requirements: Vec<Requirements>,
}

/// What the use of a response asks of its model.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Requirements {
    /// Model units must be a straight-line function of the user's, so that sums keep their meaning.
    pub is_unwarped: bool,
    /// It will be averaged, which is far cheaper if its kernel is a product over the inputs.
    pub is_averaged: bool,
    /// Differences below this, in the user's units, are not to be followed.
    pub least_noise: f64,
}

impl Data {
    pub fn requirements(&self, response: usize) -> Requirements {
        self.requirements.get(response).copied().unwrap_or_default()
    }
}

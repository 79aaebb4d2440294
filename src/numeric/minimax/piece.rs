//! One smooth function among those whose largest is minimised.

#[derive(Debug)]
pub struct Piece<L> {
    /// The problem's own name for this piece.
    pub label: L,
    pub is_constraint: bool,
    pub value: f64,
    pub gradient: Vec<f64>,
    /// Changes of the value smaller than this are not worth an iteration.
    pub precision: f64,
    /// The multiplier in the last step: positive when the piece shaped it.
    pub weight: f64,
    pub(super) idle_steps: usize,
}

impl<L: Clone> Clone for Piece<L> {
    fn clone(&self) -> Self {
        Self { label: self.label.clone(), gradient: self.gradient.clone(), ..*self }
    }

    /// Reuses the buffers, as the derived version would not.
    fn clone_from(&mut self, source: &Self) {
        self.label.clone_from(&source.label);
        self.gradient.clone_from(&source.gradient);
        (self.is_constraint, self.value) = (source.is_constraint, source.value);
        (self.precision, self.weight) = (source.precision, source.weight);
        self.idle_steps = source.idle_steps;
    }
}

impl<L> Piece<L> {
    pub fn new(label: L, is_constraint: bool, dimension: usize) -> Self {
        let gradient = vec![0.0; dimension];
        Self {
            label,
            is_constraint,
            value: 0.0,
            gradient,
            precision: 0.0,
            weight: 0.0,
            idle_steps: 0,
        }
    }
}

/// The largest objective piece, and the largest constraint piece or zero.
pub fn levels<L>(pieces: &[Piece<L>]) -> (f64, f64) {
    pieces.iter().fold((f64::NEG_INFINITY, 0.0), |(top, violation), piece| {
        if piece.is_constraint {
            (top, violation.max(piece.value))
        } else {
            (top.max(piece.value), violation)
        }
    })
}

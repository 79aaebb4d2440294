//! How many built designs meet their limits.

use super::model::Landscape;
use super::probe::Probe;
use super::side::Side;
use super::term::Term;
use super::verdict::Estimate;
use crate::problem::{Grain, Measure};
use crate::surrogate::Doubt;

impl Landscape<'_> {
    /// The share of built designs that meet every constraint.
    pub fn yield_of(self, design: &[f64]) -> Estimate {
        let (nodes, mut probe, mut scores) =
            (self.space.scatter.nodes(Grain::Fine), Probe::new(self), Vec::new());
        let [low, value, high] = [3.0, 0.0, -3.0].map(|caution| {
            let mut passes = vec![true; nodes.len()];
            for side in self.sides.iter().filter(|side| side.is_constraint && !side.is_hazard) {
                let terms =
                    [Term::bound(Side { measure: Measure::Worst, ..*side }, caution, Doubt::Total)];
                probe.score_many(&terms, nodes.iter().map(|node| (design, &node[..])), &mut scores);
                passes.iter_mut().zip(&scores).for_each(|(passes, &score)| *passes &= score <= 0.0);
            }
            passes.iter().filter(|&&passes| passes).count() as f64 / nodes.len() as f64
        });
        let sampling = if nodes.len() > 1 {
            (value * (1.0 - value) / nodes.len() as f64).sqrt().max(1.0 / nodes.len() as f64)
        } else {
            0.0
        };
        Estimate { value, error: sampling.hypot((high - value).max(value - low) / 3.0) }
    }
}

//! Verdicts from the model and the simulations together.

use super::evidence::Own;
use super::finding::Verdict;
use super::fitted::Fitted;
use super::support::is_supported;
use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::problem::Space;
use crate::robust::loss::RobustModel;
use crate::robust::minimax::WarmStart;

/// All that a question about designs needs: the study, its fit, and where searches start.
#[derive(Clone, Copy)]
pub struct Judge<'a> {
    pub snapshot: Snapshot<'a>,
    pub fitted: &'a Fitted,
    pub warm_start: &'a WarmStart,
}

impl<'a> Judge<'a> {
    pub fn model(self) -> RobustModel<'a> {
        self.fitted.robust_model(self.snapshot)
    }

    /// The same judge of the designs in a part of the space, if one is given.
    pub fn within(self, part: Option<&'a Space>) -> Self {
        let space = part.unwrap_or(self.snapshot.space);
        Self { snapshot: Snapshot { space, ..self.snapshot }, ..self }
    }

    /// The scenarios that a search for a design's worst cases starts from.
    pub fn hints(self, design: &[f64]) -> Vec<Vec<f64>> {
        let outlying = self.fitted.outlying_scenarios(self.snapshot, design);
        [self.warm_start.scenarios.clone(), outlying].concat()
    }

    pub fn assess(self, design: Vec<f64>, random: &mut Random) -> Verdict {
        let hints = self.hints(&design);
        self.confronted(self.model().assess(design, &hints, random))
    }

    /// A quicker [`Self::assess`], with no margins and no standard errors.
    pub fn screen(self, design: &[f64], random: &mut Random) -> Verdict {
        self.confronted(self.model().screen(design, &self.hints(design), random))
    }

    pub fn own_simulations(self, design: &[f64]) -> Vec<Own<'a>> {
        self.model().own_simulations(self.snapshot, &self.fitted.fit.simulations, design)
    }

    /// The model's verdict, corrected by the design's own simulations.
    pub(super) fn confronted(self, mut verdict: Verdict) -> Verdict {
        let Self { snapshot, fitted: Fitted { fit, required_corners, .. }, .. } = self;
        let own = self.own_simulations(&verdict.design);
        self.model().add_simulated_members(snapshot.definition, &own, &mut verdict);
        self.model().confront(snapshot, &fit.plateaus, &own, &mut verdict);
        verdict.is_supported = is_supported(snapshot, fit, &verdict, *required_corners);
        verdict
    }
}

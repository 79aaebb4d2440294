//! What the user is told about a design.

use crate::robust::loss::Criterion;
use crate::surrogate::{Prediction, Surrogate};

/// A value in the user's units, with its standard error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// The best guess.
    pub value: f64,
    /// The truth is expected within three of these.
    pub error: f64,
}

/// A reported error is `(bound - value) / COVERAGE`, for the bound at this many standard errors. In
/// warped units that keeps the truth within three errors, which is where users rely on them.
pub const COVERAGE: f64 = 3.0;

/// A loss this near to zero, in model units, is at its limit.
const NEAR: f64 = 0.01;

impl Estimate {
    /// From a response's value and the farthest it may be either way, all in model units.
    pub(in crate::robust) fn between(
        surrogate: &dyn Surrogate,
        response: usize,
        value: f64,
        ends: [f64; 2],
    ) -> Self {
        let value = surrogate.to_user_units(response, value);
        let [a, b] = ends.map(|end| {
            (surrogate.to_user_units(response, end) / COVERAGE - value / COVERAGE).abs()
        });
        Self { value, error: a.max(b) }
    }

    pub(crate) fn of(
        surrogate: &dyn Surrogate,
        response: usize,
        Prediction { mean, sd }: Prediction,
    ) -> Self {
        Self::between(surrogate, response, mean, [mean - COVERAGE * sd, mean + COVERAGE * sd])
    }
}

/// One criterion of a design, at its worst.
#[derive(Clone, Debug)]
pub struct Finding {
    pub criterion: Criterion,
    pub estimate: Estimate,
    pub scenario: Vec<f64>,
    /// The loss without the margin, and with it.
    pub loss: f64,
    pub loss_bound: f64,
    /// Where the loss with the margin is largest.
    pub bound_scenario: Vec<f64>,
}

impl Finding {
    /// A finding with no margin and no error.
    pub fn bare(criterion: Criterion, value: f64, scenario: Vec<f64>, loss: f64) -> Self {
        let (estimate, bound_scenario) = (Estimate { value, error: 0.0 }, scenario.clone());
        Self { criterion, estimate, scenario, loss, loss_bound: loss, bound_scenario }
    }

    fn severity(&self) -> f64 {
        if self.criterion.is_constraint { self.loss_bound } else { self.loss }
    }

    /// Whether it is a limit with `room < 2 margin + NEAR`, in model units.
    pub fn binds(&self) -> bool {
        self.criterion.is_constraint && 2.0 * self.loss_bound - self.loss > -NEAR
    }

    /// Whether the response itself is at its limit, and not only its margin.
    pub fn is_at_limit(&self) -> bool {
        self.loss > -NEAR
    }

    /// The standard error of an objective's loss.
    pub fn loss_error(&self) -> f64 {
        (self.loss_bound - self.loss) / COVERAGE
    }
}

/// What is known of whether a design keeps its limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// A simulation of the design failed or broke a limit, or the model puts it beyond a limit by
    /// more than the margin.
    BreaksLimit = 0,
    /// The samples settle it neither way.
    NotKnown = 1,
    /// The model has it within every limit by the margin, but it has not been simulated.
    Predicted = 2,
    /// So do simulations of the design itself.
    Checked = 3,
}

#[derive(Clone, Debug, Default)]
pub struct Verdict {
    pub design: Vec<f64>,
    /// Of an array, only those of the members that could decide.
    pub findings: Vec<Finding>,
    /// Simulations within the design's own scenarios, and whether one failed or broke a limit.
    pub simulations: usize,
    pub is_refuted: bool,
    /// The distinct corners of the scenarios among those simulations.
    pub corners: usize,
    /// Whether the design has only a few scenarios, or just one, and each has been simulated.
    pub is_complete: bool,
    /// Whether the method has seen enough for its findings to count.
    pub is_supported: bool,
}

impl Verdict {
    /// Of some responses with one goal, the finding that governs: the largest objective, or the
    /// constraint that is nearest its limit, or farthest beyond it.
    pub fn governing(&self, responses: std::ops::Range<usize>) -> Option<&Finding> {
        let own =
            self.findings.iter().filter(|finding| responses.contains(&finding.criterion.response));
        own.max_by(|a, b| a.severity().total_cmp(&b.severity()))
    }

    /// The governing finding of each response that has one.
    pub fn by_response(&self, count: usize) -> Vec<Option<&Finding>> {
        let mut found: Vec<Option<&Finding>> = vec![None; count];
        for finding in &self.findings {
            if let Some(slot) = found.get_mut(finding.criterion.response)
                && slot.is_none_or(|other| finding.severity() >= other.severity())
            {
                *slot = Some(finding);
            }
        }
        found
    }

    /// The objective, or its member that is largest.
    pub fn objective(&self) -> &Finding {
        let own = self.findings.iter().filter(|finding| !finding.criterion.is_constraint);
        own.max_by(|a, b| a.loss.total_cmp(&b.loss)).expect("there is an objective")
    }

    /// The one rule by which a design is called feasible, for every method.
    pub fn is_feasible(&self) -> bool {
        self.is_supported && self.meets_constraints()
    }

    pub fn standing(&self) -> Standing {
        let is_broken = |&Finding { criterion, loss, loss_bound, .. }: &Finding| {
            criterion.is_constraint && !criterion.is_hidden && loss > loss_bound - loss
        };
        if self.is_feasible() {
            if self.simulations > 0 { Standing::Checked } else { Standing::Predicted }
        } else if self.is_refuted || (self.is_supported && self.findings.iter().any(is_broken)) {
            Standing::BreaksLimit
        } else {
            Standing::NotKnown
        }
    }

    /// The simulations of the design itself that bear out its feasibility.
    pub fn checked(&self) -> usize {
        if self.is_feasible() { self.simulations } else { 0 }
    }

    /// Whether the model expects every limit to hold, by however little.
    pub fn holds_without_margin(&self) -> bool {
        self.findings.iter().all(|own| !own.criterion.is_constraint || own.loss <= 0.0)
    }

    /// Whether no simulation refutes the design, and every limit holds with its margin.
    pub fn meets_constraints(&self) -> bool {
        !self.is_refuted
            && self
                .findings
                .iter()
                .all(|finding| !finding.criterion.is_constraint || finding.loss_bound <= 0.0)
    }
}

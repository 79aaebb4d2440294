//! What the user is told about a design.

use super::Landscape;
use super::probe::{Probe, Term};
use super::search::{Leads, Stance};
use super::side::Side;
use crate::numeric::random::Random;
use crate::surrogate::{Doubt, Prediction, Surrogate};

/// A value in the user's units, with its standard error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// The best guess.
    pub value: f64,
    /// The truth is expected within three of these.
    pub error: f64,
}

/// Errors are a third of the way to the bound at this many, which is where they are relied on.
const COVERAGE: f64 = 3.0;
/// Answers are searched for this much harder than samples.
const EFFORT: f64 = 3.0;
/// The search keeps this many standard errors, and this much loss, more than the margin asks for,
/// so that its own imprecision cannot cost the claim of feasibility.
const SPARE_CAUTION: f64 = 0.25;
const SPARE_LOSS: f64 = 1e-9;
/// Of two designs predicted alike, the one with less doubt is recommended.
const OBJECTIVE_CAUTION: f64 = 0.5;
const TOLERANCE: f64 = 1e-13;

impl Estimate {
    /// From a response's value and the farthest it may be either way, all in model units.
    fn between(surrogate: &dyn Surrogate, response: usize, value: f64, ends: [f64; 2]) -> Self {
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

/// One side of a design, at its worst.
#[derive(Clone, Debug)]
pub struct Finding {
    pub side: Side,
    pub estimate: Estimate,
    pub scenario: Vec<f64>,
    /// The loss with the margin.
    pub cautious_loss: f64,
}

#[derive(Clone, Debug)]
pub struct Verdict {
    pub design: Vec<f64>,
    pub findings: Vec<Finding>,
}

impl Verdict {
    /// The side of a response that is nearest its limit, or farthest beyond it.
    pub fn finding(&self, response: usize) -> &Finding {
        let own = self.findings.iter().filter(|finding| finding.side.response == response);
        own.max_by(|a, b| a.cautious_loss.total_cmp(&b.cautious_loss))
            .expect("every response has a side")
    }

    pub fn meets_constraints(&self) -> bool {
        self.findings
            .iter()
            .all(|finding| !finding.side.is_constraint || finding.cautious_loss <= 0.0)
    }
}

impl Landscape<'_> {
    /// The design to recommend, with its constraints `kappa` standard errors inside their limits.
    pub fn recommend(self, kappa: f64, leads: &Leads, random: &mut Random) -> Verdict {
        let tighten = |side: &Side| Side { offset: side.offset - SPARE_LOSS, ..*side };
        let sides: Vec<Side> = self.sides.iter().map(tighten).collect();
        let stance = Stance {
            objective: OBJECTIVE_CAUTION,
            constraints: kappa + SPARE_CAUTION,
            doubt: Doubt::Total,
            fineness: 1e-3,
            persistence: 10,
        };
        let best = Landscape { sides: &sides, effort: EFFORT * self.effort, ..self }
            .optimum(stance, leads, random);
        let mut leads = leads.clone();
        leads.note(&best);
        self.assess(best.design, kappa, &leads, random)
    }

    pub fn assess(
        self,
        design: Vec<f64>,
        kappa: f64,
        leads: &Leads,
        random: &mut Random,
    ) -> Verdict {
        let mut probe = Probe::new(Self { effort: EFFORT * self.effort.max(1.0), ..self });
        let mut hints = leads.scenarios.clone();
        let mut find = |side: Side| {
            let mut top = |caution: f64| {
                let terms = [Term::bound(side, caution, Doubt::Total)];
                let peak = probe.peaks(&terms, &design, &hints, TOLERANCE, random).swap_remove(0);
                hints.push(peak.scenario.clone());
                peak
            };
            let (expected, high) = (top(0.0), top(COVERAGE));
            let cautious_loss =
                if side.is_constraint && kappa != COVERAGE { top(kappa).value } else { high.value };
            let low = expected.value
                - COVERAGE * probe.loss(side, &design, &expected.scenario, Doubt::Total).sd;
            let ends = [low, high.value].map(|loss| side.response_at(loss));
            let estimate = Estimate::between(
                self.surrogate,
                side.response,
                side.response_at(expected.value),
                ends,
            );
            Finding { side, estimate, scenario: expected.scenario, cautious_loss }
        };
        let findings = self.sides.iter().map(|&side| find(side)).collect();
        Verdict { design, findings }
    }
}

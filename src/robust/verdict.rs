//! What the user is told about a design.

use super::descent::Descent;
use super::model::Landscape;
use super::probe::Probe;
use super::search::Stance;
use super::side::Side;
use super::term::Term;
use super::warm_start::Leads;
use crate::numeric::random::Random;
use crate::problem::{Grain, Measure};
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
const SPARE_LOSS: f64 = 2e-8;
/// Of two designs predicted alike, the one with less doubt is recommended.
const OBJECTIVE_CAUTION: f64 = 0.5;
const MOST_HINTS: usize = 48;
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
    /// The loss without the margin, and with it.
    pub loss: f64,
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

    /// The objective, or its member that is largest.
    pub fn objective(&self) -> &Finding {
        let own = self.findings.iter().filter(|finding| !finding.side.is_constraint);
        own.max_by(|a, b| a.loss.total_cmp(&b.loss)).expect("there is an objective")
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
        self.recommend_with(OBJECTIVE_CAUTION, kappa, false, leads, random)
    }

    /// The same with a margin of `caution` on the objective; exactly, if the surrogate `is_linear`.
    pub fn recommend_with(
        self,
        caution: f64,
        kappa: f64,
        is_linear: bool,
        leads: &Leads,
        random: &mut Random,
    ) -> Verdict {
        let tighten = |side: &Side| Side { offset: side.offset - SPARE_LOSS, ..*side };
        let sides: Vec<Side> = self.sides.iter().map(tighten).collect();
        let strict = Landscape { sides: &sides, effort: EFFORT * self.effort, ..self };
        let mut stance = Stance {
            objective: caution,
            constraints: kappa,
            doubt: Doubt::Total,
            fineness: 1e-3,
            persistence: 10,
        };
        let mut leads = leads.clone();
        if is_linear && let Some(design) = strict.cone_optimum(stance, random) {
            return self.assess(design, kappa, &leads, random);
        }
        // A small margin leaves the search little to spare, so it must be the more exact.
        let leeway = (kappa / COVERAGE).powi(3).min(1.0);
        stance.constraints += SPARE_CAUTION * leeway;
        stance.fineness *= leeway.max(1e-5);
        let mut best = strict.optimum(stance, &leads, random);
        if !sides.iter().all(Side::is_worst_case) {
            let terms: Vec<Term> = sides.iter().map(|&side| stance.term(side)).collect();
            let mut probe = Probe::new(Landscape { grain: Grain::Fine, effort: 0.5, ..strict });
            best = Descent::new(&mut probe, &terms, 30.0 * stance.fineness, best.design)
                .run(&best.scenarios, random);
        }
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
        let mut probe =
            Probe::new(Self { grain: Grain::Fine, effort: EFFORT * self.effort.max(1.0), ..self });
        let mut hints = leads.scenarios.clone();
        let mut find = |side: Side| {
            let mut top = |caution: f64| {
                let terms = [Term::bound(side, caution, Doubt::Total)];
                let peak = probe.peaks(&terms, &design, &hints, TOLERANCE, random).swap_remove(0);
                hints.insert(0, peak.scenario.clone());
                hints.truncate(MOST_HINTS);
                peak
            };
            let (expected, high) = (top(0.0), top(COVERAGE));
            let cautious_loss =
                if side.is_constraint && kappa != COVERAGE { top(kappa).value } else { high.value };
            let low = expected.value
                - COVERAGE * probe.loss(side, &design, &expected.scenario, Doubt::Total).sd;
            let mut ends = [low, high.value];
            // Where the search made do with a bound on the error of a mean, it is now summed.
            if side.measure == Measure::Mean
                && probe.reading.average(side, &design, Doubt::Ignored).is_none()
            {
                let summed = self.lessons(side, &design, random).1.sqrt();
                let usual =
                    Probe::new(self).loss(side, &design, &expected.scenario, Doubt::Ignored).mean;
                let sd = summed.hypot((usual - expected.value) / COVERAGE);
                ends = [-sd, sd].map(|sd| expected.value + COVERAGE * sd);
            }
            let ends = ends.map(|loss| side.response_at(loss));
            let estimate = Estimate::between(
                self.surrogate,
                side.response,
                side.response_at(expected.value),
                ends,
            );
            let worst =
                [Term::bound(Side { measure: Measure::Worst, ..side }, 0.0, Doubt::Ignored)];
            let scenario = if side.is_worst_case() {
                expected.scenario
            } else {
                probe.peaks(&worst, &design, &hints, TOLERANCE, random).swap_remove(0).scenario
            };
            Finding { side, estimate, scenario, loss: expected.value, cautious_loss }
        };
        let findings = self.sides.iter().map(|&side| find(side)).collect();
        Verdict { design, findings }
    }
}

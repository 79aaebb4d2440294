//! The design that the model recommends, by the exchange method of Blankenship and Falk (1976) with the
//! restricted limits of Mitsos (2011).
//!
//! The solver finds the best design over the scenarios that it knows. The verdict's own search then
//! looks for a scenario in which that design breaks a limit. If it finds a new one, the solver is given
//! it; if the solver knew it, the limit is restricted by what the solver missed.

use super::loss::{Criterion, RobustModel, Scorer, UNCHECKED_MARGIN_SHARE};
use super::minimax::{Candidate, SOLVER_TOLERANCE, SearchSettings, WarmStart};
use super::verdict::{ANSWER_EFFORT, Judge, Verdict, is_counterpart};
use super::worst_case::PEAK_SPACING;
use crate::numeric::random::Random;
use crate::numeric::vector::separation;
use crate::problem::{Quadrature, SurrogateKind};
use crate::surrogate::VarianceKind;

/// The first round usually ends the loop; a missed peak takes a second, and rounding a third.
const MOST_ROUNDS: usize = 4;
/// Standard errors added to the objective, so that of two designs predicted alike the surer one wins.
const OBJECTIVE_SDS: f64 = 0.5;
/// A search with less effort resolves its limits less finely, by `effort^-2` up to this factor.
const MOST_COARSENING: f64 = 30.0;
/// The bounds of the first restriction, in model units: above the solver's rounding, and far below
/// any accuracy that is asked for.
const FIRST_RESTRICTION: (f64, f64) = (2e-8, 2e-5);
/// The least share of the margin that is tried, when no design has all of it.
const LEAST_MARGIN_SHARE: f64 = 0.25;
/// A smaller gain, in model units, is not worth coming nearer a border.
const LEAST_GAIN: f64 = 3e-3;
/// The design nearest to a border that is tried lies `2^-HALVINGS` of the way back from it.
const HALVINGS: i32 = 8;

struct Exchange<'a> {
    judge: Judge<'a>,
    /// The criteria that the solver is given, with their limits restricted.
    restricted: Vec<Criterion>,
    settings: SearchSettings,
    warm_start: WarmStart,
    random: &'a mut Random,
}

/// The verdict sums a measure over many more scenarios than a search does, so a short search on those follows.
/// Where each needs a setting it takes a quarter of them, with the limits moved by the difference that makes.
fn refined(
    model: RobustModel,
    settings: SearchSettings,
    found: &Candidate,
    random: &mut Random,
) -> Candidate {
    let quadrature = model.refining_quadrature();
    let mut criteria = model.criteria.to_vec();
    for own in criteria
        .iter_mut()
        .filter(|own| own.is_constraint && own.is_summed() && quadrature != Quadrature::Fine)
    {
        let [exact, rough] = [Quadrature::Fine, quadrature].map(|quadrature| {
            let model = RobustModel { quadrature, policy: settings.policy(), ..model };
            Scorer::new(model).value(&[settings.term(*own)], &found.design, &[])
        });
        own.offset -= exact - rough + 2.0 * Scorer::new(model).resolution();
    }
    let model = RobustModel { criteria: &criteria, quadrature, effort: 0.5, ..model };
    let settings = SearchSettings { fineness: 30.0 * settings.fineness, ..settings };
    model.optimum_near(settings, &found.design, &found.scenarios, random)
}

impl Exchange<'_> {
    /// The solver's optimum: near an earlier one, or else anywhere.
    fn solve(&mut self, earlier: Option<&[f64]>) -> Candidate {
        let (usual, settings) = (self.judge.model(), self.settings);
        // Settings make each start dear, and the search has tried many.
        let effort =
            usual.effort * if usual.space.tunings.is_empty() { ANSWER_EFFORT } else { 1.0 };
        let model = RobustModel { criteria: &self.restricted, effort, ..usual };
        let is_linear = self.judge.snapshot.options.surrogate == SurrogateKind::Linear
            && self.judge.fitted.fit.system.is_none();
        let exactly = SearchSettings { constraint_sds: 0.0, ..settings };
        if is_linear && let Some(exact) = model.cone_optimum(exactly, self.random) {
            return exact;
        }
        let mut found = match earlier {
            Some(own) => model.optimum_near(settings, own, &self.warm_start.scenarios, self.random),
            None => model.optimum(settings, &self.warm_start, self.random),
        };
        if model.criteria.iter().any(Criterion::is_summed) {
            found = refined(model, settings, &found, self.random);
        }
        self.warm_start.note(&found);
        found
    }

    fn assess(&mut self, design: Vec<f64>) -> Verdict {
        Judge { warm_start: &self.warm_start, ..self.judge }.assess(design, self.random)
    }

    /// Gives the solver what a verdict has found against its design.
    fn learn(&mut self, verdict: &Verdict, found: &Candidate) {
        let findings = verdict.findings.iter();
        for broken in findings.filter(|own| own.criterion.is_constraint && own.loss_bound > 0.0) {
            let is_same =
                |known: &Vec<f64>| separation(known, &broken.bound_scenario) <= PEAK_SPACING;
            if broken.loss_bound <= FIRST_RESTRICTION.1
                || !broken.criterion.is_worst_case()
                || found.scenarios.iter().any(is_same)
            {
                let own = self.restricted.iter_mut().filter(|own| own.covers(&broken.criterion));
                own.for_each(|criterion| criterion.offset -= 2.0 * broken.loss_bound);
            }
            self.warm_start.scenarios.insert(0, broken.bound_scenario.clone());
        }
    }

    /// The solution with each limit restricted by `slack / sum of multipliers`, which costs about the `slack`.
    fn farther_inside(&mut self, found: Candidate, slack: f64) -> Candidate {
        let limits =
            self.restricted.iter().zip(&found.multipliers).filter(|own| own.0.is_constraint);
        let price: f64 = limits.map(|(_, multiplier)| multiplier).sum();
        if slack <= 0.0 || price <= 0.0 || found.merit.violation > SOLVER_TOLERANCE {
            return found;
        }
        let (usual, definition) = (self.restricted.clone(), self.judge.snapshot.definition);
        for own in self
            .restricted
            .iter_mut()
            .filter(|own| own.is_constraint && !own.is_equality(definition))
        {
            own.offset -= slack / price;
        }
        let inside = self.solve(Some(&found.design));
        self.restricted = usual;
        let is_cheap =
            inside.merit.violation <= 0.0 && inside.merit.level < found.merit.level + 2.0 * slack;
        if is_cheap { inside } else { found }
    }

    /// The verdict on a solution, or on a nearby one that mends what the verdict found against it.
    fn reconciled(&mut self, mut found: Candidate) -> Verdict {
        let (first, restricted) = (self.assess(found.design.clone()), self.restricted.clone());
        let mut verdict = first.clone();
        for _ in 1..MOST_ROUNDS {
            // With a part of the margin, no round could lead to a design that has all of it.
            let is_hopeless =
                found.merit.violation > SOLVER_TOLERANCE || self.settings.margin_share < 1.0;
            if verdict.meets_constraints() || is_hopeless {
                break;
            }
            self.learn(&verdict, &found);
            found = self.solve(Some(&found.design));
            verdict = self.assess(found.design.clone());
        }
        self.restricted = restricted;
        if verdict.meets_constraints() { verdict } else { first }
    }

    /// Where no design has the margin, the least excess of a bound tells more of the model's errors than
    /// of the design. So the margin is halved until a design is at least predicted to keep its limits,
    /// which a check can then bear out.
    fn run(&mut self, slack: f64) -> Verdict {
        let least = if is_counterpart(self.judge.snapshot) { 1.0 } else { LEAST_MARGIN_SHARE };
        loop {
            let (found, share) = (self.solve(None), self.settings.margin_share);
            if found.merit.violation <= SOLVER_TOLERANCE || share <= least {
                let found = self.farther_inside(found, slack);
                let verdict = self.reconciled(found);
                let is_likely = share < 1.0 && verdict.holds_without_margin();
                if verdict.meets_constraints() || is_likely || share <= least {
                    return verdict;
                }
            }
            self.settings.margin_share /= 2.0;
        }
    }

    /// Slopes mislead at a border, and the solver may end far inside the limits. This tries designs on
    /// the way there from the optimum without margins, the nearest to that first.
    fn nearer_the_border(&mut self, verdict: Verdict) -> Verdict {
        let (model, loss) = (self.judge.model(), verdict.objective().loss);
        let bold = model.optimum(SearchSettings::quick(0.0, 0.0), &self.warm_start, self.random);
        if verdict.meets_constraints() && loss - bold.merit.level < LEAST_GAIN {
            return verdict;
        }
        self.warm_start.note(&bold);
        let holds = |halvings: i32| {
            let share = 0.5_f64.powi(halvings);
            let trial =
                self.assess(model.space.designs.between(&bold.design, &verdict.design, share));
            let is_better = trial.objective().loss < loss || !verdict.meets_constraints();
            (trial.meets_constraints() && is_better).then_some(trial)
        };
        // The first design that holds may do so by a hair, so the next one is taken.
        (1..=HALVINGS).rev().filter_map(holds).take(2).last().unwrap_or(verdict)
    }
}

impl Judge<'_> {
    /// The best design that keeps its limits with their margins; if there is none, the closest.
    /// `stays_unchecked` if no simulation of it will follow. It gives up the `slack`, a loss in model
    /// units, to stand farther inside them.
    pub fn recommend(self, stays_unchecked: bool, slack: f64, random: &mut Random) -> Verdict {
        let (snapshot, fit) = (self.snapshot, &self.fitted.fit);
        // A check leaves the error of a sample, and the margin for that must still fit at a later fit.
        let restrict = |&criterion: &Criterion| {
            let is_smooth = !criterion.is_hidden && !criterion.is_equality(snapshot.definition);
            let error = if is_smooth { fit.surrogate.resolution(criterion.response) } else { 0.0 };
            let (least, most) = FIRST_RESTRICTION;
            let restriction = (3.0 * criterion.margin * error).clamp(least, most);
            Criterion { offset: criterion.offset - restriction, ..criterion }
        };
        let mut warm_start = self.warm_start.clone();
        if let Some(design) = warm_start.designs.first() {
            warm_start.scenarios = self.hints(design);
        }
        let kappa = snapshot.options.kappa;
        // A host that wants hardly any margin wants the model's exact optimum.
        let coarsening = self.model().effort.powi(-2).min(MOST_COARSENING);
        let fineness = coarsening * (1e-3 * kappa.powi(3)).clamp(1e-8, 1e-3);
        let is_widened = stays_unchecked && !is_counterpart(snapshot) && !fit.has_border();
        let settings = SearchSettings {
            objective_sds: if is_counterpart(snapshot) { kappa } else { OBJECTIVE_SDS },
            // The solver meets a limit only to its fineness, so it aims well inside that.
            constraint_sds: 10.0 * fineness,
            margin_share: if is_widened { UNCHECKED_MARGIN_SHARE } else { 1.0 },
            variance_kind: VarianceKind::Systematic,
            fineness,
            persistence: 10,
        };
        let restricted = self.fitted.criteria.iter().map(restrict).collect();
        let mut exchange = Exchange { judge: self, restricted, settings, warm_start, random };
        let verdict = exchange.run(slack);
        if fit.has_border() && !is_counterpart(snapshot) {
            exchange.nearer_the_border(verdict)
        } else {
            verdict
        }
    }
}

//! The design that the model recommends.

use super::loss::criterion::Criterion;
use super::loss::model::RobustModel;
use super::loss::scorer::Scorer;
use super::minimax::search::SearchSettings;
use super::minimax::warm_start::WarmStart;
use super::verdict::finding::{Finding, Verdict};
use super::verdict::fitted::Fitted;
use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::problem::{Method, SurrogateKind};
use crate::surrogate::VarianceKind;

/// A smaller gain, in model units, is not worth coming nearer a border.
const LEAST_GAIN: f64 = 3e-3;
/// The nearest design tried is a 256th of the way; a margin needs at least that.
const HALVINGS: i32 = 8;
const MOST_REPAIRS: usize = 2;
/// A larger excess over a limit, in model units, is no accident of the search.
const LARGEST_REPAIR: f64 = 0.1;
/// Of two designs predicted alike, the one with the smaller error is recommended.
const OBJECTIVE_SDS: f64 = 0.5;
/// A design keeps this much more from its limits, in standard errors at a sample and at most in
/// model units, so that the rounding of a later fit does not undo its check.
const SPARE_RESOLUTIONS: f64 = 10.0;
const MOST_SPARE: f64 = 2e-5;

/// Shares of `kappa` that are tried in turn, when no design has all of it.
const PARTIAL_MARGINS: [f64; 2] = [0.6, 0.25];

impl Fitted {
    /// Slopes mislead at a border, and a search may end far inside its limits. This tries designs on
    /// the way there from the optimum without margins, the nearest first.
    fn nearer_the_border(
        &self,
        snapshot: Snapshot,
        verdict: Verdict,
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> Verdict {
        let (model, loss) = (self.robust_model(snapshot), verdict.objective().loss);
        let bold = model.optimum(SearchSettings::quick(0.0, 0.0), warm_start, random);
        if verdict.meets_constraints() && loss - bold.merit.level < LEAST_GAIN {
            return verdict;
        }
        let on_the_way = |halvings: i32| {
            snapshot.space.designs.between(&bold.design, &verdict.design, 0.5_f64.powi(halvings))
        };
        let mut warm_start = warm_start.clone();
        warm_start.note(&bold);
        let mut holds = |halvings: i32| {
            let trial = self.assess(snapshot, on_the_way(halvings), &warm_start, random);
            (trial.meets_constraints()
                && (trial.objective().loss < loss || !verdict.meets_constraints()))
            .then_some(trial)
        };
        // The design beyond the first that holds has something to spare.
        (1..=HALVINGS).rev().filter_map(&mut holds).take(2).last().unwrap_or(verdict)
    }

    /// The best design by the model.
    pub fn recommend(
        &self,
        snapshot: Snapshot,
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> Verdict {
        let (model, kappa, kind) =
            (self.robust_model(snapshot), snapshot.options.kappa, snapshot.options.surrogate);
        let warm_start = &warm_start
            .designs
            .first()
            .map_or(warm_start.clone(), |design| self.with_surprises(snapshot, design, warm_start));
        if snapshot.options.method != Method::Counterpart && kind == SurrogateKind::Kriging {
            return self.repaired(snapshot, self.criteria.clone(), warm_start, random);
        }
        let is_linear = kind == SurrogateKind::Linear && self.fit.system.is_none();
        let (design, found) = model.best_design(kappa, kappa, is_linear, warm_start, random);
        self.confronted(snapshot, model.assess(design, kappa, &found, random))
    }

    /// A design near a feasible one, with each limit moved in by so many standard errors of its
    /// predicted worst case, if there is one. A larger `kappa` would pay for the errors of idle scenarios too.
    pub fn with_spare(
        &self,
        snapshot: Snapshot,
        verdict: &Verdict,
        sds: f64,
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> Option<Verdict> {
        let (mut criteria, mut warm_start) = (self.criteria.clone(), warm_start.clone());
        let mut scorer = Scorer::new(self.robust_model(snapshot));
        let mut is_short = false;
        for criterion in criteria
            .iter_mut()
            .filter(|c| c.is_constraint && !c.is_hidden && !c.is_equality(snapshot.definition))
        {
            let own =
                || verdict.findings.iter().filter(|finding| criterion.covers(&finding.criterion));
            let Some(worst) = own().max_by(|a, b| a.loss.total_cmp(&b.loss)) else { continue };
            let error = scorer
                .loss(worst.criterion, &verdict.design, &worst.scenario, VarianceKind::Systematic)
                .sd;
            // A limit that is far off needs none, and its spare would only cost the other members.
            let is_near = worst.loss + (snapshot.options.kappa + 2.0 * sds) * error >= 0.0;
            let spare = if is_near { sds * error } else { 0.0 };
            is_short |= own().any(|finding| finding.loss_bound + spare > 0.0);
            criterion.offset -= spare;
        }
        if !is_short || !verdict.meets_constraints() {
            return Some(verdict.clone());
        }
        warm_start.designs.insert(0, verdict.design.clone());
        warm_start
            .scenarios
            .extend(verdict.findings.iter().map(|finding| finding.scenario.clone()));
        Some(self.repaired(snapshot, criteria, &warm_start, random))
            .filter(Verdict::meets_constraints)
    }

    /// The search for a design can miss a sharp peak, or a simulation, that its verdict then meets.
    /// It is repeated with the limits moved in by what was missed.
    fn repaired(
        &self,
        snapshot: Snapshot,
        mut criteria: Vec<Criterion>,
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> Verdict {
        let mut warm_start = warm_start.clone();
        for criterion in criteria
            .iter_mut()
            .filter(|c| c.is_constraint && !c.is_hidden && !c.is_equality(snapshot.definition))
        {
            criterion.offset -= (SPARE_RESOLUTIONS
                * self.fit.surrogate.resolution(criterion.response))
            .min(MOST_SPARE);
        }
        let mut search = |criteria: &[Criterion], warm_start: &WarmStart| {
            let (design, found) = RobustModel { criteria, ..self.robust_model(snapshot) }
                .best_design(OBJECTIVE_SDS, snapshot.options.kappa, false, warm_start, random);
            self.confronted(
                snapshot,
                self.robust_model(snapshot).assess(design, snapshot.options.kappa, &found, random),
            )
        };
        let mut best = search(&criteria, &warm_start);
        let mut last = best.clone();
        for _ in 0..MOST_REPAIRS {
            let excess = |finding: &Finding| {
                if finding.criterion.is_constraint { finding.loss_bound.max(0.0) } else { 0.0 }
            };
            let largest = last.findings.iter().map(excess).fold(0.0, f64::max);
            if last.meets_constraints() || largest == 0.0 || largest > LARGEST_REPAIR {
                break;
            }
            for criterion in &mut criteria {
                let own =
                    last.findings.iter().filter(|finding| criterion.covers(&finding.criterion));
                criterion.offset -= 2.0 * own.map(excess).fold(0.0, f64::max);
            }
            warm_start.designs.insert(0, last.design.clone());
            warm_start.scenarios.extend(
                last.findings
                    .iter()
                    .filter(|finding| excess(finding) > 0.0)
                    .map(|finding| finding.scenario.clone()),
            );
            last = search(&criteria, &warm_start);
            if last.meets_constraints() {
                best = last.clone();
            }
        }
        if self.fit.has_border() {
            self.nearer_the_border(snapshot, best, &warm_start, random)
        } else if best.meets_constraints() {
            best
        } else {
            self.likeliest(snapshot, &warm_start, random).unwrap_or(best)
        }
    }

    /// Where no design has its whole margin, the least excess of a bound tells more of the model's
    /// errors than of the design. This is the best design with a part of the margin, if there is one.
    fn likeliest(
        &self,
        snapshot: Snapshot,
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> Option<Verdict> {
        let model = self.robust_model(snapshot);
        let with_margin = |share: f64| {
            let settings = SearchSettings {
                variance_kind: VarianceKind::Systematic,
                fineness: 0.01,
                persistence: 3,
                ..SearchSettings::quick(OBJECTIVE_SDS, share * snapshot.options.kappa)
            };
            Some(model.optimum(settings, warm_start, random))
                .filter(|found| found.merit.violation <= 0.0)
        };
        let (found, mut warm_start) =
            (PARTIAL_MARGINS.into_iter().find_map(with_margin)?, warm_start.clone());
        warm_start.note(&found);
        Some(self.assess(snapshot, found.design, &warm_start, random))
            .filter(|verdict| !verdict.is_refuted)
    }
}

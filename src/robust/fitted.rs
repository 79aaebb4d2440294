//! A fitted surrogate with the criteria that it is judged by.

use super::band::Band;
use super::criterion::Criterion;
use super::evidence::own_simulations;
use super::search::SearchSettings;

use super::model::RobustModel;
use super::scorer::Scorer;
use super::term::Term;
use super::verdict::Estimate;
use super::verdict::Finding;
use super::verdict::Verdict;
use super::warm_start::WarmStart;
use super::worst_case::Peak;
use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::problem::Measure;
use crate::problem::{Method, Quadrature, SurrogateKind};
use crate::surrogate::VarianceKind;
use crate::surrogate::{Fit, Plateau};

/// Up to this many samples, searches take their usual effort; beyond, predictions grow dear.
const CHEAP_SAMPLES: f64 = 450.0;

/// Surprising scenarios that are tried at a design; a good model has few.
const MOST_SURPRISES: usize = 6;

const SCREENING_TOLERANCE: f64 = 1e-9;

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

/// A border is guessed from the nearest samples, and may be out by this much in model units.
const BORDER_REACH: f64 = 0.5;

pub struct Fitted {
    pub fit: Fit,
    pub criteria: Vec<Criterion>,
    bands: Vec<Option<Band>>,
}

impl Fitted {
    pub fn new(snapshot: Snapshot, fit: Fit) -> Self {
        let (responses, surrogate) = (&snapshot.definition.responses, &*fit.surrogate);
        let mut criteria = Criterion::all(snapshot.definition, surrogate);
        // Nothing lies beyond a plateau, so a limit on that side always holds.
        criteria.retain_mut(|criterion| match fit.plateaus[criterion.response] {
            Some(Plateau::PassOrFail { sign, .. }) => {
                criterion.offset = 0.0;
                criterion.factor == sign
            }
            Some(Plateau::Censored { sign, .. }) => criterion.factor == sign,
            _ => true,
        });
        criteria.extend(
            (responses.len()..responses.len() + fit.hidden_constraints)
                .map(Criterion::hidden_constraint),
        );
        let band = |r: usize| {
            Band::new(
                responses[r].simulation_error,
                r,
                fit.training[0].data.values.get(r)?,
                surrogate,
            )
        };
        Self { bands: (0..responses.len()).map(band).collect(), criteria, fit }
    }

    pub fn robust_model<'a>(&'a self, snapshot: Snapshot<'a>) -> RobustModel<'a> {
        let samples = self.fit.training.iter().map(|own| own.data.points.len()).max().unwrap_or(1);
        RobustModel {
            space: snapshot.space,
            surrogate: &*self.fit.surrogate,
            criteria: &self.criteria,
            bands: &self.bands,
            quadrature: Quadrature::Usual,
            // A system function is only ever called on the host's thread.
            threads: if snapshot.system_function.is_some() { 1 } else { snapshot.options.threads },
            effort: (CHEAP_SAMPLES / samples as f64).min(1.0),
        }
    }

    /// The warm start, with the scenarios in which a design comes nearest to each bad surprise.
    pub fn with_surprises(
        &self,
        snapshot: Snapshot,
        design: &[f64],
        warm_start: &WarmStart,
    ) -> WarmStart {
        let mut warm_start = warm_start.clone();
        warm_start.scenarios.extend(self.surprising_scenarios(snapshot, design));
        warm_start
    }

    /// The worst surprise first.
    pub fn surprising_scenarios(&self, snapshot: Snapshot, design: &[f64]) -> Vec<Vec<f64>> {
        let of = |criterion: &Criterion| {
            let sign = criterion.factor.signum();
            self.fit
                .surrogate
                .surprises(criterion.response)
                .iter()
                .map(move |surprise| (sign * surprise.residual, &surprise.point))
        };
        let mut bad: Vec<_> =
            self.criteria.iter().flat_map(of).filter(|surprise| surprise.0 > 0.0).collect();
        bad.sort_by(|a, b| b.0.total_cmp(&a.0));
        bad.iter()
            .take(MOST_SURPRISES)
            .map(|(_, point)| snapshot.space.nearest_scenario(design, point))
            .collect()
    }

    /// What the model and the simulations together say of a design.
    pub fn assess(
        &self,
        snapshot: Snapshot,
        design: Vec<f64>,
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> Verdict {
        let warm_start = self.with_surprises(snapshot, &design, warm_start);
        self.confronted(
            snapshot,
            self.robust_model(snapshot).assess(design, snapshot.options.kappa, &warm_start, random),
        )
    }

    /// A quick verdict with no margins, and no standard errors.
    pub fn screen(
        &self,
        snapshot: Snapshot,
        design: &[f64],
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> Verdict {
        let (model, hints) = (
            self.robust_model(snapshot),
            self.with_surprises(snapshot, design, warm_start).scenarios,
        );
        let mut scorer = Scorer::new(model);
        let find = |&criterion: &Criterion| {
            let terms = [Term::bound(criterion, 0.0, VarianceKind::Ignored)];
            let Peak { scenario, value: loss } =
                scorer.peaks(&terms, design, &hints, SCREENING_TOLERANCE, random).swap_remove(0);
            let value =
                model.surrogate.to_user_units(criterion.response, criterion.response_at(loss));
            Finding {
                criterion,
                estimate: Estimate { value, error: 0.0 },
                scenario,
                loss,
                loss_bound: loss,
            }
        };
        let findings = self.criteria.iter().map(find).collect();
        self.confronted(
            snapshot,
            Verdict {
                design: design.to_vec(),
                findings,
                simulations: 0,
                is_refuted: false,
                corners: 0,
            },
        )
    }

    fn confronted(&self, snapshot: Snapshot, mut verdict: Verdict) -> Verdict {
        let own = own_simulations(snapshot.space, &self.fit.simulations, &verdict.design);
        self.robust_model(snapshot).confront(
            snapshot.definition,
            &self.fit.plateaus,
            &own,
            &mut verdict,
        );
        verdict
    }

    /// Whether some response is not continuous.
    pub fn has_border(&self) -> bool {
        self.fit.parts.iter().any(|part| part.has_failures || !part.borders.is_empty())
    }

    /// Whether a design is near a limit that rests on a guess of where a border lies.
    pub fn is_by_a_border(&self, verdict: &Verdict) -> bool {
        let is_border = |criterion: Criterion| {
            criterion.is_hidden
                || (criterion.is_constraint
                    && self.fit.parts[0].borders.contains(&criterion.response))
        };
        verdict
            .findings
            .iter()
            .any(|finding| is_border(finding.criterion) && finding.loss > -BORDER_REACH)
    }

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
        let bold = model.optimum(SearchSettings::rough(0.0, 0.0), warm_start, random);
        if verdict.meets_constraints() && loss - bold.merit.level < LEAST_GAIN {
            return verdict;
        }
        let on_the_way = |halvings: i32| -> Vec<f64> {
            bold.design
                .iter()
                .zip(&verdict.design)
                .map(|(from, to)| from + (to - from) * 0.5_f64.powi(halvings))
                .collect()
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
            return self.repaired(snapshot, warm_start, random);
        }
        let is_linear = kind == SurrogateKind::Linear && self.fit.system.is_none();
        let (design, found) = model.best_design(kappa, kappa, is_linear, warm_start, random);
        self.confronted(snapshot, model.assess(design, kappa, &found, random))
    }

    /// The search for a design can miss a sharp peak, or a simulation, that its verdict then meets.
    /// It is repeated with the limits moved in by what was missed.
    fn repaired(&self, snapshot: Snapshot, warm_start: &WarmStart, random: &mut Random) -> Verdict {
        let (mut criteria, mut warm_start) = (self.criteria.clone(), warm_start.clone());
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
            for (criterion, finding) in criteria.iter_mut().zip(&last.findings) {
                criterion.offset -= 2.0 * excess(finding);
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
        if self.has_border() {
            self.nearer_the_border(snapshot, best, &warm_start, random)
        } else {
            best
        }
    }

    /// The lowest and the highest value of each response over a design's scenarios.
    pub fn ranges(
        &self,
        snapshot: Snapshot,
        design: &[f64],
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> Vec<(f64, f64)> {
        let ends = |response| {
            [-1.0, 1.0].map(|factor| Criterion {
                response,
                factor,
                offset: 0.0,
                measure: Measure::Worst,
                is_constraint: false,
                is_hidden: false,
            })
        };
        let criteria: Vec<Criterion> =
            (0..snapshot.definition.responses.len()).flat_map(ends).collect();
        let warm_start = self.with_surprises(snapshot, design, warm_start);
        let model = RobustModel { criteria: &criteria, ..self.robust_model(snapshot) };
        let verdict =
            self.confronted(snapshot, model.assess(design.to_vec(), 0.0, &warm_start, random));
        let range = |ends: &[Finding]| {
            let (a, b) = (ends[0].estimate.value, ends[1].estimate.value);
            (a.min(b), a.max(b))
        };
        verdict.findings.chunks(2).map(range).collect()
    }
}

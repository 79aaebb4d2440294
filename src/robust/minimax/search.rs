//! The global search for the design whose worst case is best.

use super::descent::Descent;
use super::screening::Screening;
use super::warm_start::{Candidate, WarmStart};
use crate::numeric::parallel;
use crate::numeric::random::Random;
use crate::robust::loss::{Criterion, Policy, RobustModel, Scorer, Term};
use crate::surrogate::VarianceKind;

/// A global search has this many independent *lanes*, which can run on threads of their own.
const LANES: usize = 2;
/// The most local searches in a lane.
const MOST_STARTS: usize = 3;
/// With more design variables than this, a random start seldom beats the last optimum.
const FEW_VARIABLES: f64 = 10.0;
/// For `d` design variables and `q` uncertain quantities, a lane may make
/// `LEAST_PREDICTIONS + PREDICTIONS_PER_PAIR (d + 1) (q + 1)` predictions of each criterion. The first
/// term pays for a screening and one local search of a small problem.
const LEAST_PREDICTIONS: usize = 300;
/// The second grows with both, since every move of the design climbs to the worst scenarios again.
const PREDICTIONS_PER_PAIR: usize = 22;
/// `q` counts as at least `d / VARIABLES_PER_QUANTITY`, since many variables meet many limits.
const VARIABLES_PER_QUANTITY: usize = 8;

/// An array gets the predictions of this many responses, since several members shape an optimum.
const RESPONSES_PER_ARRAY: usize = 3;

/// How a search treats the model's errors.
#[derive(Clone, Copy, Debug)]
pub struct SearchSettings {
    /// The standard errors that are added to each loss. Negative ones give a lower confidence bound.
    pub objective_sds: f64,
    pub constraint_sds: f64,
    /// The share of its margin that is added to each constraint too.
    pub margin_share: f64,
    pub variance_kind: VarianceKind,
    /// The share of a standard error that is worth resolving.
    pub fineness: f64,
    /// How many times its usual share of predictions a local search may take.
    pub persistence: usize,
}

impl SearchSettings {
    /// For choosing a sample, which need not be placed exactly.
    pub fn quick(objective_sds: f64, constraint_sds: f64) -> Self {
        Self {
            objective_sds,
            constraint_sds,
            margin_share: 0.0,
            variance_kind: VarianceKind::Reducible,
            fineness: 0.05,
            persistence: 1,
        }
    }

    /// How a search with these settings has the settings of tunings chosen.
    pub fn policy(&self) -> Policy {
        let Self { objective_sds, constraint_sds, margin_share, variance_kind, .. } = *self;
        Policy { objective_sds, constraint_sds, margin_share, variance_kind }
    }

    pub(in crate::robust) fn term(&self, criterion: Criterion) -> Term {
        let of_constraint = self.policy().limit_sds(criterion.margin);
        let sds = if criterion.is_constraint { of_constraint } else { self.objective_sds };
        Term::bound(criterion, sds, self.variance_kind)
    }
}

impl RobustModel<'_> {
    /// The local optimum that a design leads to.
    pub fn optimum_near(
        mut self,
        settings: SearchSettings,
        design: &[f64],
        hints: &[Vec<f64>],
        random: &mut Random,
    ) -> Candidate {
        self.policy = settings.policy();
        let terms: Vec<Term> =
            self.criteria.iter().map(|&criterion| settings.term(criterion)).collect();
        Descent::new(&mut Scorer::new(self), &terms, settings.fineness, design.to_vec())
            .run(hints, random)
    }

    /// The best design under the settings: feasible if any is, and otherwise the closest.
    pub fn optimum(
        mut self,
        settings: SearchSettings,
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> Candidate {
        self.policy = settings.policy();
        let terms: Vec<Term> =
            self.criteria.iter().map(|&criterion| settings.term(criterion)).collect();
        let jobs =
            (0..self.thinned(self.allowance(LANES))).map(|lane| (lane, random.split())).collect();
        let found = parallel::map(self.threads, jobs, |(lane, mut random)| {
            Self { is_shortlisted: true, ..self }.run_lane(
                lane,
                settings,
                &terms,
                warm_start,
                &mut random,
            )
        });
        let best = found
            .into_iter()
            .flatten()
            .min_by(|a, b| a.merit.compare(&b.merit))
            .expect("the first lane finds a design");
        if self.arrays.iter().all(|members| members.shortlist.len() == members.all.len()) {
            return best;
        }
        let mut scorer = Scorer::new(self);
        scorer.quota = self.quota(settings, &terms);
        Descent::new(&mut scorer, &terms, settings.fineness, best.design)
            .run(&best.scenarios, random)
    }

    /// So many lanes or starts, times `(FEW_VARIABLES / d)^2` if that is less; at least one.
    fn thinned(self, count: usize) -> usize {
        let share = (FEW_VARIABLES / self.space.designs.dimension as f64).powi(2).min(1.0);
        ((share * count as f64).round() as usize).max(1)
    }

    /// The predictions of one lane.
    fn quota(self, settings: SearchSettings, terms: &[Term]) -> usize {
        let variables = self.space.designs.dimension;
        let quantities =
            (self.space.scenario_size as usize).max(variables / VARIABLES_PER_QUANTITY);
        let size = (variables + 1) * (quantities + 1);
        let responses: usize =
            terms.iter().map(|term| term.criterion.count.min(RESPONSES_PER_ARRAY)).sum();
        self.allowance(responses * (LEAST_PREDICTIONS + PREDICTIONS_PER_PAIR * size))
            * settings.persistence
    }

    /// Local searches, one after another, until the lane's predictions are spent. Equal shares keep
    /// threads equally busy, with a result that does not depend on their number.
    fn run_lane(
        self,
        lane: usize,
        settings: SearchSettings,
        terms: &[Term],
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> Vec<Candidate> {
        let share = self.quota(settings, terms);
        let (mut scorer, mut hints) = (Scorer::new(self), warm_start.scenarios.clone());
        scorer.quota = share;
        let mut screening = Screening::new(self, warm_start, lane, random);
        let (most_starts, mut found) = (self.thinned(MOST_STARTS), Vec::new());
        while found.is_empty()
            || (found.len() < most_starts && scorer.spent() * settings.persistence < share * 9 / 10)
        {
            let Some(start) = screening.next_start(&mut scorer, terms, &mut hints, random) else {
                break;
            };
            let candidate =
                Descent::new(&mut scorer, terms, settings.fineness, start).run(&hints, random);
            screening.clear_around(&candidate.design);
            found.push(candidate);
        }
        found
    }
}

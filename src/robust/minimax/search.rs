//! The global search for the design whose worst case is best.

use super::descent::Descent;
use super::screening::Screening;
use super::warm_start::{Candidate, WarmStart};
use crate::numeric::parallel;
use crate::numeric::random::Random;
use crate::robust::loss::criterion::Criterion;
use crate::robust::loss::model::RobustModel;
use crate::robust::loss::scorer::Scorer;
use crate::robust::loss::term::Term;
use crate::surrogate::VarianceKind;

/// Independent parts of a global search, and the most local searches in each.
const LANES: usize = 2;
const MOST_STARTS: usize = 3;
/// A lane's predictions for each criterion: a screening and one local search of a small problem.
const LEAST_PREDICTIONS: usize = 300;
/// More for each pair of design variable and uncertain quantity, since every move climbs again.
const PREDICTIONS_PER_PAIR: usize = 22;

/// An array gets the predictions of this many responses, since several members shape an optimum.
const RESPONSES_PER_ARRAY: usize = 3;

/// How a search treats errors: the standard errors added to each loss. Negative gives a
/// lower confidence bound.
#[derive(Clone, Copy, Debug)]
pub struct SearchSettings {
    pub objective: f64,
    pub constraints: f64,
    pub variance_kind: VarianceKind,
    /// The share of a standard error that is worth resolving.
    pub fineness: f64,
    /// How many times its usual share of predictions a local search may take.
    pub persistence: usize,
}

impl SearchSettings {
    /// For choosing a sample, which need not be placed exactly.
    pub fn quick(objective: f64, constraints: f64) -> Self {
        Self {
            objective,
            constraints,
            variance_kind: VarianceKind::Reducible,
            fineness: 0.05,
            persistence: 1,
        }
    }

    pub(in crate::robust) fn term(&self, criterion: Criterion) -> Term {
        Term::bound(
            criterion,
            if criterion.is_constraint { self.constraints } else { self.objective },
            self.variance_kind,
        )
    }
}

impl RobustModel<'_> {
    /// The local optimum that a design leads to.
    pub fn optimum_near(
        self,
        settings: SearchSettings,
        design: &[f64],
        hints: &[Vec<f64>],
        random: &mut Random,
    ) -> Candidate {
        let terms: Vec<Term> =
            self.criteria.iter().map(|&criterion| settings.term(criterion)).collect();
        Descent::new(&mut Scorer::new(self), &terms, settings.fineness, design.to_vec())
            .run(hints, random)
    }

    /// The best design under the settings: feasible if any is, and otherwise the closest.
    pub fn optimum(
        self,
        settings: SearchSettings,
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> Candidate {
        let terms: Vec<Term> =
            self.criteria.iter().map(|&criterion| settings.term(criterion)).collect();
        let jobs = (0..self.allowance(LANES)).map(|lane| (lane, random.split())).collect();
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

    /// The predictions of one lane.
    fn quota(self, settings: SearchSettings, terms: &[Term]) -> usize {
        let size = (self.space.designs.dimension + 1) * (self.space.scenario_size as usize + 1);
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
        let mut found = Vec::new();
        while found.is_empty()
            || (found.len() < MOST_STARTS && scorer.spent() * settings.persistence < share * 9 / 10)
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

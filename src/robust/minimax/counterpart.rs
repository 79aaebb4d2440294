//! The robust counterpart of linear models, as a linear or cone program (Stinstra and den Hertog
//! 2005, sections 4.1 and 6.1).
//!
//! Errors of implementation alone have a closed form. With simulation error too, the loss is still
//! convex in the design, and its worst scenarios are added until none is missing.

use super::merit::Merit;
use super::search::SearchSettings;
use super::warm_start::Candidate;
use crate::numeric::cone::{Affine, ConeProgram};
use crate::numeric::random::Random;
use crate::robust::loss::{Criterion, RobustModel, Scorer, Term};
use crate::surrogate::VarianceKind;

/// The most times that the program is solved again with further worst scenarios.
const MOST_ROUNDS: usize = 30;
/// The solver's accuracy, and so the room left at each limit.
const ACCURACY: f64 = 2e-9;

/// The parts of a function that is affine in the design, from its values at the unit vectors.
fn affine_parts(size: usize, mut function: impl FnMut(&[f64]) -> Vec<f64>) -> Vec<Affine> {
    let at_zero = function(&vec![0.0; size]);
    let at_units: Vec<Vec<f64>> = (0..size)
        .map(|i| function(&(0..size).map(|j| f64::from(i == j)).collect::<Vec<_>>()))
        .collect();
    at_zero
        .iter()
        .enumerate()
        .map(|(k, &zero)| Affine::new(zero, at_units.iter().map(|at| at[k] - zero)))
        .collect()
}

struct Counterpart<'a> {
    scorer: Scorer<'a>,
    program: ConeProgram,
    /// The variable that bounds the objective; those before it are the design.
    level: usize,
    /// Scenarios, each with variables that bound the sizes of the samples' weights there.
    weight_sizes: Vec<(Vec<f64>, Vec<usize>)>,
}

impl Counterpart<'_> {
    /// The score without simulation error.
    fn plain(&mut self, term: &Term, scenario: &[f64]) -> Affine {
        let criterion = self.scorer.model.member_limits.folded(term.criterion);
        let (space, predictor) =
            (self.scorer.model.space, &mut self.scorer.loss_predictor.at.predictor);
        let score = |x: &[f64]| {
            vec![
                term.apply(criterion.loss(predictor.predict(
                    term.criterion.response,
                    &space.point(x, scenario),
                    term.variance_kind,
                )))
                .0,
            ]
        };
        affine_parts(self.level, score).swap_remove(0)
    }

    fn bound(&mut self, term: &Term, mut row: Affine) {
        row.constant += ACCURACY;
        self.program.at_most_zero(&if term.criterion.is_constraint {
            row
        } else {
            row.plus(self.level, -1.0)
        });
    }

    fn add_every_scenario(&mut self, term: &Term) {
        let space = self.scorer.model.space;
        let (set, centre) = (&space.scenarios, vec![0.0; space.scenarios.dimension]);
        let mut row = self.plain(term, &centre);
        self.scorer.loss_predictor.differentiate(term.criterion, 1.0, 0.0);
        let slopes = affine_parts(self.level, |x| {
            let mut slopes = centre.clone();
            space.add_scenario_gradient(
                x,
                &centre,
                &self.scorer.loss_predictor.at.gradient,
                &mut slopes,
            );
            slopes
        });
        let singles =
            (0..set.dimension).filter(|k| !set.balls.iter().flatten().any(|member| member == k));
        for group in singles.map(|k| vec![k]).chain(set.balls.iter().cloned()) {
            if group.iter().all(|&k| slopes[k].terms.is_empty()) {
                row.constant +=
                    group.iter().map(|&k| slopes[k].constant.powi(2)).sum::<f64>().sqrt();
            } else {
                row = row.plus(
                    self.program.length(group.iter().map(|&k| slopes[k].clone()).collect()),
                    1.0,
                );
            }
        }
        self.bound(term, row);
    }

    fn weights(&mut self, response: usize, scenario: &[f64]) -> Vec<Affine> {
        let (space, predictor) =
            (self.scorer.model.space, &mut self.scorer.loss_predictor.at.predictor);
        affine_parts(self.level, |x| {
            let mut weights = Vec::new();
            predictor.predict(response, &space.point(x, scenario), VarianceKind::Ignored);
            predictor.linear(response).into_iter().for_each(|linear| linear.weights(&mut weights));
            weights
        })
    }

    fn add_scenario(&mut self, term: &Term, scenario: &[f64]) {
        let Some(band) = self.scorer.model.band(term.criterion) else {
            return self.add_every_scenario(term);
        };
        let (mut row, factor) = (self.plain(term, scenario), term.criterion.factor.abs());
        if band.is_ball {
            let weights = self.weights(term.criterion.response, scenario);
            for sizes in band.sizes.iter().filter(|sizes| sizes.iter().any(|&size| size > 0.0)) {
                let parts =
                    weights.iter().zip(sizes).map(|(weight, &size)| weight.times(size)).collect();
                row = row.plus(self.program.length(parts), factor);
            }
        } else {
            // A regression's weights are the same for every response.
            let known =
                self.weight_sizes.iter().position(|(known, _)| known == scenario).unwrap_or_else(
                    || {
                        let sizes = self
                            .weights(term.criterion.response, scenario)
                            .into_iter()
                            .map(|weight| self.program.length(vec![weight]))
                            .collect();
                        self.weight_sizes.push((scenario.to_vec(), sizes));
                        self.weight_sizes.len() - 1
                    },
                );
            let sizes = self.weight_sizes[known].1.iter().enumerate();
            row.terms.extend(
                sizes.map(|(j, &size)| (size, factor * (band.sizes[0][j] + band.sizes[1][j]))),
            );
        }
        self.bound(term, row);
    }
}

impl RobustModel<'_> {
    /// The exact optimum of a linear surrogate. `None` if no design is feasible, or a criterion is not linear.
    pub(in crate::robust) fn cone_optimum(
        self,
        settings: SearchSettings,
        random: &mut Random,
    ) -> Option<Candidate> {
        if !self.space.is_affine()
            || self
                .criteria
                .iter()
                .any(|criterion| criterion.is_hidden || !criterion.is_worst_case())
        {
            return None;
        }
        let each_member = |&criterion: &Criterion| {
            let members = if criterion.is_array() {
                self.members(criterion).to_vec()
            } else {
                vec![criterion.response]
            };
            members.into_iter().map(move |member| criterion.of_member(member))
        };
        let (size, terms) = (
            self.space.designs.dimension,
            self.criteria
                .iter()
                .flat_map(each_member)
                .map(|criterion| settings.term(criterion))
                .collect::<Vec<_>>(),
        );
        let mut program = ConeProgram::new(size + 1);
        for i in 0..size {
            program.at_most_zero(&Affine::default().plus(i, -1.0));
            program.at_most_zero(&Affine::new(-1.0, []).plus(i, 1.0));
        }
        self.space.designs.cuts.iter().for_each(|cut| {
            program.at_most_zero(&Affine::new(-cut.limit, cut.normal.iter().copied()))
        });
        let mut counterpart = Counterpart {
            scorer: Scorer::new(self),
            program,
            level: size,
            weight_sizes: Vec::new(),
        };
        terms.iter().for_each(|term| {
            counterpart.add_scenario(term, &vec![0.0; self.space.scenarios.dimension])
        });
        let mut design = Vec::new();
        for _ in 0..MOST_ROUNDS {
            design = counterpart.program.minimise(size)?;
            let level = design[size];
            design.truncate(size);
            self.space.designs.project(&mut design);
            let mut is_complete = true;
            for term in terms.iter().filter(|term| {
                self.band(term.criterion).is_some() && self.space.scenarios.dimension > 0
            }) {
                let worst =
                    counterpart.scorer.peaks(&[*term], &design, &[], 1e-13, random).swap_remove(0);
                if worst.value
                    > if term.criterion.is_constraint { 0.0 } else { level + 100.0 * ACCURACY }
                {
                    counterpart.add_scenario(term, &worst.scenario);
                    is_complete = false;
                }
            }
            if is_complete {
                break;
            }
        }
        // The program keeps its limits exactly, and its optimum has no use for multipliers or scenarios.
        Some(Candidate {
            design,
            merit: Merit::BEST,
            multipliers: Vec::new(),
            scenarios: Vec::new(),
        })
    }
}

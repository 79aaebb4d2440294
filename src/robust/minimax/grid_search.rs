//! The best design on the grids, near a start.
//!
//! Stock sizes are found by branch and bound, on the model between them. That bound holds only for a
//! convex problem, and says nothing of other labels. So the best design then tries its neighbours.

use super::descent::{Descent, Label};
use super::merit::{Merit, SOLVER_TOLERANCE};
use crate::numeric::minimax::Piece;
use crate::numeric::random::Random;
use crate::numeric::region::{Bounds, Region};
use crate::robust::loss::Term;
use std::collections::BTreeSet;

/// The nodes of a branch and bound for each variable with stock sizes, with the labels of the start.
const FIRST_BRANCHES: usize = 8;
/// The same with another label, of which there may be many.
const LABEL_BRANCHES: usize = 4;
/// Rounds in which every neighbour is tried, while one is better.
const SWEEPS: usize = 3;

#[derive(Clone)]
struct Solution {
    design: Vec<f64>,
    pieces: Vec<Piece<Label>>,
    merit: Merit,
}

struct GridSearch<'a, 'b, 'c> {
    descent: &'c mut Descent<'a, 'b>,
    designs: &'b Region,
    /// The terms, and the same without the margins that grow between simulated sizes.
    terms: [Vec<Term>; 2],
    /// The predictions of one local search.
    quota: usize,
    hints: &'c [Vec<f64>],
    random: &'c mut Random,
    best: Solution,
    /// The levels that have been searched in full.
    visited: BTreeSet<Vec<u64>>,
}

impl Descent<'_, '_> {
    /// Moves to the best design that is found, and returns its merit.
    pub(super) fn search_grids(&mut self, hints: &[Vec<f64>], random: &mut Random) -> Merit {
        let (designs, quota, start) =
            (&self.scorer.model.space.designs, self.scorer.quota, self.design.clone());
        let without_margin =
            |term: &Term| Term::bound(term.criterion, term.sds().min(0.0), term.variance_kind);
        let mut search = GridSearch {
            terms: [self.terms.clone(), self.terms.iter().map(without_margin).collect()],
            best: Solution {
                design: start.clone(),
                pieces: self.pieces.clone(),
                merit: self.merit(),
            },
            descent: self,
            designs,
            quota,
            hints,
            random,
            visited: BTreeSet::new(),
        };
        search.try_levels(&start, &search.best.pieces.clone());
        search.branch_and_bound(search.best.design.clone(), FIRST_BRANCHES);
        for _ in 0..search.descent.scorer.model.allowance(SWEEPS) {
            if !search.sweep() {
                break;
            }
        }
        let (best, [terms, _]) = (search.best, search.terms);
        (self.design, self.pieces, self.terms, self.scorer.quota) =
            (best.design, best.pieces, terms, quota);
        best.merit
    }
}

impl GridSearch<'_, '_, '_> {
    /// Whether a design whose merit is no better than this `bound` could still replace the best.
    fn is_promising(&self, bound: Merit) -> bool {
        let best = self.best.merit;
        if best.violation > 0.0 {
            bound.violation < best.violation
        } else {
            bound.violation <= SOLVER_TOLERANCE && bound.level < best.level
        }
    }

    fn solution(&self) -> Solution {
        Solution {
            design: self.descent.design.clone(),
            pieces: self.descent.pieces.clone(),
            merit: self.descent.merit(),
        }
    }

    /// A local search within bounds, on known pieces, from a design inside. Returns that region.
    fn descend(
        &mut self,
        bounds: Bounds,
        design: Vec<f64>,
        pieces: &[Piece<Label>],
        is_relaxed: bool,
    ) -> Region {
        let mut region = self.designs.relaxed(bounds);
        region.inside = Some(design.clone());
        self.descent.terms.clone_from(&self.terms[usize::from(is_relaxed)]);
        self.descent.restart(design, pieces, self.quota);
        self.descent.descend(&region);
        region
    }

    /// Whether a design with no continuous variable fails in a known piece. Most fail in the first few.
    fn is_ruled_out(&mut self, design: &[f64], pieces: &[Piece<Label>]) -> bool {
        self.descent.terms.clone_from(&self.terms[0]);
        let (mut likeliest, mut bound) = (Vec::from_iter(pieces), Merit::BEST);
        likeliest.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        self.designs.grids.len() == design.len()
            && likeliest.into_iter().any(|piece| {
                self.descent.include(design, &piece.label, &mut bound);
                !self.is_promising(bound)
            })
    }

    /// Optimises the continuous variables at the levels nearest to a design.
    fn try_levels(&mut self, design: &[f64], pieces: &[Piece<Label>]) {
        let Some(design) = self.designs.with_nearest_levels(design) else { return };
        let levels = self.designs.grids.iter().map(|(i, _)| design[*i].to_bits()).collect();
        let is_first = self.visited.is_empty();
        if !self.visited.insert(levels) || (!is_first && self.is_ruled_out(&design, pieces)) {
            return;
        }
        let region = self.descend(self.designs.holding(&design, |_| true), design, pieces, false);
        // The known pieces are a lower bound, so most designs need no search for further worst cases.
        if is_first || self.is_promising(self.descent.merit()) {
            self.descent.converge(&region, self.hints, self.random);
            if is_first || self.descent.merit().compare(&self.best.merit).is_lt() {
                self.best = self.solution();
            }
        }
    }

    /// Searches the stock sizes, depth first, with the labels of a design.
    fn branch_and_bound(&mut self, design: Vec<f64>, branches_per_size: usize) {
        let sizes = self.designs.grids.iter().filter(|(_, grid)| grid.is_ordered).count();
        if sizes == 0 {
            return self.try_levels(&design, &self.best.pieces.clone());
        }
        let labels = self.designs.holding(&design, |grid| !grid.is_ordered);
        let mut open = vec![(
            labels,
            Solution { design, pieces: self.best.pieces.clone(), merit: Merit::BEST },
        )];
        let mut left =
            self.descent.scorer.model.allowance(branches_per_size * sizes).max(sizes + 1);
        while let Some((bounds, Solution { mut design, pieces, merit })) =
            open.pop().filter(|_| left > 0)
        {
            if !self.is_promising(merit) {
                continue;
            }
            if !self.designs.relaxed(bounds.clone()).project(&mut design) {
                self.try_levels(&design, &pieces);
                continue;
            }
            left -= 1;
            self.descend(bounds.clone(), design, &pieces, true);
            let relaxed = self.solution();
            if !self.is_promising(relaxed.merit) {
                continue;
            }
            match self.designs.branches(&bounds, &relaxed.design).filter(|_| left > 0) {
                Some(branches) => open.extend(branches.map(|bounds| (bounds, relaxed.clone()))),
                None => {
                    self.try_levels(&relaxed.design, &relaxed.pieces);
                    // With its margins the design may not hold, though one of its neighbours does.
                    if self.is_promising(relaxed.merit) {
                        self.try_neighbours(&relaxed);
                    }
                }
            }
        }
    }

    /// Tries the next size each way, in each variable on its own.
    fn try_neighbours(&mut self, centre: &Solution) {
        for (i, grid) in self.designs.grids.iter().filter(|(_, grid)| grid.is_ordered) {
            for position in grid.neighbours(centre.design[*i]) {
                let mut design = centre.design.clone();
                design[*i] = position;
                self.try_levels(&design, &centre.pieces);
            }
        }
    }

    /// Tries the next sizes, and every other label with its own best sizes. True if one was better.
    fn sweep(&mut self) -> bool {
        let before = self.best.clone();
        self.try_neighbours(&before);
        for (i, grid) in self.designs.grids.iter().filter(|(_, grid)| !grid.is_ordered) {
            for position in grid.neighbours(self.best.design[*i]) {
                let mut design = self.best.design.clone();
                design[*i] = position;
                self.branch_and_bound(design, LABEL_BRANCHES);
            }
        }
        self.best.merit.compare(&before.merit).is_lt()
    }
}

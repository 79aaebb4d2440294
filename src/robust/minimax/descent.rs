//! The local min-max search over designs. Each piece is one response at one scenario, and follows its
//! peak as the design moves.

use super::merit::{Merit, SOLVER_TOLERANCE};
use super::near_members::{NEAR, NearMembers};
use super::warm_start::Candidate;
use crate::numeric::heartbeat;
use crate::numeric::minimax::{self, Piece, Problem, levels};
use crate::numeric::random::Random;
use crate::numeric::region::Region;
use crate::numeric::vector::separation;
use crate::robust::loss::{Criterion, Scorer, Term, Tuned};
use crate::robust::worst_case::{PEAK_SPACING, Peak, Thoroughness};
use crate::surrogate::VarianceKind;

/// A climb that ends farther away than this has found another peak.
const LONGEST_SHIFT: f64 = 0.35;
/// The steps of one local search, at the usual effort. With less, it is the quota that ends one sooner.
const ITERATIONS: usize = 30;
/// The most local searches over designs; each is followed by a global search for scenarios that it missed.
const ROUNDS: usize = 4;
/// With more design variables than this, so many members bind that they cannot be met one at a step.
const FEW_VARIABLES: usize = 12;
/// A search then stops gathering members at this many pieces; thousands of neighbours may pass a limit together.
const MOST_PIECES_PER_VARIABLE: usize = 3;
/// The shares of the way back to its start that a stranded search tries.
const RETREATS: [f64; 4] = [1.0 / 64.0, 1.0 / 16.0, 0.25, 1.0];
/// No search resolves losses, which are of order one, more finely.
const FINEST: f64 = 1e-12;

#[derive(Debug)]
pub struct Label {
    criterion: usize,
    /// The response, which in an array is one member.
    member: usize,
    tuned: Tuned,
    scenario: Vec<f64>,
}

impl Label {
    fn new(criterion: usize, term: &Term, scenario: Vec<f64>) -> Self {
        Self { criterion, member: term.criterion.response, tuned: term.criterion.tuned, scenario }
    }

    fn is_twin(&self, other: &Self) -> bool {
        (self.criterion, self.member, self.tuned) == (other.criterion, other.member, other.tuned)
            && separation(&self.scenario, &other.scenario) < 0.1 * PEAK_SPACING
    }
}

impl Clone for Label {
    fn clone(&self) -> Self {
        Self { scenario: self.scenario.clone(), ..*self }
    }

    fn clone_from(&mut self, source: &Self) {
        (self.criterion, self.member, self.tuned) = (source.criterion, source.member, source.tuned);
        self.scenario.clone_from(&source.scenario);
    }
}

pub struct Descent<'a, 'b> {
    pub(super) scorer: &'a mut Scorer<'b>,
    pub(super) terms: Vec<Term>,
    /// The share of a standard error that is worth resolving.
    fineness: f64,
    /// For each criterion, `fineness * standard error` at its worst case.
    precisions: Vec<f64>,
    /// Whether the last local search had a variable that it could change.
    may_move: bool,
    pub(super) design: Vec<f64>,
    pub(super) pieces: Vec<Piece<Label>>,
    /// For each criterion.
    near_members: Vec<NearMembers>,
    peak: Peak,
}

fn top_piece(pieces: &[Piece<Label>], criterion: usize) -> Option<usize> {
    let own = (0..pieces.len()).filter(|&i| pieces[i].label.criterion == criterion);
    own.max_by(|&a, &b| pieces[a].value.total_cmp(&pieces[b].value))
}

impl<'a, 'b> Descent<'a, 'b> {
    pub fn new(
        scorer: &'a mut Scorer<'b>,
        terms: &[Term],
        fineness: f64,
        design: Vec<f64>,
    ) -> Self {
        let (precisions, peak) =
            (vec![1e-3 * fineness; terms.len()], Peak { scenario: Vec::new(), value: 0.0 });
        Self {
            scorer,
            terms: terms.to_vec(),
            fineness,
            precisions,
            may_move: false,
            design,
            pieces: Vec::new(),
            near_members: vec![NearMembers::default(); terms.len()],
            peak,
        }
    }

    pub fn run(mut self, hints: &[Vec<f64>], random: &mut Random) -> Candidate {
        let designs = &self.scorer.model.space.designs;
        self.add_global_peaks(hints, random);
        let merit = if designs.grids.is_empty() {
            let start = (self.merit().violation <= 0.0).then(|| self.design.clone());
            self.converge(designs, hints, random);
            if let Some(start) = start.filter(|_| self.is_stranded()) {
                self.retreat(&start, hints, random);
            }
            self.merit()
        } else {
            self.search_grids(hints, random)
        };
        self.into_candidate(merit)
    }

    /// Whether the design reaches past the border of a failing region. Between samples the distance to that
    /// border is flat, so that no slope leads back.
    fn is_stranded(&self) -> bool {
        let is_past = |piece: &Piece<Label>| {
            let criterion = piece.label.criterion;
            self.terms[criterion].criterion.is_hidden
                && piece.value > 2.0 * self.precisions[criterion]
        };
        self.pieces.iter().any(is_past) && self.merit().violation > 0.0
    }

    /// Goes back towards a start that keeps every limit, until the design does too.
    fn retreat(&mut self, start: &[f64], hints: &[Vec<f64>], random: &mut Random) {
        let end = self.design.clone();
        for share in RETREATS {
            self.design = self.scorer.model.space.designs.between(&end, start, share);
            let known = self.pieces.drain(..).map(|piece| piece.label.scenario);
            let hints = Vec::from_iter(known.chain(hints.iter().cloned()));
            self.add_global_peaks(&hints, random);
            if self.merit().violation <= 0.0 {
                break;
            }
        }
    }

    /// Finds a local optimum in a region without grids, and its worst cases.
    pub(super) fn converge(&mut self, region: &Region, hints: &[Vec<f64>], random: &mut Random) {
        for _ in 0..self.scorer.model.allowance(ROUNDS) {
            self.descend(region);
            if !self.add_global_peaks(hints, random) || self.is_spent() {
                break;
            }
        }
    }

    /// Starts again from another design, with the pieces of one near it and a fresh quota.
    pub(super) fn restart(&mut self, design: Vec<f64>, pieces: &[Piece<Label>], quota: usize) {
        (self.design, self.pieces) = (design, pieces.to_vec());
        self.scorer.quota = self.scorer.spent().saturating_add(quota);
    }

    /// One local search on the known pieces, and on any that climbing from them finds.
    pub(super) fn descend(&mut self, region: &Region) {
        let (mut design, mut pieces) =
            (std::mem::take(&mut self.design), std::mem::take(&mut self.pieces));
        let iterations = self.scorer.model.allowance(ITERATIONS).max(ITERATIONS);
        let may_move =
            region.bounds.iter().any(|(lower, upper)| lower < upper) || region.bounds.is_empty();
        self.may_move = may_move;
        minimax::minimise(
            self,
            region,
            &mut design,
            &mut pieces,
            if may_move { iterations } else { 0 },
        );
        (self.design, self.pieces) = (design, pieces);
    }

    /// A search may end a hair outside a limit, when its predictions run out or rounding stalls it. If
    /// the design can still move, that is no violation but a cost, at the constraint's multiplier.
    pub(super) fn merit(&self) -> Merit {
        let (mut merit, mut cost) = (Merit::BEST, 0.0);
        for piece in &self.pieces {
            let mut loss = piece.value;
            if piece.is_constraint {
                loss -= 2.0 * self.precisions[piece.label.criterion];
                if self.may_move && piece.weight > 0.0 && (0.0..SOLVER_TOLERANCE).contains(&loss) {
                    cost += piece.weight * std::mem::take(&mut loss);
                }
            }
            merit.include(self.terms[piece.label.criterion].criterion, loss);
        }
        Merit { level: merit.level + cost, ..merit }
    }

    /// Worsens a merit by a piece's loss at a design.
    pub(super) fn include(&mut self, design: &[f64], label: &Label, merit: &mut Merit) {
        let (term, precision) = (self.term(label), self.precisions[label.criterion]);
        let slack = if term.criterion.is_constraint { 2.0 * precision } else { 0.0 };
        merit.include(term.criterion, self.scorer.value(&[term], design, &label.scenario) - slack);
    }

    /// Adds the peaks of a global search as pieces. True if another local search is called for.
    fn add_global_peaks(&mut self, hints: &[Vec<f64>], random: &mut Random) -> bool {
        let (level, _) = levels(&self.pieces);
        let (design, mut pieces) =
            (std::mem::take(&mut self.design), std::mem::take(&mut self.pieces));
        let mut is_unfinished = false;
        for criterion in 0..self.terms.len() {
            let (term, precision) = (self.terms[criterion], self.precisions[criterion]);
            let bar = if term.criterion.is_constraint { 0.0 } else { level };
            let thoroughness = if self.gathers_members(&design, &term) && bar.is_finite() {
                Thoroughness::Beyond(bar - NEAR)
            } else {
                Thoroughness::Search
            };
            let peaks =
                self.scorer.member_peaks(term, &design, hints, precision, thoroughness, random);
            let (own, top) = &peaks[0];
            let known =
                top_piece(&pieces, criterion).map_or(f64::NEG_INFINITY, |i| pieces[i].value);
            let sd =
                self.scorer.loss(own.criterion, &design, &top.scenario, VarianceKind::Reducible).sd;
            self.precisions[criterion] = self.fineness * sd + FINEST + self.scorer.resolution();
            let was_coarse =
                self.precisions[criterion] < 0.2 * precision && known >= bar - precision;
            is_unfinished |=
                was_coarse || top.value > known.max(bar) + 2.0 * self.precisions[criterion];
            for (own, peak) in peaks {
                self.append(&design, (criterion, own), &peak.scenario, &mut pieces);
            }
        }
        self.merge(&mut pieces);
        (self.design, self.pieces) = (design, pieces);
        is_unfinished
    }

    fn append(
        &mut self,
        design: &[f64],
        (criterion, term): (usize, Term),
        scenario: &[f64],
        pieces: &mut Vec<Piece<Label>>,
    ) {
        let term = self.scorer.loss_predictor.active_set(&term, design, scenario);
        let label = Label::new(criterion, &term, scenario.to_vec());
        let mut piece =
            Piece::new(label, self.terms[criterion].criterion.is_constraint, design.len());
        self.evaluate(design, &mut piece);
        pieces.push(piece);
    }

    fn term(&self, label: &Label) -> Term {
        let term = self.terms[label.criterion].of_member(label.member);
        Term { criterion: Criterion { tuned: label.tuned, ..term.criterion }, ..term }
    }

    fn gathers_members(&self, design: &[f64], term: &Term) -> bool {
        design.len() > FEW_VARIABLES && term.criterion.is_array() && term.criterion.is_worst_case()
    }

    /// Adds the members of an array that matter in a piece's scenario, and have no piece that shows it.
    fn add_members(&mut self, design: &[f64], piece: usize, pieces: &mut Vec<Piece<Label>>) {
        let Label { criterion, scenario, .. } = pieces[piece].label.clone();
        let (term, precision) = (self.terms[criterion], self.precisions[criterion]);
        let bar = if term.criterion.is_constraint { 0.0 } else { levels(pieces).0 };
        let above =
            self.near_members[criterion].above(self.scorer, &term, (design, &scenario), bar);
        let is_shown = |pieces: &[Piece<Label>], member: usize, loss: f64| {
            pieces.iter().any(|own| {
                (own.label.criterion, own.label.member) == (criterion, member)
                    && own.value + precision >= loss
            })
        };
        for (member, loss) in above.into_iter().take(design.len()) {
            if pieces.len() < MOST_PIECES_PER_VARIABLE * design.len()
                && !is_shown(pieces, member, loss)
            {
                let (own, mut peak) = (term.of_member(member), scenario.clone());
                self.scorer.climb(&[own], design, &mut peak, 0.3 * precision);
                self.append(design, (criterion, own), &peak, pieces);
            }
        }
    }

    /// Adds the member of an array that is worst in a piece's scenario, or the active set of an optimum over
    /// settings there, if it is worse than the piece.
    fn add_governing(&mut self, design: &[f64], piece: usize, pieces: &mut Vec<Piece<Label>>) {
        let Label { criterion, scenario, .. } = pieces[piece].label.clone();
        let term = self.scorer.loss_predictor.governing(&self.terms[criterion], design, &scenario);
        let term = self.scorer.loss_predictor.active_set(&term, design, &scenario);
        let label = Label::new(criterion, &term, scenario);
        if pieces.iter().any(|piece| piece.label.is_twin(&label)) {
            return;
        }
        let mut scenario = label.scenario;
        let precision = self.precisions[criterion];
        if self.scorer.climb(&[term], design, &mut scenario, 0.3 * precision)
            > pieces[piece].value + precision
        {
            self.append(design, (criterion, term), &scenario, pieces);
        }
    }

    /// Lets a piece follow its peak, or adds another peak that the climb leads to.
    fn follow(
        &mut self,
        design: &[f64],
        piece: usize,
        pieces: &mut Vec<Piece<Label>>,
        peak: &mut Peak,
    ) {
        let (label, criterion) = (&pieces[piece].label, pieces[piece].label.criterion);
        let (term, precision) = (self.term(label), self.precisions[criterion]);
        peak.scenario.clone_from(&label.scenario);
        peak.value = self.scorer.climb(&[term], design, &mut peak.scenario, 0.3 * precision);
        let shift = separation(&peak.scenario, &label.scenario);
        if shift > LONGEST_SHIFT {
            if top_piece(pieces, criterion)
                .is_some_and(|top| peak.value > pieces[top].value + precision)
            {
                self.append(design, (criterion, term), &peak.scenario, pieces);
            }
        } else if shift > 0.0 {
            pieces[piece].label.scenario.clone_from(&peak.scenario);
            self.evaluate(design, &mut pieces[piece]);
        }
    }

    fn into_candidate(mut self, merit: Merit) -> Candidate {
        let mut multipliers = vec![0.0; self.terms.len()];
        for piece in &self.pieces {
            multipliers[piece.label.criterion] += piece.weight;
        }
        self.pieces.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        let scenarios = self.pieces.into_iter().map(|piece| piece.label.scenario).collect();
        Candidate { design: self.design, merit, multipliers, scenarios }
    }
}

impl Problem for Descent<'_, '_> {
    type Label = Label;

    fn evaluate(&mut self, design: &[f64], piece: &mut Piece<Label>) {
        piece.value = self.scorer.score(
            &[self.term(&piece.label)],
            design,
            &piece.label.scenario,
            &mut piece.gradient,
        );
        piece.precision = self.precisions[piece.label.criterion];
    }

    fn revise(&mut self, design: &[f64], pieces: &mut Vec<Piece<Label>>) {
        heartbeat::listen();
        let mut peak = std::mem::replace(&mut self.peak, Peak { scenario: Vec::new(), value: 0.0 });
        for criterion in 0..self.terms.len() {
            let (varies, top) = (
                self.scorer.varies(&self.terms[criterion..=criterion]),
                top_piece(pieces, criterion),
            );
            for i in 0..pieces.len() {
                if pieces[i].label.criterion != criterion
                    || (pieces[i].weight <= 0.0 && Some(i) != top)
                {
                    continue;
                }
                if varies {
                    self.follow(design, i, pieces, &mut peak);
                }
                // With no uncertainty, all pieces have one scenario.
                let term = self.terms[criterion];
                if self.gathers_members(design, &term) && (varies || Some(i) == top) {
                    self.add_members(design, i, pieces);
                }
                if (term.criterion.is_array() || term.criterion.is_over_settings())
                    && (Some(i) == top || !self.gathers_members(design, &term))
                {
                    self.add_governing(design, i, pieces);
                }
            }
            let Some(top) = top_piece(pieces, criterion).filter(|_| varies) else { continue };
            let term = self.term(&pieces[top].label);
            peak.scenario.clone_from(&pieces[top].label.scenario);
            peak.value = pieces[top].value;
            if let Some(higher) =
                self.scorer.cross(&[term], design, &peak, self.precisions[criterion])
            {
                self.append(design, (criterion, term), &higher.scenario, pieces);
            }
        }
        self.peak = peak;
    }

    fn is_spent(&self) -> bool {
        self.scorer.spent() > self.scorer.quota
    }

    fn merge(&mut self, pieces: &mut Vec<Piece<Label>>) {
        for later in (1..pieces.len()).rev() {
            let is_twin = |piece: &Piece<Label>| piece.label.is_twin(&pieces[later].label);
            if let Some(earlier) = pieces[..later].iter().position(is_twin) {
                let twin = pieces.remove(later);
                let weight = twin.weight + pieces[earlier].weight;
                if twin.value > pieces[earlier].value {
                    pieces[earlier] = twin;
                }
                pieces[earlier].weight = weight;
            }
        }
    }
}

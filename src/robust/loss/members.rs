//! The members of an array that its criterion is read from.

use super::criterion::Criterion;
use super::member_limits::MemberLimits;
use crate::history::Simulation;
use crate::problem::Definition;

/// A global search reads only this many members; the best design is then refined on all.
const SHORTLISTED: usize = 48;
/// It reads this many for each design variable if that is more, since each may have one that binds.
const SHORTLISTED_PER_VARIABLE: usize = 3;
/// This many of the shortlist are evenly spaced, to stand for members that have never been the worst.
const EVENLY_SPACED: usize = 16;

pub struct Members {
    pub criterion: Criterion,
    /// Every member but those without a limit on this side, and those that have always been exactly on the limit, as at a clamped end. A model
    /// could never show that they keep it; the simulations of a design still must.
    pub all: Vec<usize>,
    pub shortlist: Vec<usize>,
}

impl Members {
    /// Moves the criterion's limit out of the way if every member sits on it.
    pub fn new(
        criterion: &mut Criterion,
        (definition, limits): (&Definition, &MemberLimits),
        simulations: &[Simulation],
        variables: usize,
    ) -> Self {
        let most = SHORTLISTED.max(SHORTLISTED_PER_VARIABLE * variables);
        let results = || simulations.iter().rev().filter_map(|run| run.responses.as_deref());
        let array = *criterion;
        let is_left_out = |&r: &usize| {
            let limit = array.of_member(r).limit(definition);
            (limits.has(&array) && limit.is_some_and(f64::is_infinite))
                || (results().next().is_some() && results().all(|values| Some(values[r]) == limit))
        };
        let mut all: Vec<usize> = criterion.responses().filter(|r| !is_left_out(r)).collect();
        if all.is_empty() {
            all.extend(
                array
                    .responses()
                    .find(|&r| array.of_member(r).limit(definition) == array.limit(definition)),
            );
            criterion.offset += 1.0;
        }
        let spacing = if all.len() <= most { 1 } else { all.len().div_ceil(EVENLY_SPACED) };
        let mut shortlist: Vec<usize> =
            all.iter().copied().skip(spacing / 2).step_by(spacing).collect();
        for member in results().map(|values| limits.governing(&array, values)) {
            if shortlist.len() >= most.min(all.len()) {
                break;
            }
            if !shortlist.contains(&member) && !is_left_out(&member) {
                shortlist.push(member);
            }
        }
        Self { criterion: *criterion, all, shortlist }
    }
}

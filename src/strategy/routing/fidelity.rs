//! Which requests go to the coarse model.

use crate::history::Snapshot;
use crate::numeric::vector::squared_distance;
use crate::problem::ColumnIndex;
use crate::strategy::acquisition::infill::is_new;
use crate::strategy::interface::Query;
use crate::surrogate::Fit;

/// One part in this many of the budget is spent on the coarse model before it is known to be of use.
/// That is all that a useless one costs: a fifth more.
const TRIAL_PARTS: usize = 6;
const FIRST_PER_INPUT: usize = 15;
/// A generous budget is seldom spent, so the trial costs no more than this many calls per input.
const TRIAL_PER_INPUT: usize = 2;
/// It gets one part in this many at most, and this many samples, whose cost in time grows as their cube.
const LEAST_PARTS: usize = 2;
const MOST_PER_INPUT: usize = 50;
const MOST_SAMPLES: usize = 500;
/// A coarse call must teach this many times what it costs, since it checks nothing.
const HANDICAP: f64 = 3.0;
/// The fine calls that are left however much a coarse one would teach.
const RESERVE: usize = 3;

/// Those that cost no more than so many fine calls. A part of one would be lost, so they are whole.
fn most_requests(snapshot: Snapshot, calls: usize, per_input: usize) -> usize {
    let cost = snapshot.options.coarse_cost;
    let affordable = if cost > 0.0 { (calls as f64 / cost) as usize } else { 0 };
    affordable.min(per_input * snapshot.space.freedoms()).min(MOST_SAMPLES)
}

/// The coarse points of the initial design; none if they would be too few for a model.
pub fn first_count(snapshot: Snapshot) -> usize {
    let calls =
        (snapshot.whole_budget / TRIAL_PARTS).min(TRIAL_PER_INPUT * snapshot.space.freedoms());
    let count = most_requests(snapshot, calls, FIRST_PER_INPUT);
    let count = count.min(snapshot.space.all_points().map_or(usize::MAX, <[_]>::len));
    if count > 2 * snapshot.space.freedoms() { count } else { 0 }
}

/// Whether one more leaves the budget for the fine requests so far, and a few more.
pub fn can_afford(Snapshot { options, history, whole_budget, .. }: Snapshot) -> bool {
    options.fine_budget(whole_budget, history.coarse_requests + 1) >= history.spent(0) + RESERVE
}

/// The query for the coarse model instead, if that teaches more of the response for its cost.
pub fn cheapest(snapshot: Snapshot, fit: &Fit, query: Query, response: Option<usize>) -> Query {
    let (history, point) = (snapshot.history, &query.point);
    if history.coarse_requests
        >= most_requests(snapshot, snapshot.whole_budget / LEAST_PARTS, MOST_PER_INPUT)
        || !can_afford(snapshot)
    {
        return query;
    }
    let taken: Vec<&[f64]> = history
        .coarse
        .iter()
        .map(|sample| &sample.point[..])
        .chain(history.pending_as(true))
        .collect();
    let distance = |own: &[f64]| squared_distance(own, point);
    let nearest =
        history.coarse.iter().min_by(|a, b| distance(&a.point).total_cmp(&distance(&b.point)));
    let data = &fit.training[0].data;
    let own = response.filter(|&r| r < data.values.len() && !data.requirements(r).is_formula);
    let share = |r: usize| fit.coarse_share(ColumnIndex(r), point);
    let share = own.map_or_else(
        || fit.enhancements().map(|(column, _)| share(column.0)).fold(0.0, f64::max),
        share,
    );
    let cost = snapshot.options.coarse_cost;
    let is_coarse = share > (HANDICAP * cost).min(0.5 + 0.5 * cost)
        && nearest.is_some_and(|sample| sample.responses.is_some())
        && is_new(point, &taken);
    Query { is_coarse, ..query }
}

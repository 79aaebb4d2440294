//! Each array of the answer along its members: the least and the most that they take, beside their limits.

use super::chart::Chart;
use super::markup::{charts, section};
use super::overview::Answer;
use super::words::headed;
use crate::numeric::random::Random;
use crate::problem::{Array, Definition, Goal, Members, Range};
use crate::robust::{Judge, Verdict};

const MOST_ARRAYS: usize = 8;
/// Where the scenarios have no bounds, the envelope is of this many units.
const UNITS: usize = 400;
/// Of a longer array, neighbours are drawn as one.
const MOST_POINTS: usize = 400;
/// The characters of the labels along the bottom, all together.
const LABEL_ROOM: usize = 52;
const MOST_LABELS: usize = 6;
/// A limit that is farther from the envelope than this many of its heights is left out.
const LIMIT_REACH: f64 = 3.0;

pub struct Envelope {
    members: Members,
    /// The least and the most of each.
    ranges: Vec<(f64, f64)>,
}

fn hull(ranges: impl IntoIterator<Item = (f64, f64)>) -> (f64, f64) {
    ranges
        .into_iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), |all, own| (all.0.min(own.0), all.1.max(own.1)))
}

/// The arrays that are nearest to their limits come first.
pub fn envelopes(judge: Judge, verdict: &Verdict, random: &mut Random) -> Vec<Envelope> {
    let (definition, distribution) =
        (judge.snapshot.definition, &judge.snapshot.space.distribution);
    let mut arrays = Vec::from_iter(definition.arrays.iter().filter(|own| own.members.count() > 1));
    if arrays.is_empty() {
        return Vec::new();
    }
    let loss = |own: &Array| {
        verdict.governing(own.members.columns()).map_or(f64::MIN, |own| own.loss_bound)
    };
    arrays.sort_by(|a, b| loss(b).total_cmp(&loss(a)));
    arrays.truncate(MOST_ARRAYS);
    let ranges = if distribution.is_unbounded() {
        let mut scenarios = distribution.draw(UNITS, 1.0, &verdict.design, random);
        scenarios.extend(verdict.findings.iter().map(|own| own.scenario.clone()));
        let groups = judge.fitted.fit.groups.iter().map(|own| Vec::from_iter(own.clone()));
        let values =
            groups.flat_map(|own| judge.model().values_in(&own, &verdict.design, &scenarios));
        values.map(|own| hull(own.into_iter().map(|value| (value, value)))).collect()
    } else {
        judge.ranges(&verdict.design, random)
    };
    arrays
        .into_iter()
        .map(|own| Envelope {
            members: own.members,
            ranges: ranges[own.members.columns()].to_vec(),
        })
        .collect()
}

/// As many of the members' labels as fit, evenly spread; their numbers if they have none.
fn labels(names: &[String], count: usize) -> Vec<(f64, String)> {
    let longest = names.iter().map(|own| own.chars().count()).max().unwrap_or(5);
    let shown = (LABEL_ROOM / (longest + 4)).clamp(2, MOST_LABELS).min(count);
    let label = |k: usize| {
        let member = (k * (count - 1) + (shown - 1) / 2) / (shown - 1);
        let name = names
            .get(member)
            .map_or((member + 1).to_string(), |own| own.chars().take(LABEL_ROOM / 2).collect());
        ((member + 1) as f64, name)
    };
    (0..shown).map(label).collect()
}

impl Envelope {
    pub fn chart(&self, definition: &Definition, answer: &Answer) -> Chart {
        let (name, count) =
            (definition.declared_name(self.members.first().column()), self.ranges.len());
        let limits =
            Vec::from_iter(self.members.iter().map(
                |member| match definition.responses[member].goal {
                    Goal::Constraint(Range { lower, upper }) => [lower, upper],
                    Goal::Objective(_) => [f64::NAN; 2],
                },
            ));
        let (least, most) = hull(self.ranges.iter().copied());
        let reach = LIMIT_REACH * (most - least).max(0.1 * most.abs());
        let is_drawn = |limit: &f64| (least - reach..=most + reach).contains(limit);
        let heights = limits.iter().flatten().copied().filter(is_drawn).chain([least, most]);
        let mut chart = Chart::new([1.0, count as f64], heights)
            .with_labels(labels(definition.member_labels(name), count));

        let step = count.div_ceil(MOST_POINTS);
        let point = |(k, own): (usize, &[(f64, f64)])| {
            ((k * step) as f64 + 0.5 * (own.len() + 1) as f64, hull(own.iter().copied()))
        };
        let points = Vec::from_iter(self.ranges.chunks(step).enumerate().map(point));
        let (lows, highs) =
            (points.iter().map(|own| (own.0, own.1.0)), points.iter().map(|own| (own.0, own.1.1)));
        chart.trace("envelope", highs.chain(lows.rev()));
        for side in 0..2 {
            let own = Vec::from_iter(limits.iter().map(|own| own[side]).zip(1..));
            for run in own
                .chunk_by(|a, b| is_drawn(&a.0) == is_drawn(&b.0))
                .filter(|run| is_drawn(&run[0].0))
            {
                let level = |same: &[(f64, i32)]| {
                    [
                        (f64::from(same[0].1) - 0.5, same[0].0),
                        (f64::from(same[same.len() - 1].1) + 0.5, same[0].0),
                    ]
                };
                chart.trace("limit", run.chunk_by(|a, b| a.0 == b.0).flat_map(level));
            }
        }
        for line in &answer.lines {
            if let Some(member) = self.members.member_at(line.response.column()) {
                chart.dot(3.5, (member.number() as f64, line.estimate.value));
            }
        }
        chart.titled(&headed(definition, name), &format!("{count} members"))
    }
}

pub fn markup(definition: &Definition, answer: &Answer, envelopes: &[Envelope]) -> String {
    let over = if definition.unbounded().is_some() {
        format!("in {UNITS} units drawn from the distributions, and in the likeliest failures")
    } else {
        "over all tolerances and conditions".into()
    };
    let figures = charts(envelopes.iter().map(|own| own.chart(definition, answer)));
    section(
        "Along each array",
        &format!(
            "Blue: the least and the most that each member takes {over}, by the model. Red: its limits, where they are near. The dot is the member that governs."
        ),
        &if figures.is_empty() { figures } else { format!("<div class=\"wide\">{figures}</div>") },
    )
}

//! Design points: the scenarios at a distance `beta` in normal scores where a loss peaks. They are those
//! of the inverse first-order reliability method (Tu, Choi and Park 1999), found for every part and
//! every peak, with the intervals at their worst.

use super::losses::DesignLosses;
use crate::numeric::ascent::Ascent;
use crate::numeric::box_and_balls::BoxAndBalls;
use crate::numeric::random::Random;
use crate::numeric::vector::{position_of_largest, squared_distance};
use crate::problem::Quadrature;

/// A mode that lies this many scores farther out than the nearest has under a thousandth of its probability.
pub const IDLE_DISTANCE: f64 = 3.0;
/// A climb ends when it could gain less than this, in scores. Its point is then within about 0.1 of the peak.
const TOLERANCE: f64 = 2e-3;
/// Starts that are nearer than this on the unit sphere would mostly climb the same peak.
const START_SPACING: f64 = 0.7;
/// Peaks that are nearer than this, in scores, are the same.
pub const PEAK_SPACING: f64 = 0.5;
const LEAST_SLOPE: f64 = 1e-9;
/// At the origin there would be no direction.
const LEAST_RADIUS: f64 = 0.3;
/// A tuned unit's loss is flat until a setting reaches its bound, and at `beta` itself it hardly shows the way to
/// failure. So its design points are sought this many scores farther out.
const TUNED_LEAD: f64 = 0.7;

#[derive(Clone)]
pub struct DesignPoint {
    pub part: usize,
    pub member: usize,
    /// Its scores over the `radius`; for an interval, the coordinate itself.
    pub position: Vec<f64>,
    pub radius: f64,
    pub loss: f64,
    /// The rise of the loss for each score, on the way from the origin.
    pub slope: f64,
    /// How many scores farther out the loss reaches that of the worst design point.
    pub distance: f64,
}

/// A member that may have a design point, as far as its losses at the starts tell.
struct Prospect {
    part: usize,
    member: usize,
    losses: Vec<f64>,
    slope: f64,
    peak: f64,
    /// The starts and the ends of its climbs.
    visited: Vec<Vec<f64>>,
}

impl DesignLosses<'_, '_> {
    /// The radius of the design points for a reliability index.
    pub fn radius_for(&self, beta: f64) -> f64 {
        if self.space.tunings.is_empty() { beta } else { beta + TUNED_LEAD }
    }

    pub fn scores(&self, position: &[f64], radius: f64) -> Vec<f64> {
        let mut scores = Vec::from_iter(position.iter().map(|x| radius * x));
        self.space.distribution.intervals.iter().for_each(|&k| scores[k] = 0.0);
        scores
    }

    pub fn scenario_at(&self, position: &[f64], radius: f64) -> Vec<f64> {
        let distribution = &self.space.distribution;
        let mut scenario = distribution.scenario_of(&self.scores(position, radius), self.design);
        distribution.intervals.iter().for_each(|&k| scenario[k] = position[k]);
        scenario
    }

    /// The unit ball of scores, and the box of the intervals.
    fn positions(&self) -> BoxAndBalls {
        let (dimension, intervals) =
            (self.space.distribution.score_count(), &self.space.distribution.intervals);
        let grids = self.space.scenarios.grids.iter().filter(|(k, _)| intervals.contains(k));
        let ball = (0..dimension).filter(|k| !intervals.contains(k)).collect();
        BoxAndBalls { dimension, balls: vec![ball], grids: grids.cloned().collect() }
    }

    /// The peak that a design point leads to at this design and its radius. Its distance stays as it was.
    pub fn climbed(&mut self, mut point: DesignPoint) -> DesignPoint {
        let DesignPoint { part, member, radius, slope, .. } = point;
        let (set, term, space) = (self.positions(), self.term(part, member), self.space);
        let mut loss = |position: &[f64], gradient: &mut [f64]| {
            let (scenario, scores) =
                (self.scenario_at(position, radius), self.scores(position, radius));
            gradient.fill(0.0);
            let loss =
                self.predictor.with_scenario_gradient(&term, self.design, &scenario, gradient);
            space.distribution.pull_back(&scores, self.design, gradient);
            set.balls[0].iter().for_each(|&k| gradient[k] *= radius);
            loss
        };
        // The peak of a linear loss lies along its gradient, which saves most of a climb.
        let (mut gradient, mut along) = (point.position.clone(), point.position.clone());
        let first = loss(&point.position, &mut gradient);
        let length = set.balls[0].iter().map(|&k| gradient[k].powi(2)).sum::<f64>().sqrt();
        set.balls[0].iter().for_each(|&k| along[k] = gradient[k] / length);
        if length.is_normal() && loss(&along, &mut gradient) > first {
            point.position = along;
        }
        Ascent::new(set.dimension).climb(&set, &mut point.position, TOLERANCE * slope, loss);
        let ends = [radius, 0.0].map(|radius| self.scenario_at(&point.position, radius));
        let losses = self.of_members(part, &[member], &ends);
        DesignPoint {
            loss: losses[0],
            slope: ((losses[0] - losses[1]) / radius).max(LEAST_SLOPE),
            ..point
        }
    }

    /// Evenly spread positions on the sphere, each with random values of the intervals.
    fn starts(&self) -> Vec<Vec<f64>> {
        let (set, mut random) = (self.positions(), Random::new(0, 0));
        let power = (8 + 4 * set.dimension).ilog2()
            + if self.quadrature == Quadrature::Fine { 3 } else { 1 };
        let start = |scores: &Vec<f64>| {
            let mut position = scores.clone();
            if set.balls[0].len() < set.dimension {
                set.sample(&mut random, &mut position);
            }
            let length = set.balls[0].iter().map(|&k| scores[k].powi(2)).sum::<f64>().sqrt();
            set.balls[0].iter().for_each(|&k| position[k] = scores[k] / length);
            position
        };
        self.space.distribution.cloud(power as usize).iter().map(start).collect()
    }

    /// Every member that could fail about as soon as any, the likeliest first, and the first of each part.
    fn prospects(&mut self, starts: &[Vec<f64>], radius: f64) -> Vec<Prospect> {
        let scenarios = Vec::from_iter(starts.iter().map(|start| self.scenario_at(start, radius)));
        let (mut prospects, mut top, count) = (Vec::new(), f64::MIN, starts.len() as f64);
        for part in 0..self.parts.len() {
            let all = self.of_part(part, &scenarios);
            for (&member, losses) in self.parts[part].members.iter().zip(all.chunks(starts.len())) {
                let mean = losses.iter().sum::<f64>() / count;
                let variance = losses.iter().map(|loss| (loss - mean).powi(2)).sum::<f64>() / count;
                let largest = losses.iter().copied().fold(f64::MIN, f64::max);
                // On a sphere of `q` dimensions, a linear loss peaks `sqrt(q)` standard deviations up.
                let peak = largest.max(mean + (starts[0].len() as f64 * variance).sqrt());
                let slope = ((peak - mean) / radius).max(LEAST_SLOPE);
                top = top.max(largest);
                prospects.push(Prospect {
                    part,
                    member,
                    losses: losses.to_vec(),
                    slope,
                    peak,
                    visited: Vec::new(),
                });
            }
        }
        let distance = |own: &Prospect| (top - own.peak) / own.slope;
        prospects.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        let mut is_met = vec![false; self.parts.len()];
        prospects.retain(|own| {
            !std::mem::replace(&mut is_met[own.part], true) || distance(own) < IDLE_DISTANCE
        });
        prospects
    }

    /// The design points at a reliability index, the nearest to failing first. Each part has one at least.
    pub fn design_points(&mut self, beta: f64) -> Vec<DesignPoint> {
        let (rounds, mut spare_climbs) =
            if self.quadrature == Quadrature::Fine { (6, 40) } else { (3, 8) };
        let (starts, radius) = (self.starts(), self.radius_for(beta.max(LEAST_RADIUS)));
        let (mut prospects, mut points) =
            (self.prospects(&starts, radius), Vec::<DesignPoint>::new());
        for round in 0..rounds {
            // Neighbouring members of an array are worst at the same start, and have one design point.
            let mut used: Vec<(usize, usize)> = Vec::new();
            for Prospect { part, member, losses, slope, peak, visited } in &mut prospects {
                let is_first = points.iter().all(|own| own.part != *part);
                let top = points.iter().map(|own| own.loss).fold(f64::MIN, f64::max);
                if !is_first
                    && (spare_climbs == 0 || (round > 0 && top - *peak > IDLE_DISTANCE * *slope))
                {
                    continue;
                }
                let is_apart = |start: &Vec<f64>| {
                    visited.iter().all(|own| squared_distance(own, start) > START_SPACING.powi(2))
                };
                let open = losses
                    .iter()
                    .zip(&starts)
                    .map(|(&loss, start)| if is_apart(start) { loss } else { f64::MIN });
                let best = position_of_largest(open);
                if !is_apart(&starts[best]) || used.contains(&(*part, best)) {
                    continue;
                }
                used.push((*part, best));
                spare_climbs -= usize::from(!is_first);
                let (part, member, position) = (*part, *member, starts[best].clone());
                let point = self.climbed(DesignPoint {
                    part,
                    member,
                    position,
                    radius,
                    loss: 0.0,
                    slope: *slope,
                    distance: 0.0,
                });
                visited.extend([starts[best].clone(), point.position.clone()]);
                points.push(point);
            }
        }
        ranked(points)
    }
}

/// The points with their distances, the least first, and without those that a part has twice.
fn ranked(mut points: Vec<DesignPoint>) -> Vec<DesignPoint> {
    set_distances(&mut points);
    points.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    let mut distinct: Vec<DesignPoint> = Vec::new();
    for point in points {
        if distinct
            .iter()
            .all(|own| own.part != point.part || own.separation(&point) > PEAK_SPACING)
        {
            distinct.push(point);
        }
    }
    distinct
}

pub fn set_distances(points: &mut [DesignPoint]) {
    let top = points.iter().map(|own| own.loss).fold(f64::MIN, f64::max);
    points.iter_mut().for_each(|own| own.distance = (top - own.loss) / own.slope);
}

impl DesignPoint {
    /// In scores.
    pub fn separation(&self, other: &Self) -> f64 {
        self.radius * squared_distance(&self.position, &other.position).sqrt()
    }
}

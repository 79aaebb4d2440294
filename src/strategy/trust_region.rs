//! The trust region: a box of designs to which the search keeps while the whole box does not pay.
//!
//! It follows TuRBO and SCBO (Eriksson et al. 2019, 2021). One simulation gives no robust value, so
//! a step is judged on the model that has its result.

use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::numeric::vector::separation;
use crate::problem::{Measure, Space};
use crate::robust::{Criterion, Finding, Judge, Merit, Scorer};
use crate::surrogate::{Markers, VarianceKind};
use serde::{Deserialize, Serialize};

/// The global search gives way once `MISSES` of its last `WINDOW` results were wasted. Every other
/// one explores, and may well be.
const WINDOW: usize = 8;
const MISSES: usize = 6;
/// A result that breaks a limit by this much, in model units, says little of where that limit lies.
const FAR_VIOLATION: f64 = 0.3;
/// The first radius is half the distance to the nearest failure, within these bounds.
const FIRST_RADIUS: (f64, f64) = (0.02, 0.1);
/// Below the first radius the region has converged. Above the second it would be the whole box.
const RADIUS_BOUNDS: (f64, f64) = (0.005, 0.4);
/// After a step to a better design, `radius = max(radius, GROWTH * step)`.
const GROWTH: f64 = 1.5;
/// The radius after a long step that gained nothing, as a share of the one before. It is near 1
/// because the model learns from that step, and does not take it again.
const SHRINKAGE: f64 = 0.87;
/// With `d` variables, more than these, a model needs more steps to learn, so the radius shrinks by
/// `SHRINKAGE^(FEW_VARIABLES / d)`.
const FEW_VARIABLES: usize = 16;
/// A step under this share of the radius was not cut short by it, and says nothing of it.
const LONG_STEP: f64 = 0.5;
/// No side is more than this many times the average, or less than the average divided by it.
const LARGEST_ASPECT: f64 = 2.0;
/// The standard errors by which a centre should keep its limits.
const CENTRE_SDS: f64 = 0.5;

/// A request of the search whose result has not been judged.
#[derive(Clone, Serialize, Deserialize)]
struct Trial {
    ticket: i32,
    design: Vec<f64>,
    point: Vec<f64>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Extent {
    centre: Vec<f64>,
    /// The half-width along a variable of average length scale, as a share of its range.
    radius: f64,
    /// Each variable's half-width, in radii.
    shape: Vec<f64>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct TrustRegion {
    /// `None` while the search is global.
    extent: Option<Extent>,
    /// The centre of the last region, which the next may have again.
    last_centre: Option<Vec<f64>>,
    /// Whether each of the last results of the global search was wasted, the newest first. `None`
    /// until the initial design has been judged.
    misses: Option<Vec<bool>>,
    trials: Vec<Trial>,
}

/// The losses that the model has at one point.
fn merit_at(judge: Judge, point: &[f64]) -> Merit {
    let (space, mut scorer) = (judge.snapshot.space, Scorer::new(judge.model()));
    let (design, mut merit) = (space.split(point).0, Merit::BEST);
    let scenario = space.nearest_scenario(&design, point);
    for &criterion in &judge.fitted.criteria {
        let alone = Criterion { measure: Measure::Worst, ..criterion };
        merit.include(alone, scorer.loss(alone, &design, &scenario, VarianceKind::Ignored).mean);
    }
    merit
}

/// The robust losses of a design that has been simulated. Where the simulator fails is left out: so
/// near a sample, that guess changes from fit to fit more than the design's own values do.
fn merit_of(judge: Judge, design: &[f64], random: &Random) -> Merit {
    let (mut merit, mut scorer) = (Merit::BEST, Scorer::new(judge.model()));
    let findings = judge.screen(design, &mut random.clone()).findings;
    for Finding { criterion, scenario, loss, .. } in findings {
        let sd = scorer.loss(criterion, design, &scenario, VarianceKind::Reducible).sd;
        if !criterion.is_hidden {
            merit.include(criterion, loss + f64::from(criterion.is_constraint) * CENTRE_SDS * sd);
        }
    }
    merit
}

/// Many variables meet many limits, and nearly every step breaks one a little. That is then a cost, which
/// the next step mends.
fn is_progress(new: Merit, old: Merit, variables: usize) -> bool {
    if variables > FEW_VARIABLES {
        new.penalised() < old.penalised()
    } else {
        new.compare(&old).is_lt()
    }
}

fn is_far_from_feasible(judge: Judge, point: &[f64]) -> bool {
    merit_at(judge, point).violation > FAR_VIOLATION
}

/// Whether most of the initial design was wasted. Designs that break their limits are usual at that
/// stage, and count only if there is a start to search from instead.
fn was_wasted(judge: Judge) -> bool {
    let Judge { snapshot: Snapshot { history, space, .. }, fitted, .. } = judge;
    let failures: usize = fitted.fit.training.iter().map(|own| own.failures.len()).sum();
    let successes = fitted.fit.simulations.iter().filter(|run| run.responses.is_some());
    let far =
        successes.filter(|run| space.start.is_some() && is_far_from_feasible(judge, &run.point));
    2 * (failures + far.count()) > history.samples.len()
}

impl Extent {
    /// The half-widths follow the model's length scales, with a geometric mean of about 1.
    fn reshape(&mut self, judge: Judge) {
        let rates = judge.fitted.fit.log_rates().map(|own| judge.snapshot.space.of_designs(&own));
        let rates = rates.unwrap_or_else(|| vec![Some(0.0); self.centre.len()]);
        let known = || rates.iter().flatten();
        let (average, most) = (known().sum::<f64>() / known().count() as f64, LARGEST_ASPECT);
        // The model has no error in an auxiliary variable.
        let side = |rate: &Option<f64>| {
            rate.map_or(most, |rate| (average - rate).exp().clamp(1.0 / most, most))
        };
        self.shape = rates.iter().map(side).collect();
    }

    /// Moves to a design that was better than the centre, and resizes the box.
    fn step(&mut self, design: Vec<f64>, is_better: bool) {
        let offsets = design.iter().zip(&self.centre).zip(&self.shape);
        let longest =
            offsets.map(|((x, centre), side)| (x - centre).abs() / side).fold(0.0, f64::max);
        // An open request may be from a larger box.
        let step = longest.min(self.radius);
        if is_better {
            (self.centre, self.radius) =
                (design, self.radius.max(GROWTH * step).min(RADIUS_BOUNDS.1));
        } else if step > LONG_STEP * self.radius {
            self.radius *= SHRINKAGE.powf((FEW_VARIABLES as f64 / design.len() as f64).min(1.0));
        }
    }
}

impl TrustRegion {
    pub fn is_active(&self) -> bool {
        self.extent.is_some()
    }

    /// The space that the search keeps to; `None` if that is the whole one.
    pub fn confined(&self, space: &Space) -> Option<Space> {
        let Extent { centre, radius, shape } = self.extent.as_ref()?;
        let half_widths = Vec::from_iter(shape.iter().map(|side| side * radius));
        Some(space.with_designs(space.designs.about(centre, &half_widths)))
    }

    /// Notes a request of the search, at a design.
    pub fn note(&mut self, ticket: i32, design: Vec<f64>, point: Vec<f64>) {
        self.trials.push(Trial { ticket, design, point });
    }

    /// Gives way to the global search, which starts with a clean record.
    pub fn release(&mut self) {
        self.last_centre = self.extent.take().map(|extent| extent.centre);
        self.misses = Some(Vec::new());
    }

    /// Takes in the results that have come. In the closing a region is kept however small it is.
    pub fn update(
        &mut self,
        judge: Judge,
        incumbent: Option<&[f64]>,
        is_closing: bool,
        random: &Random,
    ) {
        let snapshot @ Snapshot { history, .. } = judge.snapshot;
        let misses = self.misses.get_or_insert_with(|| vec![was_wasted(judge); MISSES]);
        let is_done =
            |trial: &mut Trial| history.open.iter().all(|open| open.ticket != trial.ticket);
        for Trial { ticket, design, point } in self.trials.extract_if(.., is_done) {
            let Some(sample) = history.samples.iter().rfind(|own| own.ticket == ticket) else {
                continue;
            };
            let has_failed = Markers::new(snapshot, sample.component).is_failure(snapshot, sample);
            if let Some(extent) = &mut self.extent {
                let merit = |design: &[f64]| merit_of(judge, design, random);
                let is_better =
                    !has_failed && is_progress(merit(&design), merit(&extent.centre), design.len());
                extent.step(design, is_better);
            } else {
                let is_surprise = judge.fitted.forecasts.is_surprised;
                misses.insert(0, has_failed || is_surprise || is_far_from_feasible(judge, &point));
                misses.truncate(WINDOW);
            }
        }
        let is_wasteful = misses.iter().filter(|&&is_miss| is_miss).count() >= MISSES;
        match &mut self.extent {
            Some(extent) if is_closing => extent.radius = extent.radius.max(RADIUS_BOUNDS.0),
            Some(extent) if extent.radius < RADIUS_BOUNDS.0 => self.release(),
            None if is_wasteful => self.extent = self.first_extent(judge, incumbent, random),
            _ => {}
        }
        self.extent.iter_mut().for_each(|extent| extent.reshape(judge));
    }

    /// The first region is about the incumbent or the start, which keep farther from failures than a
    /// lucky sample does. Otherwise the best sample and the last centre compete with them.
    fn first_extent(
        &self,
        judge: Judge,
        incumbent: Option<&[f64]>,
        random: &Random,
    ) -> Option<Extent> {
        let (space, runs) = (judge.snapshot.space, &judge.fitted.fit.simulations);
        let is_sound = |own: &&[f64]| !judge.screen(own, &mut random.clone()).is_refuted;
        let known = incumbent.or(space.start.as_deref()).filter(is_sound).map(<[f64]>::to_vec);
        let successes = runs.iter().filter(|run| run.responses.is_some());
        let rated = successes.map(|run| (merit_at(judge, &run.point), space.split(&run.point).0));
        let sampled = rated.min_by(|a, b| a.0.compare(&b.0)).map(|(_, mut design)| {
            space.designs.project(&mut design);
            design
        });
        let sampled = sampled.filter(|_| known.is_none() || self.last_centre.is_some());
        let rivals = [known, sampled, self.last_centre.clone()].into_iter().flatten();
        let rated = rivals.map(|design| (merit_of(judge, &design, random), design));
        let centre = rated.min_by(|a, b| a.0.compare(&b.0)).filter(|own| !own.1.is_empty())?.1;
        let failures = runs.iter().filter(|run| run.responses.is_none());
        let room =
            failures.map(|run| separation(&space.split(&run.point).0, &centre)).fold(1.0, f64::min);
        Some(Extent {
            centre,
            radius: (0.5 * room).clamp(FIRST_RADIUS.0, FIRST_RADIUS.1),
            shape: Vec::new(),
        })
    }
}

#[test]
fn the_box_grows_with_long_steps_that_gain_and_shrinks_with_long_ones_that_do_not() {
    let after = |design: [f64; 2], is_better: bool| {
        let mut extent = Extent { centre: vec![0.5; 2], radius: 0.125, shape: vec![2.0, 0.5] };
        extent.step(design.into(), is_better);
        (extent.centre == design, extent.radius)
    };
    assert_eq!(after([0.75, 0.5], true), (true, GROWTH * 0.125));
    assert_eq!(after([0.5625, 0.5], true), (true, 0.125));
    assert_eq!(after([0.5, 0.5625], false), (false, SHRINKAGE * 0.125));
    assert_eq!(after([0.5625, 0.5], false), (false, 0.125));
}

//! The unit box, cut by half-spaces and by smooth functions. Some coordinates may have a grid.

use super::grid::Grids;
use std::sync::Arc;

use super::quadratic_program::QuadraticProgram;
use super::random::Random;
use super::scale::Scale;
use super::vector::{dot, norm};

/// `normal' x <= limit`.
#[derive(Clone, Debug)]
pub struct HalfSpace {
    pub normal: Vec<f64>,
    pub limit: f64,
}

/// A function that is at most zero inside. It writes its gradient. NaN is outside.
pub type Curve = Arc<dyn Fn(&[f64], &mut [f64]) -> f64 + Send + Sync>;

/// The lowest and the highest value of each coordinate.
pub type Bounds = Vec<(f64, f64)>;

#[derive(Clone)]
pub struct Region {
    pub dimension: usize,
    pub cuts: Vec<HalfSpace>,
    pub grids: Grids,
    pub bounds: Bounds,
    /// What a point may be outside a cut by: one on a grid can lie exactly on it.
    slack: f64,
    curves: Vec<Curve>,
    /// A point inside the curves, to fall back on.
    pub inside: Option<Vec<f64>>,
    /// The scale of each coordinate where it is a guess, and otherwise the linear one.
    pub guessed_scales: Vec<Scale>,
}

/// Share of random coordinates put on a bound, where many optima lie.
const SHARE_ON_BOUNDS: f64 = 0.2;
/// The share of a coordinate's draws that are spread as if its guessed scale were linear.
pub const LINEAR_SHARE: f64 = 0.3;
/// How far inside a curve a projection aims, so that rounding leaves it inside.
pub const CURVE_MARGIN: f64 = 1e-10;
/// Newton steps of a projection on curves; near them, three or four are enough.
const MOST_STEPS: usize = 40;
/// Random starts from which a first point inside is looked for.
const MOST_STARTS: usize = 300;
const MOST_GRID_STARTS: usize = 20;
/// Branches in the search for a point of the grids: for the first one, and for any later.
const FIRST_BRANCHES: usize = 4000;
const USUAL_BRANCHES: usize = 60;

impl Region {
    pub fn new(dimension: usize, cuts: Vec<HalfSpace>) -> Self {
        Self {
            dimension,
            cuts,
            grids: Vec::new(),
            bounds: vec![(0.0, 1.0); dimension],
            slack: 0.0,
            curves: Vec::new(),
            inside: None,
            guessed_scales: vec![Scale::LINEAR; dimension],
        }
    }

    /// The region on these grids, and within these curves too; `None` if no point of it is found.
    pub fn within(mut self, grids: Grids, curves: Vec<Curve>) -> Option<Self> {
        const ROUNDING: f64 = 1e-12;
        let (slack, starts) =
            if grids.is_empty() { (0.0, MOST_STARTS) } else { (ROUNDING, MOST_GRID_STARTS) };
        (self.grids, self.curves, self.slack) = (grids, curves, slack);
        let (mut random, centre) = (Random::new(0, 0), vec![0.5; self.dimension]);
        let draws = (0..starts).map(|_| self.draw(&mut random));
        let tries = if self.is_polytope() { 1 } else { starts };
        let inside = [centre.clone()]
            .into_iter()
            .chain(draws)
            .take(tries)
            .find_map(|mut point| self.project(&mut point).then_some(point));
        let inside = inside.or_else(|| {
            (!self.grids.is_empty()).then(|| self.rounded(&centre, FIRST_BRANCHES))?
        })?;
        Some(Self { inside: Some(inside), ..self })
    }

    /// The part within other bounds, with no grids and no known point.
    pub fn relaxed(&self, bounds: Bounds) -> Self {
        Self {
            grids: Vec::new(),
            bounds,
            cuts: self.cuts.clone(),
            curves: self.curves.clone(),
            inside: None,
            guessed_scales: Vec::new(),
            ..*self
        }
    }

    /// The part within these distances of a point inside. A stock size may move one level however
    /// near the others are held, and a label is free.
    pub fn about(&self, centre: &[f64], half_widths: &[f64]) -> Self {
        let span = |(x, half): (&f64, &f64)| ((x - half).max(0.0), (x + half).min(1.0));
        let mut bounds = Vec::from_iter(centre.iter().zip(half_widths).map(span));
        for (i, grid) in &self.grids {
            let snapped = (grid.snap(bounds[*i].0), grid.snap(bounds[*i].1));
            let widened = |(lower, upper): (f64, f64), x: f64| (lower.min(x), upper.max(x));
            bounds[*i] = grid.neighbours(centre[*i]).fold(snapped, widened);
        }
        let guessed_scales = vec![Scale::LINEAR; self.dimension];
        Self { bounds, inside: Some(centre.to_vec()), guessed_scales, ..self.clone() }
    }

    /// The longest side of the bounds.
    pub fn width(&self) -> f64 {
        self.bounds.iter().map(|(lower, upper)| upper - lower).fold(0.0, f64::max)
    }

    fn clamp(&self, point: &mut [f64]) {
        point
            .iter_mut()
            .zip(&self.bounds)
            .for_each(|(x, &(lower, upper))| *x = x.clamp(lower, upper));
    }

    pub fn is_polytope(&self) -> bool {
        self.curves.is_empty()
    }

    /// Whether the point is inside; as for the cuts, to within rounding.
    pub fn contains(&self, point: &[f64]) -> bool {
        const ROUNDING: f64 = 1e-6;
        point.len() == self.dimension
            && point
                .iter()
                .zip(&self.bounds)
                .all(|(x, &(lower, upper))| (lower..=upper).contains(x))
            && self.grids.iter().all(|(i, grid)| grid.value_at(point[*i]).is_some())
            && self.cuts.iter().all(|cut| dot(&cut.normal, point) <= cut.limit + ROUNDING)
            && self.satisfies_curves(point)
    }

    pub fn satisfies_curves(&self, point: &[f64]) -> bool {
        self.curves.iter().all(|curve| curve(point, &mut vec![0.0; self.dimension]) <= 0.0)
    }

    /// Whether a point of the box, and of its grids, is inside.
    pub fn admits(&self, point: &[f64]) -> bool {
        self.cuts.iter().all(|cut| dot(&cut.normal, point) <= cut.limit + self.slack)
            && self.satisfies_curves(point)
    }

    /// The half-spaces that stand for the curves near a point. Where it is outside one, they ask
    /// for this share of the way back.
    pub fn tangents(&self, point: &[f64], share: f64) -> impl Iterator<Item = HalfSpace> {
        self.curves.iter().filter_map(move |curve| {
            let mut normal = vec![0.0; self.dimension];
            let value = curve(point, &mut normal);
            let length = norm(&normal);
            normal.iter_mut().for_each(|slope| *slope /= length);
            let distance = value / length + CURVE_MARGIN;
            let limit = dot(&normal, point) - distance.min(share * distance);
            limit.is_finite().then_some(HalfSpace { normal, limit })
        })
    }

    /// Keeps a step from `point`, the program's first variables, inside and no longer than `radius`.
    /// The curves hold to first order.
    pub fn confine_step(&self, program: &mut QuadraticProgram, point: &[f64], radius: f64) {
        self.confine(program, point, radius, 0.0);
    }

    fn confine(&self, program: &mut QuadraticProgram, point: &[f64], radius: f64, share: f64) {
        debug_assert!(point.len() == self.dimension && radius > 0.0);
        for (i, (x, (lower, upper))) in point.iter().zip(&self.bounds).enumerate() {
            program.add_bounds(i, (lower - x).max(-radius), (upper - x).min(radius));
        }
        let tangents: Vec<HalfSpace> = self.tangents(point, share).collect();
        for cut in self.cuts.iter().chain(&tangents) {
            let row = program.add_row(cut.limit - dot(&cut.normal, point));
            row[..self.dimension].copy_from_slice(&cut.normal);
        }
    }

    /// The shortest step into the cuts, and a share of the way into the curves.
    fn step_inside(&self, point: &mut [f64], share: f64) -> bool {
        let mut program = QuadraticProgram::default();
        program.reset(self.dimension);
        program.hessian.iter_mut().step_by(self.dimension + 1).for_each(|h| *h = 1.0);
        self.confine(&mut program, point, 1.0, share);
        let found = program.solve();
        if found {
            take_step(point, &program.solution);
            self.clamp(point);
        }
        found
    }

    /// Moves the point to a near one inside, the nearest if there are no curves or grids. False if none is
    /// known.
    pub fn project(&self, point: &mut [f64]) -> bool {
        self.clamp(point);
        if !self.grids.is_empty() {
            let found = self.rounded(point, USUAL_BRANCHES).or_else(|| self.inside.clone());
            return found.inspect(|found| point.copy_from_slice(found)).is_some();
        }
        if self.admits(point) {
            return true;
        }
        for _ in 0..MOST_STEPS {
            // Far from a curve, its tangent may miss the box altogether.
            if ![1.0, 0.3, 0.05, 1e-3].into_iter().any(|share| self.step_inside(point, share)) {
                break;
            }
            if self.satisfies_curves(point) {
                debug_assert!(self.contains(point));
                return true;
            }
        }
        self.inside.as_ref().inspect(|inside| self.bisect(inside, point)).is_some()
    }

    /// Moves a point back along the line to one inside, until it is inside too.
    fn bisect(&self, inside: &[f64], point: &mut [f64]) {
        const HALVINGS: usize = 24;
        let mut outside = point.to_vec();
        point.copy_from_slice(inside);
        for _ in 0..HALVINGS {
            let middle: Vec<f64> = point.iter().zip(&outside).map(|(a, b)| 0.5 * (a + b)).collect();
            if self.admits(&middle) {
                point.copy_from_slice(&middle);
            } else {
                outside = middle;
            }
        }
    }

    /// The point a share of the way from one to another, kept inside. It has the nearer one's labels.
    pub fn between(&self, from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
        let mut point: Vec<f64> = from.iter().zip(to).map(|(a, b)| a + share * (b - a)).collect();
        for (i, _) in self.grids.iter().filter(|(_, grid)| !grid.is_ordered) {
            point[*i] = if share < 0.5 { from[*i] } else { to[*i] };
        }
        self.restore(&mut point);
        point
    }

    /// Brings back a point that a step along the tangents has taken outside a curve, or off a grid.
    pub fn restore(&self, point: &mut [f64]) {
        self.clamp(point);
        if !self.grids.is_empty() || !self.satisfies_curves(point) {
            self.project(point);
        }
    }

    fn draw(&self, random: &mut Random) -> Vec<f64> {
        let stretch = 0.5 / (1.0 - SHARE_ON_BOUNDS);
        let coordinate = |scale: &Scale| {
            let x = (0.5 + stretch * random.signed()).clamp(0.0, 1.0);
            let is_linear = scale.is_linear() || random.uniform() < LINEAR_SHARE;
            if is_linear { scale.position(x).min(1.0) } else { x }
        };
        let mut point: Vec<f64> = self.guessed_scales.iter().map(coordinate).collect();
        for (x, &(lower, upper)) in point.iter_mut().zip(&self.bounds) {
            *x = (lower + *x * (upper - lower)).min(upper);
        }
        for (i, grid) in &self.grids {
            point[*i] = if grid.is_ordered {
                grid.snap(point[*i])
            } else {
                grid.quantile(random.uniform())
            };
        }
        point
    }

    /// A random point inside, with some coordinates on their bounds.
    pub fn sample(&self, random: &mut Random) -> Vec<f64> {
        let mut point = self.draw(random);
        if self.admits(&point) {
            return point;
        }
        // Projection alone would pile the points up on the cuts.
        let mut other = self.draw(random);
        self.project(&mut point);
        self.project(&mut other);
        self.between(&point, &other, random.uniform().powi(2))
    }
}

/// Adds a step, landing exactly on any bound that it reaches to within rounding.
pub fn take_step(point: &mut [f64], step: &[f64]) {
    const ROUNDING: f64 = 1e-13;
    for (x, step) in point.iter_mut().zip(step) {
        *x = match *x + step {
            moved if moved < ROUNDING => 0.0,
            moved if moved > 1.0 - ROUNDING => 1.0,
            moved => moved,
        };
    }
}

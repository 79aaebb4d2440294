//! What stock sizes and choices make of the space.

use super::map::Space;
use crate::numeric::box_and_balls::signed;
use crate::numeric::grid::{Grid, numbered_point, point_count};

/// Up to this many points are listed. No study has the samples to exhaust more.
const MOST_LISTED: usize = 100_000;

impl Space {
    /// The coordinates of a point that are choices, and the number of labels of each.
    pub fn choices(&self) -> impl Iterator<Item = (usize, usize)> {
        let axes = self.axes.iter().enumerate().filter(|(_, axis)| axis.is_choice());
        axes.map(|(k, axis)| (k, self.input_variables[axis.input].labels().len()))
    }

    /// The coordinates of a point, with each label beyond two of a choice counted as one more.
    pub fn freedoms(&self) -> usize {
        self.dimension() + self.choices().map(|(_, labels)| labels - 2).sum::<usize>()
    }

    /// For each coordinate of a point, its only values, if it has such.
    pub fn grids(&self) -> Vec<Option<Grid>> {
        self.axes.iter().map(|axis| axis.grid.clone()).collect()
    }

    /// Whether every coordinate of a point is on a grid, there is one, and none is a tuning.
    pub fn is_discrete(&self) -> bool {
        self.has_stock()
            && self.tunings.is_empty()
            && self.axes.iter().all(|axis| axis.grid.is_some())
    }

    /// Every point that an allowed design leads to, if they are few.
    pub fn all_points(&self) -> Option<&[Vec<f64>]> {
        let list = || {
            let designs = point_count(&self.designs.grids, self.designs.dimension)
                .filter(|_| self.is_discrete())?;
            let scenarios = self.scenarios.point_count()?;
            designs.checked_mul(scenarios).filter(|&count| count <= MOST_LISTED)?;
            let designs =
                (0..designs).map(|k| Vec::from_iter(numbered_point(&self.designs.grids, k)));
            let points_of = |design: Vec<f64>| {
                (0..scenarios).map(move |k| self.point(&design, &self.scenarios.numbered_point(k)))
            };
            Some(designs.filter(|design| self.designs.admits(design)).flat_map(points_of).collect())
        };
        self.all_points.get_or_init(list).as_deref()
    }

    /// The design, the scenario and the settings for a point of a Latin hypercube of `count`. Every label gets its share.
    pub fn drawn(&self, mut point: Vec<f64>, count: usize) -> [Vec<f64>; 3] {
        let middle = |x: f64| ((x * count as f64).floor() + 0.5) / count as f64;
        self.choices().for_each(|(k, _)| point[k] = middle(point[k]));
        self.spread(&mut point);
        let (mut design, mut scenario) = self.split(&point);
        let mut settings = point.split_off(self.first_tuning());
        for (setting, grid) in settings.iter_mut().zip(&self.tunings.grids) {
            grid.as_ref().inspect(|grid| *setting = grid.pick(*setting));
        }
        for (axis, &x) in self.axes.iter().zip(&point) {
            if let Some((i, grid)) =
                self.designs.grids.iter().find(|(i, _)| axis.design == Some(*i))
            {
                design[*i] = grid.pick(x);
            } else if let Some(grid) = &axis.grid {
                scenario[axis.deviations[0].source] = signed(grid.pick(x));
            }
        }
        [design, scenario, settings]
    }
}

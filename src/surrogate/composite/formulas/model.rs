//! The model of one formula, or of each member of an array that has one.

use crate::numeric::grid::Grid;
use crate::numeric::scale::Scale;
use crate::problem::{BoundFormula, Formula, Range, Space};
use crate::surrogate::interface::Surrogate;
use crate::surrogate::warp::{Units, Warp};
use std::sync::Arc;

/// A variable as a function of one coordinate of a point.
#[derive(Clone)]
pub struct Coordinate {
    pub axis: usize,
    range: Range,
    scale: Scale,
    grid: Option<Grid>,
}

impl Coordinate {
    /// A point that is not extended stands for middling auxiliary variables, as a sample does.
    fn of(&self, point: &[f64]) -> f64 {
        point.get(self.axis).copied().unwrap_or(0.5)
    }

    pub fn value(&self, point: &[f64]) -> f64 {
        let (x, grid) = (self.of(point), self.grid.as_ref());
        let in_stock =
            grid.and_then(|own| own.value_at(if own.is_ordered { x } else { own.snap(x) }));
        in_stock.unwrap_or_else(|| self.range.lower + self.scale.share(x) * self.range.width())
    }

    /// A choice has none.
    pub fn slope(&self, point: &[f64]) -> f64 {
        let is_choice = self.grid.as_ref().is_some_and(|grid| !grid.is_ordered);
        f64::from(!is_choice)
            * self.range.width()
            * self.scale.slope(self.scale.share(self.of(point)))
    }
}

/// Where an argument comes from.
#[derive(Clone)]
pub enum Source {
    Fixed(f64),
    Variable(Coordinate),
    /// The simulated value of this number; of an array, its first member.
    Simulated(usize),
}

#[derive(Clone)]
pub struct FormulaModel {
    pub(super) formula: Arc<Formula>,
    pub(super) sources: Vec<Source>,
    pub(super) simulated: Arc<dyn Surrogate>,
    /// The number of the group that each simulated value is modelled in.
    pub(super) groups: Arc<[usize]>,
    /// Of a point without auxiliary variables.
    pub(super) dimension: usize,
    pub(super) units: Units,
}

impl FormulaModel {
    /// A formula that has had these values. `output_of` turns one of so many `columns` into a response of the
    /// `simulated` model. A formula in auxiliary variables takes extended points.
    pub fn new(
        space: &Space,
        bound: &BoundFormula,
        (simulated, groups): (Arc<dyn Surrogate>, Arc<[usize]>),
        (columns, output_of): (usize, impl Fn(usize) -> usize),
        values: &[f64],
    ) -> Self {
        let (inputs, grids) = (space.input_ranges.len(), space.grids());
        let source = |&place: &usize| match place.checked_sub(inputs) {
            None => match space.varying().position(|input| input == place) {
                None => Source::Fixed(space.input_ranges[place].lower),
                Some(axis) => Source::Variable(Coordinate {
                    axis,
                    range: space.input_ranges[place],
                    scale: space.input_scales[place],
                    grid: grids[axis].clone(),
                }),
            },
            Some(column) if column < columns => Source::Simulated(output_of(column)),
            Some(column) => {
                let (own, axis) =
                    (&space.auxiliaries[column - columns], space.dimension() + column - columns);
                Source::Variable(Coordinate {
                    axis,
                    range: own.range,
                    scale: own.scale,
                    grid: own.grid.clone(),
                })
            }
        };
        Self {
            formula: bound.formula.clone(),
            sources: bound.places.iter().map(source).collect(),
            simulated,
            groups,
            dimension: space.dimension(),
            units: Units::new(Warp::None, 0.0, values),
        }
    }

    /// The simulated values that are arguments; of an array, the members.
    pub(super) fn outputs(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        self.sources.iter().zip(&self.formula.counts).filter_map(|(source, count)| match source {
            &Source::Simulated(first) => Some(first..first + count.unwrap_or(1)),
            _ => None,
        })
    }
}

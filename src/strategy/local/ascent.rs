//! One projected gradient ascent through the scenarios, a simulation at a time.

use super::neighbourhood::Neighbour;
use crate::numeric::vector::{add_scaled, dot, largest_magnitude};
use crate::problem::Space;
use serde::{Deserialize, Serialize};

/// The longest move of a coordinate before projection: far enough to land on any face.
const LONGEST: f64 = 30.0;

#[derive(Clone, Serialize, Deserialize)]
pub struct Ascent {
    pub criterion: usize,
    /// The scenario to simulate next.
    pub next: Option<Vec<f64>>,
    pub best: Option<Neighbour>,
    pub is_fresh: bool,
    /// The gradient in the scenario at `best`, and the multiple of it that is a step.
    slope: Vec<f64>,
    step: f64,
    steps_left: usize,
}

impl Ascent {
    pub fn new(criterion: usize, start: Vec<f64>, steps: usize, is_fresh: bool) -> Self {
        Self {
            criterion,
            next: Some(start),
            best: None,
            is_fresh,
            slope: Vec::new(),
            step: f64::INFINITY,
            steps_left: steps,
        }
    }

    /// Takes a result, and plans the next step if that promises more than `tolerance`.
    pub fn advance(&mut self, space: &Space, design: &[f64], found: Neighbour, tolerance: f64) {
        let mut slope = vec![0.0; found.scenario.len()];
        space.add_scenario_gradient(design, &found.scenario, &found.gradient, &mut slope);
        if let Some(best) = &self.best {
            // The step of Barzilai and Borwein, where the loss is concave along the last one.
            let moved: Vec<f64> =
                found.scenario.iter().zip(&best.scenario).map(|(a, b)| a - b).collect();
            let bend = dot(&self.slope, &moved) - dot(&slope, &moved);
            let spectral = if bend > 0.0 { dot(&moved, &moved) / bend } else { f64::INFINITY };
            let cautious = (0.3 * self.step)
                .min(0.5 * dot(&moved, &moved) / dot(&self.slope, &moved).max(f64::MIN_POSITIVE));
            self.step = if found.loss > best.loss { spectral } else { spectral.min(cautious) };
        }
        if self.best.as_ref().is_none_or(|best| found.loss > best.loss) {
            (self.best, self.slope) = (Some(found), slope);
        }
        let Some(best) = &mut self.best else { return };
        self.step = self.step.min(LONGEST / largest_magnitude(&self.slope).max(1e-100));
        let mut next = best.scenario.clone();
        add_scaled(&mut next, self.step, &self.slope);
        space.scenarios.project(&mut next);
        best.predicted_gain = (dot(&self.slope, &next) - dot(&self.slope, &best.scenario)).max(0.0);
        self.steps_left = self.steps_left.saturating_sub(1);
        self.next = (best.predicted_gain > tolerance && self.steps_left > 0).then_some(next);
    }
}

/// How much worse than a neighbour the loss is predicted to be after one step uphill.
pub fn predicted_gain(space: &Space, design: &[f64], neighbour: &Neighbour) -> f64 {
    let mut ascent = Ascent::new(neighbour.criterion, Vec::new(), 1, false);
    ascent.advance(space, design, neighbour.clone(), 0.0);
    ascent.best.map_or(0.0, |best| best.predicted_gain)
}

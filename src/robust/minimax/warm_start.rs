//! The optima that a search finds, and starts the next one from.

use super::merit::Merit;
use crate::numeric::vector::separation;
use serde::{Deserialize, Serialize};

/// This many designs and scenarios hold the rival basins and peaks of most problems, and are cheap
/// to try again.
const REMEMBERED_DESIGNS: usize = 8;
const REMEMBERED_SCENARIOS: usize = 24;

/// A local optimum.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub design: Vec<f64>,
    pub merit: Merit,
    /// For each criterion, how much the objective would gain from a unit less of its loss.
    pub multipliers: Vec<f64>,
    /// The scenarios that were met on the way, those that shape the optimum first.
    pub scenarios: Vec<Vec<f64>>,
}

/// Earlier optima and their worst scenarios, the newest first, where later searches start.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct WarmStart {
    pub designs: Vec<Vec<f64>>,
    pub scenarios: Vec<Vec<f64>>,
}

impl WarmStart {
    pub fn note(&mut self, found: &Candidate) {
        let refresh = |list: &mut Vec<Vec<f64>>, new: &Vec<f64>, most: usize| {
            list.retain(|old| separation(old, new) > 0.02);
            list.insert(0, new.clone());
            list.truncate(most);
        };
        refresh(&mut self.designs, &found.design, REMEMBERED_DESIGNS);
        for scenario in found.scenarios.iter().take(REMEMBERED_SCENARIOS / 2).rev() {
            refresh(&mut self.scenarios, scenario, REMEMBERED_SCENARIOS);
        }
    }
}

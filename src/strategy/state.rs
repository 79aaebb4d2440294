//! What one request of a search on a model leaves for the next.

use super::incumbent::Incumbent;
use super::interface::ConvergencePoint;
use super::phase::Phase;
use super::progress::Gains;
use super::trust_region::TrustRegion;
use crate::history::{History, Sample, is_same_design};
use crate::robust::{Forecasts, WarmStart};
use crate::surrogate::Tunings;
use serde::{Deserialize, Serialize};

/// The design that is being checked.
#[derive(Clone, Serialize, Deserialize)]
pub struct Nominee {
    pub design: Vec<f64>,
    /// The simulations that its check is to have.
    pub check_size: usize,
    /// Whether that includes the sign-off.
    pub signs_off: bool,
    /// Whether it was within the `accuracy` when it was chosen.
    pub is_accurate: bool,
    /// The samples that there were when it was chosen.
    pub samples: usize,
}

impl Nominee {
    /// Whether nothing but its own check has come in since it was chosen.
    pub fn is_up_to_date(&self, history: &History) -> bool {
        let is_own = |sample: &Sample| {
            let check = history.checks.iter().rfind(|check| check.ticket == sample.ticket);
            check.is_some_and(|check| is_same_design(&check.design, &self.design))
        };
        history.samples.iter().skip(self.samples).all(is_own)
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct SearchState {
    pub phase: Phase,
    pub incumbent: Incumbent,
    pub nominee: Option<Nominee>,
    pub gains: Gains,
    pub region: TrustRegion,
    /// Whether the start has had its check.
    pub has_tried_start: bool,
    /// No early check is tried before this many requests.
    pub next_early_check: usize,
    pub forecasts: Forecasts,
    pub tunings: Vec<Vec<Tunings>>,
    pub warm_start: WarmStart,
    pub convergence: Vec<ConvergencePoint>,
}

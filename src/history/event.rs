//! The events that a history is made of.

use super::check::Check;
use crate::problem::Settings;
use serde::{Deserialize, Serialize};

/// A fact from which, with those before it, a study follows. Journals store these, so their names
/// are part of that format. Responses are absent for a failure.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Event {
    Problem(Vec<String>),
    Options(Settings),
    Ask {
        ticket: i32,
        inputs: Vec<f64>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        instance: Option<usize>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        check: Option<Check>,
    },
    /// The host asked for this nominal design to be checked.
    Check(Vec<f64>),
    Tell {
        ticket: i32,
        responses: Option<Vec<f64>>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        jacobian: Vec<f64>,
    },
    Sample {
        inputs: Vec<f64>,
        responses: Option<Vec<f64>>,
        #[serde(default, skip_serializing_if = "is_first")]
        component: usize,
    },
}

fn is_first(component: &usize) -> bool {
    *component == 0
}

//! Sizes beyond which a request is refused, before anything is allocated for it.

use crate::error::{Result, require};

pub const INPUTS: usize = 10_000;
/// An array counts as one.
pub const RESPONSES: usize = 2_000;
/// Responses, with every member of an array counted.
pub const MEMBERS: usize = 100_000;
/// Of shared errors, and of linear constraints.
pub const TERMS: usize = 10_000;
/// Of an expression, with the formulas that it uses written out.
pub const FORMULA_CHARACTERS: usize = 4_000;
pub const FORMULA_NESTING: usize = 50;
pub const DESIGN_CONSTRAINTS: usize = 200;
/// Of one choice, and of all. Each is a coordinate of the model.
pub const LABELS: usize = 50;
pub const ALL_LABELS: usize = 200;
pub const CATALOGUE: usize = 1_000_000;
/// Rows of one set of measured scenarios.
pub const OBSERVATIONS: usize = 250_000;
pub const STEPS: usize = 1_000_000_000;
pub const TUNINGS: usize = 8;
/// Each of them doubles the work of choosing a setting.
pub const STEPPED_TUNINGS: usize = 4;
pub const NAME_BYTES: usize = 256;
pub const NOTES_BYTES: usize = 1 << 16;
/// Inputs that vary, under any method that fits a model.
pub const MODELLED_INPUTS: usize = 300;
pub const CSV_BYTES: u64 = 1 << 28;
pub const JOURNAL_BYTES: u64 = 1 << 33;

pub const MODELLED_SAMPLES: usize = 10_000;
/// Entries of all covariance matrices together: 4 GB.
const MATRIX_ENTRIES: usize = 500_000_000;

/// A study and its fit hold each simulated value about this many times.
const COPIES: usize = 10;

/// The most samples of a study, with what sets that and how else to mend it, for a message.
pub struct Room {
    pub samples: usize,
    pub cause: String,
    pub mend: &'static str,
}

/// For this many models of this many values in all.
pub fn modelled_samples(models: usize, values: usize) -> Room {
    let (by_models, by_values) =
        ((MATRIX_ENTRIES / models.max(1)).isqrt(), MATRIX_ENTRIES / (COPIES * values.max(1)));
    let samples = by_models.min(by_values).min(MODELLED_SAMPLES);
    let (cause, mend) = if samples == MODELLED_SAMPLES {
        ("the time to fit a model".into(), "")
    } else if samples == by_models {
        let mend = ", or declare responses that are alike as one array";
        (format!("the memory for {models} responses with a model each"), mend)
    } else {
        (format!("the memory for {values} values in each sample"), ", or return fewer members")
    };
    Room { samples, cause, mend }
}

/// For a local search, which keeps their gradients.
pub fn local_samples(inputs: usize, responses: usize) -> Room {
    let samples = (MATRIX_ENTRIES / (inputs.max(1) * (2 * responses + 3))).min(1_000_000);
    let cause = format!("the memory for the slopes of {responses} responses in {inputs} inputs");
    Room { samples, cause, mend: "" }
}

pub fn check(things: &str, count: usize, most: usize) -> Result<()> {
    require!(count <= most, Limit, "{things}: {count} is more than the limit of {most}; use fewer");
    Ok(())
}

//! Answers, at any time after the first few samples.

use super::arguments::{Output, Text, Values};
use super::guard::with_study;
use super::state::egro_problem;
use crate::error::Result;
use crate::robust::Estimate;
use crate::study::Study;

fn write_estimates(
    p: Option<&egro_problem>,
    (values, errors, n_responses): (Output<f64>, Output<f64>, i32),
    question: impl FnOnce(&mut Study) -> Result<Vec<Estimate>>,
) -> i32 {
    with_study(p, |study| {
        let values = values.array("values", n_responses, study.per_response())?;
        let errors = errors.array("errors", n_responses, study.per_response())?;
        let estimates = question(study)?;
        values.write(estimates.iter().map(|estimate| estimate.value));
        errors.write(estimates.iter().map(|estimate| estimate.error));
        Ok(())
    })
}

/// Writes the nominal design to recommend: the best that is shown feasible, or else the closest.
/// Read "feasible" with egro_get_int to tell which. No answer changes a later request.
#[unsafe(no_mangle)]
pub extern "C" fn egro_get_optimum(
    p: Option<&egro_problem>,
    design: Output<f64>,
    n_design: i32,
) -> i32 {
    with_study(p, |study| {
        design.array("design", n_design, study.per_design())?.write(study.optimum()?);
        Ok(())
    })
}

/// Writes each response of the optimum at its worst, and the standard errors. Of a constraint with
/// two limits, it is the end that is nearer its limit.
#[unsafe(no_mangle)]
pub extern "C" fn egro_get_robust_values(
    p: Option<&egro_problem>,
    values: Output<f64>,
    errors: Output<f64>,
    n_responses: i32,
) -> i32 {
    write_estimates(p, (values, errors, n_responses), Study::robust_values)
}

/// Writes the inputs at which a response of the optimum is at its worst.
#[unsafe(no_mangle)]
pub extern "C" fn egro_get_worst_case(
    p: Option<&egro_problem>,
    response: Text,
    inputs: Output<f64>,
    n_inputs: i32,
) -> i32 {
    with_study(p, |study| {
        inputs
            .array("inputs", n_inputs, study.per_input())?
            .write(study.worst_case(response.read("response")?)?);
        Ok(())
    })
}

/// As egro_get_robust_values, for any nominal design.
#[unsafe(no_mangle)]
pub extern "C" fn egro_assess(
    p: Option<&egro_problem>,
    design: Values,
    n_design: i32,
    values: Output<f64>,
    errors: Output<f64>,
    n_responses: i32,
) -> i32 {
    write_estimates(p, (values, errors, n_responses), |study| {
        study.assess(&design.read("design", n_design, study.per_design())?)
    })
}

/// Writes what the simulator is expected to return for these inputs, and the standard errors.
#[unsafe(no_mangle)]
pub extern "C" fn egro_predict(
    p: Option<&egro_problem>,
    inputs: Values,
    n_inputs: i32,
    values: Output<f64>,
    errors: Output<f64>,
    n_responses: i32,
) -> i32 {
    write_estimates(p, (values, errors, n_responses), |study| {
        study.predict(&inputs.read("inputs", n_inputs, study.per_input())?)
    })
}

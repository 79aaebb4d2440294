//! What can be chosen, what is uncertain, and what is wanted.

use super::arguments::{Text, Values};
use super::guard::with_study;
use super::state::egro_problem;
use crate::error::{Result, error};
use crate::problem::Sense;
use crate::study::Study;

/// The objective should be small; its worst case is its largest value.
pub const EGRO_MINIMIZE: i32 = 0;
/// The objective should be large; its worst case is its smallest value.
pub const EGRO_MAXIMIZE: i32 = 1;

/// A name, and its array with a value for each design variable.
fn per_design<'a>(
    study: &Study,
    name: Text<'a>,
    array: &str,
    values: Values,
    length: i32,
) -> Result<(&'a str, Vec<f64>)> {
    let name = name.read("name")?;
    Ok((name, values.read(&format!("{array} of {name:?}"), length, study.per_design())?))
}

/// Adds a variable to choose. The bounds limit its nominal value, so a simulation may lie outside
/// them by the tolerance. Equal bounds fix it.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_design(
    p: Option<&egro_problem>,
    name: Text,
    lower: f64,
    upper: f64,
) -> i32 {
    with_study(p, |study| study.add_design(name.read("name")?, lower, upper))
}

/// Adds a condition, such as a load or a temperature, that may take any value between its bounds.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_environment(
    p: Option<&egro_problem>,
    name: Text,
    lower: f64,
    upper: f64,
) -> i32 {
    with_study(p, |study| study.add_environment(name.read("name")?, lower, upper))
}

/// Lets a design variable x be built anywhere in [x - below, x + above]. It can be changed
/// at any time.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_tolerance(
    p: Option<&egro_problem>,
    design: Text,
    below: f64,
    above: f64,
) -> i32 {
    with_study(p, |study| study.set_tolerance(design.read("design")?, below, above))
}

/// Adds an error z in [-1, 1] that several design variables share: they are built as x + z * shift.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_error(
    p: Option<&egro_problem>,
    name: Text,
    shift: Values,
    n_design: i32,
) -> i32 {
    with_study(p, |study| {
        let (name, shift) = per_design(study, name, "shift", shift, n_design)?;
        study.add_error(name, &shift)
    })
}

/// Adds an error z in [-1, 1] with which the design is built as x * (1 + z * shift).
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_relative_error(
    p: Option<&egro_problem>,
    name: Text,
    shift: Values,
    n_design: i32,
) -> i32 {
    with_study(p, |study| {
        let (name, shift) = per_design(study, name, "shift", shift, n_design)?;
        study.add_relative_error(name, &shift)
    })
}

/// Confines uncertain quantities, each scaled to [-1, 1], to the unit ball. The names, separated by
/// commas, are of errors, environment variables, or design variables with a tolerance.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_ball(p: Option<&egro_problem>, names: Text) -> i32 {
    with_study(p, |study| study.add_ball(&names.list("names")?))
}

/// Models a variable or a response on a "linear" or a "log" scale; "auto", the default, finds out.
/// The search follows it. Tolerances and distributions stay in the user's units.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_scale(p: Option<&egro_problem>, variable: Text, scale: Text) -> i32 {
    with_study(p, |study| study.set_scale(variable.read("variable")?, scale.read("scale")?))
}

/// Says that a response, an array, a member or an output depends only on some design and environment
/// variables, whose names are separated by commas. Its model then needs fewer samples.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_dependence(
    p: Option<&egro_problem>,
    response: Text,
    inputs: Text,
) -> i32 {
    with_study(p, |study| study.set_dependence(response.read("response")?, &inputs.list("inputs")?))
}

/// Adds the response to optimise. The sense is EGRO_MINIMIZE or EGRO_MAXIMIZE.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_objective(p: Option<&egro_problem>, name: Text, sense: i32) -> i32 {
    with_study(p, |study| {
        let name = name.read("name")?;
        study.add_objective(name, sense_of(name, sense)?)
    })
}

pub(super) fn sense_of(objective: &str, sense: i32) -> Result<Sense> {
    match sense {
        EGRO_MINIMIZE => Ok(Sense::Minimize),
        EGRO_MAXIMIZE => Ok(Sense::Maximize),
        _ => Err(error!(
            Argument,
            "objective {objective:?}: the sense is {sense}; use EGRO_MINIMIZE (0) or EGRO_MAXIMIZE (1)"
        )),
    }
}

/// Adds a response that must stay within limits. A limit at infinity or DBL_MAX is absent.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_constraint(
    p: Option<&egro_problem>,
    name: Text,
    lower: f64,
    upper: f64,
) -> i32 {
    with_study(p, |study| study.add_constraint(name.read("name")?, lower, upper))
}

/// Adds count responses, named name[1] and so on, that must all stay within the limits. They should
/// be one smooth quantity in many places. Where a response is named, name stands for them all.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_constraint_array(
    p: Option<&egro_problem>,
    name: Text,
    count: i32,
    lower: f64,
    upper: f64,
) -> i32 {
    with_study(p, |study| {
        study.add_constraint_array(name.read("name")?, count.max(0) as usize, lower, upper)
    })
}

/// Limits a weighted sum of the nominal design. It is not a response, and costs no simulations.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_linear_constraint(
    p: Option<&egro_problem>,
    name: Text,
    coefficients: Values,
    n_design: i32,
    lower: f64,
    upper: f64,
) -> i32 {
    with_study(p, |study| {
        let (name, coefficients) = per_design(study, name, "coefficients", coefficients, n_design)?;
        study.add_linear_constraint(name, &coefficients, lower, upper)
    })
}

//! A study that changes while it runs.

use super::arguments::{Output, Text, Values};
use super::guard::{lend, with_study};
use super::state::egro_problem;
use crate::study::Part;
use libc::c_char;

/// Moves the bounds of a design or an environment variable, at any time. Steps start from the new
/// lower bound.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_bounds(
    p: Option<&egro_problem>,
    variable: Text,
    lower: f64,
    upper: f64,
) -> i32 {
    with_study(p, |study| study.set_bounds(variable.read("variable")?, lower, upper))
}

/// Moves the limits of a constraint, an array of them or a constraint on the design, at any time.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_limits(
    p: Option<&egro_problem>,
    constraint: Text,
    lower: f64,
    upper: f64,
) -> i32 {
    with_study(p, |study| study.set_limits(constraint.read("constraint")?, lower, upper))
}

/// Takes back a request that was not run after all. It is no failure, and costs no budget.
#[unsafe(no_mangle)]
pub extern "C" fn egro_cancel(p: Option<&egro_problem>, ticket: i32) -> i32 {
    with_study(p, |study| study.cancel(ticket))
}

/// Hands out every open ticket again, before any new one.
#[unsafe(no_mangle)]
pub extern "C" fn egro_requeue(p: Option<&egro_problem>) -> i32 {
    with_study(p, |study| {
        study.requeue();
        Ok(())
    })
}

/// As egro_tell, for a simulation that ran at other inputs, such as rounded ones. In a system, they
/// are the component's own.
#[unsafe(no_mangle)]
pub extern "C" fn egro_tell_at(
    p: Option<&egro_problem>,
    ticket: i32,
    inputs: Values,
    n_inputs: i32,
    responses: Values,
    n_responses: i32,
) -> i32 {
    with_study(p, |study| {
        study.history().find(ticket)?;
        let inputs = inputs.of_ticket(study, ticket, Part::Inputs, n_inputs)?;
        study.tell_at(
            ticket,
            &inputs,
            &responses.of_ticket(study, ticket, Part::Responses, n_responses)?,
        )
    })
}

/// As egro_tell, but a response that is NaN or infinite is only missing, and the others are used.
#[unsafe(no_mangle)]
pub extern "C" fn egro_tell_partial(
    p: Option<&egro_problem>,
    ticket: i32,
    responses: Values,
    n_responses: i32,
) -> i32 {
    with_study(p, |study| {
        study.tell_partial(
            ticket,
            &responses.of_ticket(study, ticket, Part::Responses, n_responses)?,
        )
    })
}

/// Gives a sample's inputs and what the simulator returned, with NaN where it gave nothing. Samples
/// count from 1 to the integer "recorded". In a system, both are the component's own.
#[unsafe(no_mangle)]
pub extern "C" fn egro_get_sample(
    p: Option<&egro_problem>,
    number: i32,
    inputs: Output<f64>,
    n_inputs: i32,
    responses: Output<f64>,
    n_responses: i32,
) -> i32 {
    with_study(p, |study| {
        let (own, component) =
            (study.sample(number)?, study.history().numbered(number.into())?.component);
        let inputs = inputs.array("inputs", n_inputs, study.per_component_input(component))?;
        responses.array("responses", n_responses, study.per_output(component))?.write(own.1);
        inputs.write(own.0);
        Ok(())
    })
}

/// The name of the component that a sample is of, or "" if there is none. Never NULL; valid until
/// the next call on p.
#[unsafe(no_mangle)]
pub extern "C" fn egro_sample_component(p: Option<&egro_problem>, number: i32) -> *const c_char {
    lend(p, |study| Ok(study.sample_component(number)?.unwrap_or_default().into()))
}

/// Takes a wrong sample out of use for good. The others keep their numbers, and its call stays spent.
#[unsafe(no_mangle)]
pub extern "C" fn egro_withdraw(p: Option<&egro_problem>, number: i32) -> i32 {
    with_study(p, |study| study.withdraw(number))
}

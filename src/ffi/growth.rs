//! Variables and responses that come or go while a study runs.

use super::arguments::{Text, Values};
use super::definition::sense_of;
use super::guard::with_study;
use super::state::egro_problem;

/// Says which value a variable had in the samples from before it was added, as when it was fixed in
/// a deck. One that is added with equal bounds had that value.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_earlier_value(
    p: Option<&egro_problem>,
    variable: Text,
    value: f64,
) -> i32 {
    with_study(p, |study| study.set_earlier_value(variable.read("variable")?, value))
}

/// Makes a response, an array or an output the objective, at any time. It loses its limits, and the
/// former objective is only watched until egro_set_limits gives it some.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_objective(p: Option<&egro_problem>, response: Text, sense: i32) -> i32 {
    with_study(p, |study| {
        let name = response.read("response")?;
        study.set_objective(name, sense_of(name, sense)?)
    })
}

/// Drops a constraint, an array or an output, at any time, with its noise and its trade-off. Its
/// values come back if one of its name is added again.
#[unsafe(no_mangle)]
pub extern "C" fn egro_remove_response(p: Option<&egro_problem>, name: Text) -> i32 {
    with_study(p, |study| study.remove_response(name.read("name")?))
}

/// Gives a sample the responses that were added after it was simulated. They are in the order of
/// egro_tell; NaN leaves one out, and those that the sample has are ignored.
#[unsafe(no_mangle)]
pub extern "C" fn egro_complete_sample(
    p: Option<&egro_problem>,
    number: i32,
    responses: Values,
    n_responses: i32,
) -> i32 {
    with_study(p, |study| {
        study.complete_sample(
            number,
            &responses.read("responses", n_responses, study.per_simulated())?,
        )
    })
}

//! Simulators that give gradients.

use super::arguments::Values;
use super::callbacks::{GradientCallback, egro_gradient_simulator};
use super::guard::{guard, with_study};
use super::state::egro_problem;
use super::status::EGRO_OK;
use crate::study::Part;
use libc::c_void;

/// As egro_set_simulator, which it replaces. With it, method auto searches locally beyond 60 inputs,
/// or the option local_beyond.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_gradient_simulator(
    p: Option<&egro_problem>,
    simulator: egro_gradient_simulator,
    user: *mut c_void,
) -> i32 {
    guard(p, |state, _| {
        let callback = GradientCallback::new(simulator, user)?;
        state.study.expect_gradients()?;
        state.gradient_simulator = Some(callback);
        state.simulator_versions[0] = state.study.simulator_version();
        Ok(EGRO_OK)
    })
}

/// As egro_tell, with the Jacobian of egro_gradient_simulator. Set the option gradients
/// to 1 first, or only the local search uses it.
#[unsafe(no_mangle)]
pub extern "C" fn egro_tell_gradient(
    p: Option<&egro_problem>,
    ticket: i32,
    responses: Values,
    n_responses: i32,
    jacobian: Values,
    n_jacobian: i32,
) -> i32 {
    with_study(p, |study| {
        let responses = responses.of_ticket(study, ticket, Part::Responses, n_responses)?;
        study.tell_gradient(
            ticket,
            &responses,
            &jacobian.of_ticket(study, ticket, Part::Slopes, n_jacobian)?,
        )
    })
}

/// Names the nominal design that a local search begins with, and that other methods try first.
/// If it keeps its limits, they return no design that is worse.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_start(p: Option<&egro_problem>, design: Values, n_design: i32) -> i32 {
    with_study(p, |study| study.set_start(&design.read("start", n_design, study.per_design())?))
}

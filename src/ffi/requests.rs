//! Simulations, by callback or by ask and tell.

use super::arguments::{Output, Values};
use super::callbacks::{Callback, egro_simulator};
use super::floating_point::Host;
use super::guard::{guard, with_study};
use super::state::{State, egro_problem};
use super::status::{EGRO_DONE, EGRO_OK, EGRO_WAIT};
use crate::error::{Result, error, require};
use crate::study::{Next, Outcome, Part, Step};
use libc::c_void;

fn step(state: &mut State, host: &Host) -> Result<i32> {
    let State {
        study,
        simulator,
        coarse_simulator,
        gradient_simulator,
        component_simulators,
        progress_callback,
        simulator_versions,
        ..
    } = state;
    let mend = "or use egro_ask and egro_tell";
    if let Some(name) =
        study.component_names().find(|name| !component_simulators.contains_key(*name))
    {
        return Err(error!(
            State,
            "component {name:?} has no simulator; call egro_set_component_simulator, {mend}"
        ));
    }
    require!(
        simulator.is_some() || gradient_simulator.is_some() || !component_simulators.is_empty(),
        State,
        "there is no simulator; call egro_set_simulator, {mend}"
    );
    match (study.get_real("coarse_cost")? > 0.0, coarse_simulator.is_some()) {
        (true, false) => {
            return Err(error!(
                State,
                "the coarse model has no simulator; call egro_set_coarse_simulator, {mend}"
            ));
        }
        (false, true) => {
            return Err(error!(
                State,
                "the coarse simulator has no cost; call egro_set_coarse_cost"
            ));
        }
        _ => {}
    }
    study.check_simulator("simulator", simulator_versions[0])?;
    coarse_simulator
        .map_or(Ok(()), |_| study.check_simulator("coarse simulator", simulator_versions[1]))?;
    let step = match gradient_simulator.filter(|_| component_simulators.is_empty()) {
        Some(simulator) => study.step_gradient(|inputs, responses, jacobian| {
            simulator.call(host, inputs, responses, jacobian)
        }),
        None => study.step_with(|request, responses| match &request.component {
            Some((name, inputs)) => component_simulators[name].call(host, inputs, responses),
            None => coarse_simulator
                .filter(|_| request.is_coarse)
                .or(*simulator)
                .map_or(Outcome::Stop, |simulator| {
                    simulator.call(host, &request.inputs, responses)
                }),
        }),
    };
    Ok(match step? {
        Step::Simulated => {
            progress_callback
                .map_or(Ok(()), |progress_callback| progress_callback.notify(host, study))?;
            EGRO_OK
        }
        Step::Wait => EGRO_WAIT,
        Step::Done => EGRO_DONE,
    })
}

/// Sets the function that egro_step and egro_run call, and the pointer that it is handed.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_simulator(
    p: Option<&egro_problem>,
    simulator: egro_simulator,
    user: *mut c_void,
) -> i32 {
    guard(p, |state, _| {
        (state.simulator, state.gradient_simulator) = (Some(Callback::new(simulator, user)?), None);
        state.simulator_versions[0] = state.study.simulator_version();
        Ok(EGRO_OK)
    })
}

/// Runs one simulation and returns EGRO_OK, or EGRO_DONE if none was left. EGRO_WAIT means that a
/// ticket from egro_ask must be answered first.
#[unsafe(no_mangle)]
pub extern "C" fn egro_step(p: Option<&egro_problem>) -> i32 {
    guard(p, step)
}

/// Steps to the end, and returns EGRO_DONE. An outage ends it as it does egro_ask.
#[unsafe(no_mangle)]
pub extern "C" fn egro_run(p: Option<&egro_problem>) -> i32 {
    guard(p, |state, host| {
        loop {
            match step(state, host)? {
                EGRO_OK => {}
                end => return Ok(end),
            }
        }
    })
}

/// Hands out the next simulation and returns EGRO_OK, or returns EGRO_WAIT or EGRO_DONE. Any number
/// of tickets may be open, and be answered in any order. When the simulator fails where it worked
/// before, it returns EGRO_ERROR_STATE and the counter "outage" is 1; calling again carries on.
#[unsafe(no_mangle)]
pub extern "C" fn egro_ask(
    p: Option<&egro_problem>,
    ticket: Output<i32>,
    inputs: Output<f64>,
    n_inputs: i32,
) -> i32 {
    guard(p, |state, _| {
        let (ticket, inputs) =
            (ticket.single("ticket")?, inputs.array("inputs", n_inputs, state.study.per_input())?);
        match state.study.ask()? {
            Next::Simulate(request) => {
                ticket.write([request.ticket]);
                inputs.write(request.inputs);
                Ok(EGRO_OK)
            }
            Next::Wait => Ok(EGRO_WAIT),
            Next::Done => Ok(EGRO_DONE),
        }
    })
}

/// Answers a request. A response that is NaN or infinite makes the simulation a failure.
#[unsafe(no_mangle)]
pub extern "C" fn egro_tell(
    p: Option<&egro_problem>,
    ticket: i32,
    responses: Values,
    n_responses: i32,
) -> i32 {
    with_study(p, |study| {
        study.tell(ticket, &responses.of_ticket(study, ticket, Part::Responses, n_responses)?)
    })
}

/// Answers a request whose simulation failed.
#[unsafe(no_mangle)]
pub extern "C" fn egro_tell_failure(p: Option<&egro_problem>, ticket: i32) -> i32 {
    with_study(p, |study| study.tell_failure(ticket))
}

/// Adds a simulation that was run before. It costs no budget, and shortens the initial design.
#[unsafe(no_mangle)]
pub extern "C" fn egro_add_sample(
    p: Option<&egro_problem>,
    inputs: Values,
    n_inputs: i32,
    responses: Values,
    n_responses: i32,
) -> i32 {
    with_study(p, |study| {
        let inputs = inputs.read("inputs", n_inputs, study.per_input())?;
        study.add_sample(&inputs, &responses.read("responses", n_responses, study.per_simulated())?)
    })
}

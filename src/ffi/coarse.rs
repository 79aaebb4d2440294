//! A coarse model beside the simulator.

use super::arguments::Output;
use super::callbacks::{Callback, egro_simulator};
use super::guard::{guard, with_study};
use super::state::egro_problem;
use super::status::EGRO_OK;
use libc::c_void;

/// Says that there is a coarse model, such as a coarser mesh, and that a call of it costs this share
/// of one of the simulator. The budget then counts cost. Only the simulator checks an answer.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_coarse_cost(p: Option<&egro_problem>, share: f64) -> i32 {
    with_study(p, |study| study.set_coarse_cost(share))
}

/// Sets the coarse model that egro_step and egro_run call. It takes and gives what the simulator does.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_coarse_simulator(
    p: Option<&egro_problem>,
    simulator: egro_simulator,
    user: *mut c_void,
) -> i32 {
    guard(p, |state, _| {
        state.coarse_simulator = Some(Callback::new(simulator, user)?);
        state.simulator_versions[1] = state.study.simulator_version();
        Ok(EGRO_OK)
    })
}

/// Writes 1 if an open ticket is for the coarse model, and 0 if it is for the simulator.
#[unsafe(no_mangle)]
pub extern "C" fn egro_get_ticket_coarse(
    p: Option<&egro_problem>,
    ticket: i32,
    coarse: Output<i32>,
) -> i32 {
    with_study(p, |study| {
        coarse.single("coarse")?.write([i32::from(study.request(ticket)?.is_coarse)]);
        Ok(())
    })
}

//! Simulators that give gradients.

use super::arguments::Values;
use super::floating_point::Host;
use super::guard::{guard, with_study};
use super::handle::egro_problem;
use super::requests::outcome;
use super::status::EGRO_OK;
use crate::error::error;
use crate::study::Outcome;
use std::ffi::c_void;

/// As egro_simulator. It also writes `jacobian[r * n_inputs + i]`, the slope of response r in input i.
pub type egro_gradient_simulator = Option<
    unsafe extern "C" fn(
        inputs: *const f64,
        n_inputs: i32,
        responses: *mut f64,
        n_responses: i32,
        jacobian: *mut f64,
        user: *mut c_void,
    ) -> i32,
>;

#[derive(Clone, Copy)]
pub struct GradientCallback {
    function: unsafe extern "C" fn(*const f64, i32, *mut f64, i32, *mut f64, *mut c_void) -> i32,
    user: *mut c_void,
}

impl GradientCallback {
    pub fn call(
        self,
        host: &Host,
        inputs: &[f64],
        responses: &mut [f64],
        jacobian: &mut [f64],
    ) -> Outcome {
        let (n_inputs, n_responses, mut code) = (inputs.len() as i32, responses.len() as i32, 0);
        host.visit(&mut |_| {
            // SAFETY: the host gave the function and its user data; the arrays are as long as stated.
            code = unsafe {
                (self.function)(
                    inputs.as_ptr(),
                    n_inputs,
                    responses.as_mut_ptr(),
                    n_responses,
                    jacobian.as_mut_ptr(),
                    self.user,
                )
            };
        });
        outcome(code)
    }
}

/// As egro_set_simulator, which it replaces. With it, method auto searches locally beyond 30 inputs.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_gradient_simulator(
    p: Option<&egro_problem>,
    simulator: egro_gradient_simulator,
    user: *mut c_void,
) -> i32 {
    guard(p, |state, _| {
        let function = simulator
            .ok_or_else(|| error!(Argument, "simulator: the pointer is NULL; pass a function"))?;
        state.study.expect_gradients()?;
        state.gradient_simulator = Some(GradientCallback { function, user });
        Ok(EGRO_OK)
    })
}

/// As egro_tell, with the Jacobian of egro_gradient_simulator. Only the local search uses it.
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
        let responses = responses.read("responses", n_responses, study.per_response())?;
        study.tell_gradient(
            ticket,
            &responses,
            &jacobian.read("jacobian", n_jacobian, study.per_slope())?,
        )
    })
}

/// Names the nominal design that a local search begins with, and that other methods try first.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_start(p: Option<&egro_problem>, design: Values, n_design: i32) -> i32 {
    with_study(p, |study| study.set_start(&design.read("start", n_design, study.per_design())?))
}

//! The host's functions, called in the host's floating-point mode.

use super::arguments::c_string;
use super::floating_point::{CurrentHost, Host};
use crate::error::{Result, error, require};
use crate::numeric::heartbeat::Listener;
use crate::study::{Outcome, Study};
use libc::{c_char, c_void};

fn required<F>(simulator: Option<F>) -> Result<F> {
    simulator.ok_or_else(|| error!(Argument, "simulator: the pointer is NULL; pass a function"))
}

/// Runs one simulation, on the thread that called the library. Returns 0 when the responses are
/// written, a positive number if this point failed, and a negative one to stop the run.
pub type egro_simulator = Option<
    unsafe extern "C" fn(
        inputs: *const f64,
        n_inputs: i32,
        responses: *mut f64,
        n_responses: i32,
        user: *mut c_void,
    ) -> i32,
>;

#[derive(Clone, Copy)]
pub struct Callback {
    function: unsafe extern "C" fn(*const f64, i32, *mut f64, i32, *mut c_void) -> i32,
    user: *mut c_void,
}

// SAFETY: a study calls its system function only on the thread that called it, one call at a time.
unsafe impl Send for Callback {}
// SAFETY: as above.
unsafe impl Sync for Callback {}

impl Callback {
    pub fn new(simulator: egro_simulator, user: *mut c_void) -> Result<Self> {
        Ok(Self { function: required(simulator)?, user })
    }

    pub fn call(self, host: &Host, inputs: &[f64], responses: &mut [f64]) -> Outcome {
        let (n_inputs, n_responses, mut code) = (inputs.len() as i32, responses.len() as i32, 0);
        host.visit(&mut |_| {
            // SAFETY: the host gave the function and its user data; the arrays are as long as stated.
            code = unsafe {
                (self.function)(
                    inputs.as_ptr(),
                    n_inputs,
                    responses.as_mut_ptr(),
                    n_responses,
                    self.user,
                )
            };
        });
        outcome(code)
    }
}

fn outcome(code: i32) -> Outcome {
    match code {
        0 => Outcome::Done,
        1.. => Outcome::Failed,
        _ => Outcome::Stop,
    }
}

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
    pub fn new(simulator: egro_gradient_simulator, user: *mut c_void) -> Result<Self> {
        Ok(Self { function: required(simulator)?, user })
    }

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

/// Is told the text of egro_progress_line and the number of calls. Returns 0 to go on, and anything
/// else to stop the run.
pub type egro_progress =
    Option<unsafe extern "C" fn(line: *const c_char, calls: i32, user: *mut c_void) -> i32>;

#[derive(Clone, Copy)]
pub struct ProgressCallback {
    function: unsafe extern "C" fn(*const c_char, i32, *mut c_void) -> i32,
    user: *mut c_void,
}

impl ProgressCallback {
    pub fn new(progress: egro_progress, user: *mut c_void) -> Option<Self> {
        progress.map(|function| Self { function, user })
    }

    pub fn notify(self, host: &Host, study: &mut Study) -> Result<()> {
        let (line, calls, mut code) =
            (c_string(&study.progress_line()), study.get_int("calls")?, 0);
        // SAFETY: the host gave the function and its user data, and the line outlives the call.
        host.visit(&mut |_| code = unsafe { (self.function)(line.as_ptr(), calls, self.user) });
        require!(code == 0, Stopped, "the progress callback asked to stop; call again to carry on");
        Ok(())
    }
}

/// Returns 0 to go on, and anything else to end the call under way.
pub type egro_heartbeat = Option<unsafe extern "C" fn(user: *mut c_void) -> i32>;

#[derive(Clone, Copy)]
pub struct HeartbeatCallback {
    function: unsafe extern "C" fn(*mut c_void) -> i32,
    user: *mut c_void,
}

impl HeartbeatCallback {
    pub fn new(heartbeat: egro_heartbeat, user: *mut c_void) -> Option<Self> {
        heartbeat.map(|function| Self { function, user })
    }

    pub fn listener(self, host: CurrentHost) -> Listener {
        Box::new(move || {
            let mut code = 0;
            // SAFETY: the host gave the function and its user data.
            host.get().visit(&mut |_| code = unsafe { (self.function)(self.user) });
            code == 0
        })
    }
}

//! The one wrapper of every entry point: no panic, trap or second caller gets past it.

use super::arguments::c_string;
use super::floating_point::{self, Host};
use super::state::{State, egro_problem};
use super::status::{self, EGRO_ERROR_ARGUMENT, EGRO_ERROR_INTERNAL, EGRO_OK};
use crate::error::Result;
use crate::numeric::heartbeat::listening;
use crate::study::{Study, catch};
use libc::c_char;

/// Runs `work` on the state of a handle, and turns any failure into a status and a message.
pub fn guard(
    problem: Option<&egro_problem>,
    work: impl FnOnce(&mut State, &Host) -> Result<i32>,
) -> i32 {
    let Some(problem) = problem else { return EGRO_ERROR_ARGUMENT };
    let (mut work, mut status) = (Some(work), EGRO_ERROR_INTERNAL);
    floating_point::enter(&mut |host| {
        let Some(work) = work.take() else { return };
        let result = catch(|| {
            let mut state = problem.state()?;
            state.host.set(host);
            let listener = state.heartbeat_callback.map(|own| own.listener(state.host.clone()));
            listening(listener, || work(&mut state, host))?
        });
        status = result.unwrap_or_else(|error| {
            problem.set_message(&error.to_string());
            status::of(error.kind())
        });
    });
    status
}

/// [`guard`] for a call that needs only the study, and succeeds with `EGRO_OK`.
pub fn with_study(
    problem: Option<&egro_problem>,
    work: impl FnOnce(&mut Study) -> Result<()>,
) -> i32 {
    guard(problem, |state, _| work(&mut state.study).map(|()| EGRO_OK))
}

/// A text of the study, or an empty one if the call is refused.
pub fn lend(
    problem: Option<&egro_problem>,
    text: impl FnOnce(&mut Study) -> Result<String>,
) -> *const c_char {
    let mut pointer = c"".as_ptr();
    guard(problem, |state, _| {
        state.text = c_string(&text(&mut state.study)?);
        pointer = state.text.as_ptr();
        Ok(EGRO_OK)
    });
    pointer
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ffi::handle::egro_last_error;
    use crate::numeric::parallel;
    use std::ffi::CStr;

    #[test]
    fn a_panic_on_any_thread_becomes_a_status_and_leaves_the_handle_usable() {
        let problem = egro_problem::default();
        for threads in [1, 2] {
            let status = with_study(Some(&problem), |_| {
                parallel::map(threads, vec![1, 2], |job| panic!("job {job} broke"));
                Ok(())
            });
            assert_eq!(status, EGRO_ERROR_INTERNAL);
            // SAFETY: the message is a C string that lives until the next call.
            let message = unsafe { CStr::from_ptr(egro_last_error(Some(&problem))) };
            assert!(message.to_str().unwrap().contains("broke"));
        }
        assert_eq!(with_study(Some(&problem), |study| study.add_design("x", 0.0, 1.0)), EGRO_OK);
    }
}

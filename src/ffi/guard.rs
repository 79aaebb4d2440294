//! The one wrapper of every entry point: no panic, trap or second caller gets past it.

use super::arguments::c_string;
use super::floating_point::{self, Host};
use super::state::{State, egro_problem};
use super::status::{self, EGRO_ERROR_ARGUMENT, EGRO_ERROR_INTERNAL, EGRO_OK};
use crate::error::{Result, error};
use crate::numeric::parallel;
use crate::study::Study;
use libc::c_char;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// Keeps the library's panics off the host's terminal, and leaves all others to the hook before.
fn silence_panics() {
    static INSTALLED: Once = Once::new();
    if std::thread::panicking() {
        return;
    }
    INSTALLED.call_once(|| {
        let former = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !parallel::IS_QUIET.get() {
                former(panic);
            }
        }));
    });
}

fn catch(work: impl FnOnce() -> Result<i32>) -> Result<i32> {
    silence_panics();
    let was_quiet = parallel::IS_QUIET.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    parallel::IS_QUIET.set(was_quiet);
    result.unwrap_or_else(|panic| {
        let text = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Err(error!(
            Internal,
            "a fault in libegro ({}); the samples are intact: save them, and report this",
            text.unwrap_or("unknown")
        ))
    })
}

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
            work(&mut state, host)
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

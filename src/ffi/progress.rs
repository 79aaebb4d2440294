//! Watching a run, and reporting on it.

use super::arguments::Text;
use super::floating_point::Host;
use super::guard::{guard, with_study};
use super::handle::{c_string, egro_problem, lend};
use super::status::EGRO_OK;
use crate::error::{Result, require};
use crate::study::Study;
use std::ffi::{c_char, c_void};

/// Is told the text of egro_status_line and the number of calls. Returns 0 to go on, and anything
/// else to stop the run.
pub type egro_progress =
    Option<unsafe extern "C" fn(line: *const c_char, calls: i32, user: *mut c_void) -> i32>;

#[derive(Clone, Copy)]
pub struct Watcher {
    function: unsafe extern "C" fn(*const c_char, i32, *mut c_void) -> i32,
    user: *mut c_void,
}

impl Watcher {
    pub fn notify(self, host: &Host, study: &mut Study) -> Result<()> {
        let (line, calls, mut code) = (c_string(&study.status_line()), study.get_int("calls")?, 0);
        // SAFETY: the host gave the function and its user data, and the line outlives the call.
        host.visit(&mut |_| code = unsafe { (self.function)(line.as_ptr(), calls, self.user) });
        require!(code == 0, Stopped, "the progress callback asked to stop; call again to carry on");
        Ok(())
    }
}

/// Sets the function that egro_step and egro_run call once each simulation is recorded. NULL
/// removes it.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_progress(
    p: Option<&egro_problem>,
    progress: egro_progress,
    user: *mut c_void,
) -> i32 {
    guard(p, |state, _| {
        state.watcher = progress.map(|function| Watcher { function, user });
        Ok(EGRO_OK)
    })
}

/// One line: calls used, the best robust value and its error, feasibility, failures and time left.
/// Never NULL; valid until the next call on p.
#[unsafe(no_mangle)]
pub extern "C" fn egro_status_line(p: Option<&egro_problem>) -> *const c_char {
    lend(p, |study| Ok(study.status_line()))
}

/// A few lines on the best design and its responses. Never NULL; valid until the next call on p.
#[unsafe(no_mangle)]
pub extern "C" fn egro_summary(p: Option<&egro_problem>) -> *const c_char {
    lend(p, |study| Ok(study.summary()))
}

/// Writes one self-contained HTML file on the answer and why to trust it, at any point of a run.
#[unsafe(no_mangle)]
pub extern "C" fn egro_write_report(p: Option<&egro_problem>, path: Text) -> i32 {
    with_study(p, |study| study.write_report(path.path()?))
}

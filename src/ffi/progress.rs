//! Watching a run, and reporting on it.

use super::arguments::Text;
use super::callbacks::{HeartbeatCallback, ProgressCallback, egro_heartbeat, egro_progress};
use super::guard::{guard, lend, with_study};
use super::state::egro_problem;
use super::status::EGRO_OK;
use libc::{c_char, c_void};

/// Sets the function that egro_step and egro_run call once each simulation is recorded. NULL
/// removes it.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_progress(
    p: Option<&egro_problem>,
    progress: egro_progress,
    user: *mut c_void,
) -> i32 {
    guard(p, |state, _| {
        state.progress_callback = ProgressCallback::new(progress, user);
        Ok(EGRO_OK)
    })
}

/// Sets the function that any call on p calls about four times a second while it fits or searches a
/// model, on the caller's thread. A call that it ends returns EGRO_ERROR_STOPPED and loses nothing.
/// NULL removes it.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_heartbeat(
    p: Option<&egro_problem>,
    heartbeat: egro_heartbeat,
    user: *mut c_void,
) -> i32 {
    guard(p, |state, _| {
        state.heartbeat_callback = HeartbeatCallback::new(heartbeat, user);
        Ok(EGRO_OK)
    })
}

/// One line: calls used, the best robust value and its error, feasibility, failures and time left.
/// Never NULL; valid until the next call on p.
#[unsafe(no_mangle)]
pub extern "C" fn egro_status_line(p: Option<&egro_problem>) -> *const c_char {
    lend(p, |study| Ok(study.status_line()))
}

/// The status line, for showing after every simulation. While judging the answer would take over a
/// twentieth of the run's time, it gives the search's own estimate instead, as "not yet judged".
#[unsafe(no_mangle)]
pub extern "C" fn egro_progress_line(p: Option<&egro_problem>) -> *const c_char {
    lend(p, |study| Ok(study.progress_line()))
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

/// Writes the report now, and rewrites it in one step as simulations come in. An open page refreshes
/// itself until the study ends. An empty path stops this.
#[unsafe(no_mangle)]
pub extern "C" fn egro_set_live_report(p: Option<&egro_problem>, path: Text) -> i32 {
    with_study(p, |study| study.set_live_report(path.path()?))
}

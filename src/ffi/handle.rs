//! The life of a handle, and the texts that it lends out.

use super::floating_point::CurrentHost;
use super::gradients::GradientCallback;
use super::guard::guard;
use super::progress::Watcher;
use super::requests::Callback;
use super::status::EGRO_OK;
use crate::error::{Result, error};
use crate::study::Study;
use std::cell::{RefCell, RefMut};
use std::collections::BTreeMap;
use std::ffi::{CString, c_char};

/// One robust optimisation. Handles are independent; use each from one thread at a time.
#[derive(Default)]
pub struct egro_problem {
    /// Borrowed for the length of a call, which is how one from inside a callback is noticed.
    state: RefCell<State>,
    message: RefCell<CString>,
}

#[derive(Default)]
pub struct State {
    pub study: Study,
    pub simulator: Option<Callback>,
    pub component_simulators: BTreeMap<String, Callback>,
    pub gradient_simulator: Option<GradientCallback>,
    pub watcher: Option<Watcher>,
    pub host: CurrentHost,
    /// The last text that was lent out.
    text: CString,
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

impl egro_problem {
    pub(super) fn state(&self) -> Result<RefMut<'_, State>> {
        let busy = |_| {
            error!(
                State,
                "this problem was called from inside its own callback; return from the callback first"
            )
        };
        self.state.try_borrow_mut().map_err(busy)
    }

    pub(super) fn set_message(&self, message: &str) {
        self.message.replace(c_string(message));
    }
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

/// Makes an empty problem with the default options. Free it with egro_free.
#[unsafe(no_mangle)]
pub extern "C" fn egro_create() -> *mut egro_problem {
    Box::into_raw(Box::default())
}

/// Frees a problem. NULL is fine. From inside the problem's own callback, it does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn egro_free(p: *mut egro_problem) {
    // SAFETY: the handle is null or alive, by the module's contract.
    if guard(unsafe { p.as_ref() }, |_, _| Ok(EGRO_OK)) == EGRO_OK {
        // SAFETY: it came from `egro_create`, and the guard found no call on it under way.
        drop(unsafe { Box::from_raw(p) });
    }
}

/// The library's version, such as "1.0.0".
#[unsafe(no_mangle)]
pub extern "C" fn egro_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The message of the last call that failed. Never NULL; valid until the next call on p.
#[unsafe(no_mangle)]
pub extern "C" fn egro_last_error(p: Option<&egro_problem>) -> *const c_char {
    p.map_or(c"the problem is NULL; pass the handle from egro_create".as_ptr(), |p| {
        p.message.borrow().as_ptr()
    })
}

/// Why nothing more is asked for, or "" while the study goes on. Never NULL; valid until the next
/// call on p.
#[unsafe(no_mangle)]
pub extern "C" fn egro_stop_reason(p: Option<&egro_problem>) -> *const c_char {
    lend(p, |study| Ok(study.stop_reason().into()))
}

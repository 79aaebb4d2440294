//! What a handle holds.

use super::arguments::c_string;
use super::callbacks::{Callback, GradientCallback, HeartbeatCallback, ProgressCallback};
use super::floating_point::CurrentHost;
use crate::error::{Result, error};
use crate::study::Study;
use std::cell::{RefCell, RefMut};
use std::collections::BTreeMap;
use std::ffi::CString;

/// One robust optimisation. Handles are independent; use each from one thread at a time.
#[derive(Default)]
pub struct egro_problem {
    /// Borrowed for the length of a call, which is how one from inside a callback is noticed.
    state: RefCell<State>,
    pub(super) message: RefCell<CString>,
}

#[derive(Default)]
pub struct State {
    pub study: Study,
    pub simulator: Option<Callback>,
    pub coarse_simulator: Option<Callback>,
    pub component_simulators: BTreeMap<String, Callback>,
    pub gradient_simulator: Option<GradientCallback>,
    /// What the simulator and the coarse one took and returned when they were set.
    pub simulator_versions: [usize; 2],
    pub progress_callback: Option<ProgressCallback>,
    pub heartbeat_callback: Option<HeartbeatCallback>,
    pub host: CurrentHost,
    /// The last text that was lent out.
    pub text: CString,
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

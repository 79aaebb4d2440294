//! Keeps the host's floating-point traps, rounding and flags apart from the library's.

use libc::c_void;
use std::sync::Arc;
use std::sync::atomic::{AtomicPtr, Ordering};

type Work = unsafe extern "C" fn(*mut c_void, *mut c_void);

unsafe extern "C" {
    fn egro_internal_enter(work: Work, context: *mut c_void);
    fn egro_internal_leave(work: Work, context: *mut c_void, host: *mut c_void);
}

/// The host's saved environment, for the length of one call.
pub struct Host(*mut c_void);

/// The [`Host`] of the call under way, for a callback that was stored during an earlier one.
#[derive(Clone, Default)]
pub struct CurrentHost(Arc<AtomicPtr<c_void>>);

impl CurrentHost {
    /// The guard does this at the start of every call.
    pub fn set(&self, host: &Host) {
        self.0.store(host.0, Ordering::Relaxed);
    }

    pub fn get(&self) -> Host {
        Host(self.0.load(Ordering::Relaxed))
    }
}

unsafe extern "C" fn call(context: *mut c_void, host: *mut c_void) {
    // SAFETY: both callers pass a pointer to a live closure of this type.
    let work = unsafe { &mut *context.cast::<&mut dyn FnMut(&Host)>() };
    work(&Host(host));
}

/// Runs `work`, which must not panic, in the default environment.
pub fn enter(mut work: &mut dyn FnMut(&Host)) {
    // SAFETY: the shim hands the context straight to `call`, while `work` is alive.
    unsafe { egro_internal_enter(call, (&raw mut work).cast()) }
}

impl Host {
    /// Runs `work`, which must only call the host, in the host's environment.
    pub fn visit(&self, mut work: &mut dyn FnMut(&Host)) {
        // SAFETY: as in `enter`; the saved environment lives until `enter` returns.
        unsafe { egro_internal_leave(call, (&raw mut work).cast(), self.0) }
    }
}

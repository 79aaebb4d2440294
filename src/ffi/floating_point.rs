//! Keeps the host's floating-point traps, rounding and flags apart from the library's.

use std::ffi::c_void;

type Work = unsafe extern "C" fn(*mut c_void, *mut c_void);

unsafe extern "C" {
    fn egro_internal_enter(work: Work, context: *mut c_void);
    fn egro_internal_leave(work: Work, context: *mut c_void, host: *mut c_void);
}

/// The host's saved environment, for the length of one call.
pub struct Host(*mut c_void);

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

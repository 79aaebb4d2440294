//! Panics, which are faults of the library, as errors.

use crate::error::{Result, error};
use crate::numeric::heartbeat::Ended;
use crate::numeric::parallel;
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

/// Does some work, and turns a panic in it into an error.
pub fn catch<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    silence_panics();
    let was_quiet = parallel::IS_QUIET.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    parallel::IS_QUIET.set(was_quiet);
    result.unwrap_or_else(|panic| {
        if panic.is::<Ended>() {
            return Err(Ended.into());
        }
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

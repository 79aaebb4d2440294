//! Showing that long work goes on, and ending it.

use crate::error::{Error, Result, error};
use crate::numeric::heartbeat::{Ended, listening};

impl From<Ended> for Error {
    fn from(_: Ended) -> Self {
        error!(Stopped, "the heartbeat callback asked to stop; call again to carry on")
    }
}

/// Does some work on studies. While that fits or searches a model, `goes_on` is called on this thread
/// about four times a second.
///
/// If it returns false, the work unwinds and the error is of the kind `Stopped`. The studies lose
/// nothing, and later make the same requests as if it had not happened.
pub fn with_heartbeat<T>(
    goes_on: impl FnMut() -> bool + 'static,
    work: impl FnOnce() -> T,
) -> Result<T> {
    Ok(listening(Some(Box::new(goes_on)), work)?)
}

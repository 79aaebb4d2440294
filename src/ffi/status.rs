//! What functions return.

use crate::error::ErrorKind;

/// Success.
pub const EGRO_OK: i32 = 0;
/// Nothing more to simulate; egro_stop_reason says why.
pub const EGRO_DONE: i32 = 1;
/// Nothing to hand out until an open ticket is answered.
pub const EGRO_WAIT: i32 = 2;
/// A null pointer, a wrong length, an unknown name or a value out of range.
pub const EGRO_ERROR_ARGUMENT: i32 = -1;
/// The right call at the wrong time, such as from inside a callback.
pub const EGRO_ERROR_STATE: i32 = -2;
/// A callback asked to stop; calling again carries on.
pub const EGRO_ERROR_STOPPED: i32 = -3;
/// A file could not be read or written.
pub const EGRO_ERROR_FILE: i32 = -4;
/// A documented size limit was passed.
pub const EGRO_ERROR_LIMIT: i32 = -5;
/// A fault of the library. The samples are still there.
pub const EGRO_ERROR_INTERNAL: i32 = -6;

pub fn of(kind: ErrorKind) -> i32 {
    match kind {
        ErrorKind::Argument => EGRO_ERROR_ARGUMENT,
        ErrorKind::State => EGRO_ERROR_STATE,
        ErrorKind::Stopped => EGRO_ERROR_STOPPED,
        ErrorKind::File => EGRO_ERROR_FILE,
        ErrorKind::Limit => EGRO_ERROR_LIMIT,
        ErrorKind::Internal => EGRO_ERROR_INTERNAL,
    }
}

//! Reading text as people, spreadsheets and solvers write it. The library and the `egro` command
//! share this, so that both read alike. It is no part of the released interface.

pub mod encoding;
pub mod number;
pub mod spelling;

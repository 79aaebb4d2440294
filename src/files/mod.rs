//! How a study is kept: the journal and tables.

mod journal;
mod lock;
mod replace;
mod sync;
mod table;

pub use journal::{Journal, Stored, is_journal, refusal};
pub use replace::write_whole;
pub use table::{Table, read_columns, write_predictions, write_tradeoff};

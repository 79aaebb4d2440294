//! What has been asked and answered: plain data, and no model.

mod event;
mod record;
mod sample;
mod snapshot;

pub use event::Event;
pub use record::History;
pub use sample::{Open, Sample, usable};
pub use snapshot::Snapshot;

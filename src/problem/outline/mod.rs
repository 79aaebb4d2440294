//! A definition as the lines of text that a journal stores.

pub mod differences;
pub mod read;
pub mod write;

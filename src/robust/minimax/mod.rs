//! The design whose worst case is best.

pub mod counterpart;
pub mod descent;
pub mod grid_search;
pub mod merit;
pub mod screening;
pub mod search;
pub mod warm_start;

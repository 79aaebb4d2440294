//! The command as its users meet it. The solvers here are shell scripts.
#![cfg(unix)]

mod chance;
mod definitions;
mod edits;
mod failures;
mod formats;
mod growth;
mod mock_slurm;
mod outages;
mod project;
mod restarts;
mod review;
mod running;
mod signs;
mod slurm;
mod solvers;
mod tuning;
mod tutorial;

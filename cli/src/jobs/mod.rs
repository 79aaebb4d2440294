//! Running a solver so that its result outlives this process.
//!
//! Each simulation has a supervisor: this program again, started in the simulation's folder. The two
//! speak only through files there, so a later run can take over from one that was killed.

mod folder;
mod leftovers;
mod old_file;
mod process;
mod slurm;
mod supervisor;

pub use folder::{Ending, Folder, Job, STDERR, STDOUT};
pub use old_file::OldFile;
pub use process::{interrupt_flag, start};
pub use slurm::{cancel_old_jobs, is_launcher};
pub use supervisor::supervise;

//! The workloads, and the command line that every contender shares.

mod contender;
mod in_process;
pub mod model;
mod workload;

pub use contender::{Task, announce, block_on, listen, listen_blocking};
pub use in_process::{Caller, repeat};
pub use workload::{App, Workload};

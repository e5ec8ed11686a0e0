//! The workloads, and the command line that every contender shares.

mod contender;
mod in_process;
mod log;
pub mod model;
pub mod tickets;
mod workload;

pub use contender::{Mode, Task, announce, block_on, listen, listen_blocking};
pub use in_process::{Caller, Calls};
pub use log::SHOW_LOG;
pub use workload::{App, Workload};

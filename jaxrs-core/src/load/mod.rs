//! Overload protection: the budgets, pools and caps that all of an application's requests share.

mod blocking;
mod cap;
mod log;

use std::sync::Arc;

pub(crate) use self::blocking::{BlockingPool, on_thread};
pub(crate) use self::cap::{Cap, Slot};
use self::log::LimitLog;
use crate::Limits;
use crate::body::Budget;
use crate::routing::Route;

pub(crate) struct Load {
    pub(crate) body_memory: Arc<Budget>,
    /// The threads for `#[blocking]` methods.
    pub(crate) methods: Arc<BlockingPool>,
    /// The threads for blocking `create` functions. With one pool for both, `create`s that wait for
    /// a database connection could take all the threads from the methods that hold one.
    pub(crate) creates: Arc<BlockingPool>,
    pub(crate) requests: Option<Arc<Cap>>,
    pub(crate) log: LimitLog,
}

impl Load {
    pub(crate) fn new(limits: &Limits, routes: &[Arc<Route>]) -> Self {
        let raised = routes.iter().filter_map(|route| route.limit_in_memory());
        let largest_entity = raised.fold(limits.entity_size, u64::max);
        Self {
            body_memory: Budget::new(limits, largest_entity).into(),
            methods: BlockingPool::new(limits).into(),
            creates: BlockingPool::new(limits).into(),
            requests: limits.requests_in_flight.map(Cap::new),
            log: LimitLog::default(),
        }
    }
}

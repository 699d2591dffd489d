//! What `explain` shows: the structure of each block, and the cost of each bag.

pub mod outline;
pub mod trace;

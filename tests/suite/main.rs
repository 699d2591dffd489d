//! Tests of the `tqe-smt` command, as its users run it. One binary, since each costs a link.

mod batch;
mod explain;
mod folder;
mod methods;

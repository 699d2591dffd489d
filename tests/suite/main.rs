//! Tests of the `tqe-smt` command, as its users run it. One binary, since each costs a link.

mod answers;
mod assumptions;
mod batch;
mod clients;
mod command_line;
mod commands;
mod edges;
mod explain;
mod folder;
mod incremental;
mod input;
mod layers;
mod library;
mod linear;
mod manual;
mod methods;
mod optimization;
mod probes_and_roots;
mod process;
mod quantified_functions;
mod reading_back;
mod refusals;
mod samples;
mod sizes;
mod transitions;
mod tuning;

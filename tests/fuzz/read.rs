//! Feeds arbitrary bytes to the framer, the term builder and the printer. `run.sh` starts it.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| tqe_smt::read_and_print(input));

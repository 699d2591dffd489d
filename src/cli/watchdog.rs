//! The limits on the whole process. A thread of their own keeps them, whatever the others do.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};
use std::{process, thread};

use super::Status;
use super::console::ERASE_LINE;

const OUT_OF_MEMORY: &str = "(error \"out of memory\")";

const MEMORY_INTERVAL: Duration = Duration::from_millis(5);

/// How long the last reply may wait for a reader that has stopped reading.
const GRACE: Duration = Duration::from_millis(100);

pub fn start(time: Option<Duration>, megabytes: Option<usize>, certifies: bool) -> io::Result<()> {
    let started = Instant::now();
    if let Some(time) = time {
        thread::Builder::new().spawn(move || {
            thread::sleep(time.saturating_sub(started.elapsed()));
            if certifies {
                let _ = writeln!(io::stderr(), "; no certificate: the time limit passed");
            }
            finish("timeout", if certifies { Status::ScriptError } else { Status::Success });
        })?;
    }
    if let Some(megabytes) = megabytes {
        thread::Builder::new().spawn(move || {
            while memory_stats::memory_stats()
                .is_none_or(|used| used.physical_mem >> 20 < megabytes)
            {
                thread::sleep(MEMORY_INTERVAL);
            }
            // z3 says it on standard error, and a client waits for it on standard output.
            if !io::stderr().is_terminal() {
                let _ = writeln!(io::stderr(), "{OUT_OF_MEMORY}");
            }
            finish(OUT_OF_MEMORY, Status::OutOfMemory);
        })?;
    }
    Ok(())
}

fn finish(reply: &str, status: Status) -> ! {
    let _ = thread::Builder::new().spawn(move || {
        thread::sleep(GRACE);
        process::exit(status as i32)
    });
    if io::stderr().is_terminal() {
        let _ = write!(io::stderr(), "{ERASE_LINE}");
    }
    // The lock is held to the end, so that this reply is the last.
    let mut output = io::stdout().lock();
    let _ = writeln!(output, "{reply}").and_then(|()| output.flush());
    process::exit(status as i32)
}

//! Runs a computation on other threads, so that the caller can stop waiting at a deadline.
//!
//! One operation on huge numbers cannot be interrupted. So at the deadline the threads are told to
//! stop and then abandoned, and the next computation gets new ones. Formulas are immutable, so a
//! straggler can harm nothing.

use std::any::Any;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use crate::budget::{Budget, Limited, Stop, unwind};

const STACK_BYTES: usize = 64 << 20;

/// Most queries end sooner than this, and never pay for a second thread.
const SOLO_TIME: Duration = Duration::from_millis(1);

const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);

const CANCELLATION_INTERVAL: Duration = Duration::from_millis(5);

/// Why a computation gave no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Halt {
    /// z3's word for it.
    #[error("canceled")]
    Timeout,
    #[error("too large: every method would exceed a limit on degree, size of numbers or memory")]
    TooLarge,
    #[error("{0}")]
    Refused(String),
    #[error("internal error: {0}")]
    Internal(String),
}

impl Halt {
    pub fn from_panic(panic: Box<dyn Any + Send>) -> Halt {
        if let Some(&stop) = panic.downcast_ref::<Stop>() {
            return stop.into();
        }
        let text = panic.downcast_ref::<String>().map(String::as_str);
        Halt::Internal(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("panic").into())
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        match stop {
            Stop::TooLarge => Halt::TooLarge,
            Stop::Timeout => Halt::Timeout,
            Stop::OutOfFuel => Halt::Refused("out of fuel".into()),
            Stop::Refused | Stop::Abandoned => Halt::Internal(format!("{stop:?}")),
        }
    }
}

pub struct Workers {
    threads: usize,
    pool: Option<ThreadPool>,
    /// Members of the pool whose threads have not been started.
    unstarted: Vec<ThreadBuilder>,
    /// Interrupted when the pool is abandoned, which stops arithmetic that has no budget.
    lifetime: Arc<Budget>,
    /// The process that has the pool's threads.
    process: u32,
    /// Once this is set, every deadline has passed.
    pub cancellation: Option<Arc<AtomicBool>>,
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.notice_fork();
    }
}

fn start(member: ThreadBuilder) -> io::Result<()> {
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| member.run()).map(drop)
}

impl Workers {
    /// Zero threads means one for each core. None starts before it is needed.
    pub fn new(threads: usize) -> Workers {
        let (pool, unstarted, lifetime, cancellation) = Default::default();
        Workers { threads, pool, unstarted, lifetime, process: std::process::id(), cancellation }
    }

    /// The next computation gets new threads.
    pub fn restart(&mut self, threads: usize) {
        let cancellation = self.cancellation.take();
        *self = Workers::new(threads);
        self.cancellation = cancellation;
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancellation.as_ref().is_some_and(|flag| flag.load(Relaxed))
    }

    /// A forked child has none of the threads, and their locks may be held for ever.
    fn notice_fork(&mut self) {
        if self.pool.is_some() && self.process != std::process::id() {
            std::mem::forget((self.pool.take(), std::mem::take(&mut self.unstarted)));
        }
    }

    /// Waits for `job`, and meanwhile calls `progress` with the time that has passed.
    pub fn run<T: Send + 'static>(
        &mut self,
        budget: &Arc<Budget>,
        deadline: Option<Instant>,
        mut progress: impl FnMut(Duration),
        job: impl FnOnce(&Budget) -> Limited<T> + Send + 'static,
    ) -> Result<T, Halt> {
        if self.is_cancelled() {
            return Err(Halt::Timeout);
        }
        let (started, shared, (sender, receiver)) = (Instant::now(), budget.clone(), channel());
        self.pool()?.spawn(move || {
            // Nobody listens once the job is abandoned.
            let _ = sender.send(catch_unwind(AssertUnwindSafe(|| job(&shared))));
        });
        let mut patience = SOLO_TIME;
        loop {
            let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
            match receiver.recv_timeout(left.map_or(patience, |left| left.min(patience))) {
                Ok(result) => {
                    let halt = |stop: Stop| budget.refusal().map_or(stop.into(), Halt::Refused);
                    return result.map_err(Halt::from_panic)?.map_err(halt);
                }
                Err(RecvTimeoutError::Timeout)
                    if left != Some(Duration::ZERO) && !self.is_cancelled() => {}
                Err(_) => {
                    budget.interrupt(Stop::Timeout);
                    self.lifetime.interrupt(Stop::Timeout);
                    self.restart(self.threads);
                    return Err(Halt::Timeout);
                }
            }
            self.start_the_rest();
            progress(started.elapsed());
            patience =
                self.cancellation.as_ref().map_or(PROGRESS_INTERVAL, |_| CANCELLATION_INTERVAL);
        }
    }

    /// For reading and printing, which no deadline cuts short. If the text or formula `is_large`,
    /// `work` runs where it can use every thread.
    pub fn share<T: Send>(&mut self, is_large: bool, work: impl FnOnce() -> T + Send) -> T {
        if !is_large || self.threads == 1 || self.pool().is_err() {
            return work();
        }
        self.start_the_rest();
        self.pool.as_ref().expect("it has just been started").install(work)
    }

    /// Frees a large value while the caller goes on.
    pub fn discard(&self, value: impl Send + 'static) {
        if let Some(pool) = self.pool.as_ref().filter(|_| self.process == std::process::id()) {
            pool.spawn(move || drop(value));
        }
    }

    /// If the system refuses a thread, the others do its share.
    fn start_the_rest(&mut self) {
        self.unstarted.drain(..).for_each(|member| drop(start(member)));
    }

    fn pool(&mut self) -> Result<&ThreadPool, Halt> {
        self.notice_fork();
        self.process = std::process::id();
        let lifetime = self.lifetime.clone();
        let pool = match self.pool.take() {
            Some(pool) => pool,
            None => ThreadPoolBuilder::new()
                .num_threads(self.threads)
                .start_handler(move |_| unwind::bind_thread(lifetime.clone()))
                .spawn_handler(|member| {
                    if member.index() == 0 {
                        return start(member);
                    }
                    self.unstarted.push(member);
                    Ok(())
                })
                .build()
                .map_err(|error| Halt::Internal(format!("cannot start a thread: {error}")))?,
        };
        Ok(self.pool.insert(pool))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_that_ignores_its_budget_is_abandoned_and_the_next_one_runs() {
        let (mut workers, budget) = (Workers::new(1), Arc::default());
        let (release, stuck) = channel::<()>();
        let deadline = Some(Instant::now() + Duration::from_millis(5));
        let result = workers.run(&budget, deadline, drop, move |_| Ok(stuck.recv().is_ok()));
        assert_eq!(result, Err(Halt::Timeout));
        assert_eq!(budget.spend(1), Err(Stop::Timeout));
        assert_eq!(workers.run(&Arc::default(), None, drop, |_| Ok(7)), Ok(7));
        drop(release);
    }

    #[test]
    fn arithmetic_without_a_budget_stops_at_the_deadline_and_frees_what_it_holds() {
        let (held, freed) = channel::<()>();
        let job = move |_: &Budget| -> Limited<()> {
            let _held = held;
            loop {
                unwind::checkpoint();
            }
        };
        let deadline = Some(Instant::now() + Duration::from_millis(5));
        assert_eq!(Workers::new(1).run(&Arc::default(), deadline, drop, job), Err(Halt::Timeout));
        assert_eq!(
            freed.recv_timeout(Duration::from_secs(60)),
            Err(RecvTimeoutError::Disconnected)
        );
    }

    #[test]
    fn a_panic_becomes_an_error() {
        let job = |_: &Budget| -> Limited<()> { panic!("broken") };
        let result = Workers::new(2).run(&Arc::default(), None, drop, job);
        assert_eq!(result, Err(Halt::Internal("broken".into())));
    }

    #[test]
    fn a_long_job_gets_every_thread() {
        let job = |_: &Budget| Ok(rayon::broadcast(|member| member.index()));
        assert_eq!(Workers::new(3).run(&Arc::default(), None, drop, job), Ok(vec![0, 1, 2]));
    }
}

//! The native layer of the Python package: scripts and matrices in, replies and rows out.
//!
//! `tqe_smt/_native.pyi` has its interface, and `tqe_smt/_engine.py` gives its errors their types.

mod interruptible;
mod projection;

use std::any::Any;
use std::cell::RefCell;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, TryLockError};
use std::time::Duration;

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use tqe_smt::{BigInt, Form, Options};

use interruptible::interruptible;
use projection::Constraint;

// One type for all, so that what a signal handler raises is never mistaken for ours.
pyo3::create_exception!(_native, Failure, PyException);

#[pyclass(frozen)]
struct Session {
    inner: Arc<Mutex<tqe_smt::Session>>,
    /// The process that used it last.
    process: AtomicU32,
}

#[pymethods]
impl Session {
    #[new]
    fn new(form: &str, threads: usize, command_seconds: Option<f64>) -> PyResult<Session> {
        let mut options = Options::default();
        options.form = match form {
            "smallest" => Form::Smallest,
            "dnf" => Form::Dnf,
            "cnf" => Form::Cnf,
            _ => return Err(Failure::new_err("form must be 'smallest', 'dnf' or 'cnf'")),
        };
        let mut session = tqe_smt::Session::new(options);
        session.set_threads(threads);
        session.set_timeout(duration(command_seconds));
        Ok(Session { inner: Arc::new(Mutex::new(session)), process: std::process::id().into() })
    }

    fn run(
        &self,
        py: Python<'_>,
        script: &[u8],
        seconds: Option<f64>,
    ) -> PyResult<(Vec<String>, Vec<String>, usize)> {
        let script = script.to_vec();
        let transcript = self.call(py, seconds, move |session| session.run(script))?;
        Ok((transcript.replies, transcript.diagnostics, transcript.errors))
    }

    fn project(
        &self,
        py: Python<'_>,
        constraints: Vec<Constraint>,
        columns: usize,
        keep: Vec<usize>,
        seconds: Option<f64>,
    ) -> PyResult<Vec<Vec<BigInt>>> {
        let work = move |session: &mut _| projection::project(session, constraints, columns, &keep);
        self.call(py, seconds, work)?.map_err(|error| Failure::new_err(error.to_string()))
    }
}

impl Session {
    fn call<T: Send + 'static>(
        &self,
        py: Python<'_>,
        seconds: Option<f64>,
        work: impl FnOnce(&mut tqe_smt::Session) -> T + Send + 'static,
    ) -> PyResult<T> {
        if self.process.load(Relaxed) != std::process::id() {
            if matches!(self.inner.try_lock(), Err(TryLockError::WouldBlock)) {
                return Err(Failure::new_err("the session was at work when the process forked"));
            }
            self.process.store(std::process::id(), Relaxed);
        }
        let inner = self.inner.clone();
        interruptible(py, duration(seconds), move |canceller| {
            let mut session = inner.lock().unwrap_or_else(PoisonError::into_inner);
            session.set_canceller(Some(canceller));
            work(&mut session)
        })
    }
}

/// A time too long to represent is no limit.
fn duration(seconds: Option<f64>) -> Option<Duration> {
    Duration::try_from_secs_f64(seconds?).ok()
}

thread_local! {
    static PAUSE: RefCell<Option<Box<dyn Any>>> = const { RefCell::new(None) };
}

#[pyfunction]
fn before_fork() {
    PAUSE.with_borrow_mut(|pause| {
        pause.get_or_insert_with(|| Box::new(tqe_smt::pause_for_fork()));
    });
}

#[pyfunction]
fn after_fork() {
    PAUSE.set(None);
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("Failure", module.py().get_type::<Failure>())?;
    module.add_class::<Session>()?;
    module.add_function(wrap_pyfunction!(before_fork, module)?)?;
    module.add_function(wrap_pyfunction!(after_fork, module)?)
}

//! Runs work on Rust's threads while the calling thread waits without the GIL.
//!
//! Only the calling thread ever touches Python. It evaluates the user's functions, shows progress and looks for
//! signals, so Ctrl-C is answered even while the work cannot be stopped: the work is then told to stop, and left.

use std::any::Any;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, TryRecvError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use chebyshev_varieties::Progress;
use chebyshev_varieties::roots::solver::MAX_THREADS;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyStopIteration};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::refusal;

/// How often signals are looked for and progress is shown.
const TICK: Duration = Duration::from_millis(50);

/// A thread polls for so long before it sleeps, since waking it costs more than most samples do. Tuned.
const POLLING: Duration = Duration::from_micros(200);

/// The stack of a main thread, on which the command solves.
const STACK: usize = 8 << 20;

/// The most pools that are kept for later calls. A limit.
const IDLE_POOLS: usize = 4;

/// Each call has a pool to itself, so a function that is being sampled may solve too. Rayon's global pool is never
/// used, as a forked child could not replace it.
struct Pool {
    threads: usize,
    process: u32,
    pool: ThreadPool,
}

impl Pool {
    /// It is locked only under the GIL, and so never at a fork.
    fn idle(_: Python<'_>) -> MutexGuard<'static, Vec<Self>> {
        static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());
        IDLE.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take(py: Python<'_>, threads: usize) -> PyResult<Self> {
        if threads > MAX_THREADS {
            return Err(refusal(format!(
                "{threads} threads were asked for; the limit is {MAX_THREADS}"
            )));
        }
        let (mut idle, process) = (Self::idle(py), std::process::id());
        // A parent's pool has no threads here, and even dropping it could wait for their locks.
        idle.extract_if(.., |pool| pool.process != process).for_each(std::mem::forget);
        if let Some(place) = idle.iter().rposition(|pool| pool.threads == threads) {
            return Ok(idle.remove(place));
        }
        let pool = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK).build();
        let pool = pool.map_err(|error| PyOSError::new_err(error.to_string()))?;
        Ok(Self { threads, process, pool })
    }

    fn give_back(self, py: Python<'_>) {
        let mut idle = Self::idle(py);
        if idle.len() == IDLE_POOLS {
            idle.remove(0);
        }
        idle.push(self);
    }
}

type Errand = Box<dyn FnOnce(&Bound<'_, PyAny>) -> PyResult<()> + Send>;

enum Message {
    Errand(Errand),
    Done(std::thread::Result<Box<dyn Any + Send>>),
}

#[derive(Default)]
struct Watch {
    is_stopped: AtomicBool,
    latest: Mutex<Option<Progress>>,
}

/// The work's line to the calling thread.
pub(crate) struct Caller {
    messages: Sender<Message>,
    watch: Arc<Watch>,
}

impl Caller {
    /// Has the calling thread do something with its [`Call::functions`]. It is `None` if that or anything else has
    /// raised an exception there.
    pub(crate) fn ask<T: Send + 'static>(
        &self,
        errand: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T> + Send + 'static,
    ) -> Option<T> {
        let (reply, mut replies) = channel();
        let errand: Errand = Box::new(move |functions| {
            // The asker waits for this, so it is still there.
            let _ = reply.send(errand(functions)?);
            Ok(())
        });
        self.messages.send(Message::Errand(errand)).ok()?;
        receive(&mut replies, Duration::MAX).ok()
    }

    /// The options, with a callback that passes progress to the calling thread and stops when that says so.
    pub(crate) fn watching(
        &self,
        options: chebyshev_varieties::Options,
    ) -> chebyshev_varieties::Options {
        let watch = Arc::clone(&self.watch);
        options.progress(move |progress| {
            if let Ok(mut latest) = watch.latest.try_lock() {
                *latest = Some(*progress);
            }
            match watch.is_stopped.load(Ordering::Relaxed) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        })
    }
}

fn receive<T>(from: &mut Receiver<T>, patience: Duration) -> Result<T, RecvTimeoutError> {
    let started = Instant::now();
    loop {
        match from.try_recv() {
            Ok(message) => return Ok(message),
            Err(TryRecvError::Empty) if started.elapsed() < POLLING => std::thread::yield_now(),
            Err(_) => return from.recv_timeout(patience),
        }
    }
}

/// One call into Rust. By default it uses all cores, and has no progress callback and no functions.
#[derive(Default)]
pub(crate) struct Call<'a> {
    pub threads: usize,
    /// Called with the stage, the steps done, their total and the solutions. `StopIteration` ends the run early.
    pub progress: Option<&'a Py<PyAny>>,
    /// What [`Caller::ask`] is about.
    pub functions: Option<&'a Py<PyAny>>,
}

impl Call<'_> {
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Caller) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let result = self.run_boxed(py, Box::new(|caller| Box::new(work(caller))))?;
        *result.downcast().expect("the work returns this type")
    }

    fn run_boxed(&self, py: Python<'_>, work: Work) -> PyResult<Box<dyn Any + Send>> {
        let (pool, (messages, inbox)) = (Pool::take(py, self.threads)?, channel());
        let watch = Arc::<Watch>::default();
        let caller = Caller { messages, watch: Arc::clone(&watch) };
        pool.pool.spawn(move || {
            let result = catch_unwind(AssertUnwindSafe(|| work(&caller)));
            // After an exception nobody listens.
            let _ = caller.messages.send(Message::Done(result));
        });
        let result = self.attend(py, inbox, &watch);
        match result {
            Ok(_) => pool.give_back(py),
            Err(_) => watch.is_stopped.store(true, Ordering::Relaxed),
        }
        result
    }

    fn attend(
        &self,
        py: Python<'_>,
        mut inbox: Receiver<Message>,
        watch: &Watch,
    ) -> PyResult<Box<dyn Any + Send>> {
        let mut shown = Instant::now();
        loop {
            let inbox = &mut inbox;
            match (py.detach(move || receive(inbox, TICK)), self.functions) {
                (Ok(Message::Done(result)), _) => {
                    self.show_progress(py, watch)?;
                    return result.map_err(|panic| defect(&*panic));
                }
                (Ok(Message::Errand(errand)), Some(functions)) => errand(functions.bind(py))?,
                (Err(RecvTimeoutError::Timeout), _) => {}
                _ => return Err(defect(&"the work has lost its caller")),
            }
            py.check_signals()?;
            if shown.elapsed() >= TICK {
                self.show_progress(py, watch)?;
                shown = Instant::now();
            }
        }
    }

    fn show_progress(&self, py: Python<'_>, watch: &Watch) -> PyResult<()> {
        let latest = *watch.latest.lock().unwrap_or_else(PoisonError::into_inner);
        let is_stopped = watch.is_stopped.load(Ordering::Relaxed);
        let (Some(callback), Some(now), false) = (self.progress, latest, is_stopped) else {
            return Ok(());
        };
        match callback.call1(py, (now.stage, now.done, now.total, now.solutions)) {
            Err(error) if error.is_instance_of::<PyStopIteration>(py) => {
                watch.is_stopped.store(true, Ordering::Relaxed);
                Ok(())
            }
            result => result.map(drop),
        }
    }
}

type Work = Box<dyn FnOnce(&Caller) -> Box<dyn Any + Send> + Send>;

/// Runs work that needs nothing of its caller.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    Call::default().run(py, |_| work())
}

fn defect(panic: &(dyn Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
    PyRuntimeError::new_err(format!("a defect in chebyshev_varieties: {text}"))
}

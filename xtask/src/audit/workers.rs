//! Runs jobs on all cores, and gives up on one that does not come back.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Outcome;

/// Does `work` for each index, and hands `done` the time it took and its result, or `None` once it has
/// taken longer than `patience`. Such a thread cannot be ended, so it is left to run.
///
/// Each job has a pool of one thread to itself. In a shared pool, a job that waits would start another,
/// whose time would count against it.
pub(super) fn each<T: Send + 'static>(
    mut indices: Range<u64>,
    patience: Duration,
    work: impl Fn(u64) -> T + Send + Sync + 'static,
    mut done: impl FnMut(u64, Duration, Option<T>),
) -> Outcome {
    let (work, (sender, results)) = (Arc::new(work), channel());
    let (mut idle, mut running) = (Vec::<ThreadPool>::new(), BTreeMap::new());
    loop {
        while running.len() < rayon::current_num_threads()
            && let Some(index) = indices.next()
        {
            let pool =
                idle.pop().map_or_else(|| ThreadPoolBuilder::new().num_threads(1).build(), Ok)?;
            let (work, sender) = (work.clone(), sender.clone());
            // Nobody listens to a job that was given up.
            pool.spawn(move || drop(sender.send((index, work(index)))));
            running.insert(index, (Instant::now(), pool));
        }
        let Some((&oldest, (started, _))) = running.first_key_value() else { return Ok(()) };
        let (index, result) = match results.recv_timeout(patience.saturating_sub(started.elapsed()))
        {
            Ok((index, result)) => (index, Some(result)),
            Err(_) => (oldest, None),
        };
        if let Some((started, pool)) = running.remove(&index) {
            idle.extend(result.is_some().then_some(pool));
            done(index, started.elapsed(), result);
        }
    }
}

#[test]
fn a_job_that_never_ends_is_given_up() {
    let work = |_| loop {
        std::thread::park();
    };
    let mut results = Vec::new();
    each(0..3, Duration::from_millis(1), work, |index, _, result: Option<()>| {
        results.push((index, result))
    })
    .unwrap();
    assert_eq!(results, [(0, None), (1, None), (2, None)]);
}

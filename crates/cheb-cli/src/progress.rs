//! Progress on a terminal, and Ctrl-C.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use chebyshev_varieties::{Options, Progress};
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::SIGINT;
use signal_hook::flag;

/// A run shorter than this shows no progress.
const QUIET: Duration = Duration::from_millis(300);

/// Whether Ctrl-C has been pressed. A second one ends the process, since a factorisation cannot be stopped
/// midway.
static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let interrupted = Arc::<AtomicBool>::default();
    // Without a handler Ctrl-C simply ends the process, which is no reason not to solve.
    let _ = flag::register_conditional_shutdown(SIGINT, 130, Arc::clone(&interrupted))
        .and_then(|_| flag::register(SIGINT, Arc::clone(&interrupted)));
    interrupted
});

/// Runs `work` with options that show progress and stop at Ctrl-C, and returns its seconds too.
pub(crate) fn watch<T, E>(
    options: Options,
    work: impl FnOnce(&Options) -> Result<T, E>,
) -> Result<(T, f64), E> {
    LazyLock::force(&INTERRUPTED);
    let bar = std::io::stderr().is_terminal().then(|| {
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3}  {wide_msg}");
        ProgressBar::new_spinner()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
    });
    let (shown, started) = (bar.clone(), Instant::now());
    let result = work(&options.progress(move |progress| {
        if let Some(bar) =
            shown.as_ref().filter(|_| started.elapsed() > QUIET || is_long_stage(progress))
        {
            bar.set_message(describe(progress));
            bar.tick();
        }
        if INTERRUPTED.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }));
    let seconds = started.elapsed().as_secs_f64();
    bar.inspect(ProgressBar::finish_and_clear);
    Ok((result?, seconds))
}

fn describe(progress: &Progress) -> String {
    let Progress { stage, done, total, solutions, .. } = *progress;
    let count = total.map_or(done.to_string(), |total| format!("{done} of {total}"));
    if solutions == 0 {
        format!("{stage}: {count}")
    } else {
        format!("{stage}: {count}, {solutions} solutions found")
    }
}

/// A run of a few long stages reports seldom, so its first report cannot wait.
fn is_long_stage(progress: &Progress) -> bool {
    progress.total.is_some_and(|total| total < 8)
}

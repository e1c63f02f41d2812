//! Solves problems whose answers are known by construction, and checks every claim.

mod case;
mod claims;
mod conditions;
mod deficient;
mod draw;
mod exact;
mod formulas;
mod judge;
mod polynomials;
mod series;
mod single;
#[cfg(test)]
mod tests;
mod varieties;
mod waves;
mod workers;

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use chebyshev_varieties::poly::Random;
use chebyshev_varieties::{Note, Options, Status};
use clap::builder::PossibleValuesParser;

use self::case::Case;
use self::draw::Draw;
use self::judge::{Fault, Faults};
use crate::Outcome;

/// A command longer than this is printed only with `--index`.
const LONGEST_COMMAND: usize = 1500;

/// A solver that goes on for this long after it was told to stop hangs.
const GRACE: Duration = Duration::from_secs(60);

#[derive(Clone, clap::Args)]
pub(crate) struct Args {
    /// The seed from which all problems are generated
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The number of problems
    #[arg(long, value_name = "N", default_value_t = 2000)]
    count: u64,
    /// Only problems of this kind
    #[arg(long, value_name = "KIND", value_parser = PossibleValuesParser::new(KINDS.map(|kind| kind.0)))]
    only: Option<String>,
    /// Only the problem with this index, whose command is printed in full
    #[arg(long, value_name = "N", conflicts_with = "count")]
    index: Option<u64>,
    /// Stop each solve after this many milliseconds; what it then claims is still checked
    #[arg(long, value_name = "MS", default_value_t = 1000)]
    limit: u32,
    /// Also print the problems that were incomplete, stopped or refused
    #[arg(long)]
    verbose: bool,
}

enum Job {
    Solve(Box<Case>),
    Single(single::Single),
    Variety(varieties::Shape),
}

#[derive(Clone, Copy)]
enum Generator {
    Solve(fn(&mut Draw) -> Case),
    Single(fn(&mut Draw) -> single::Single),
    Variety,
}

/// Each kind with its share of a thousand problems. The costly kinds are rare.
const KINDS: [(&str, usize, Generator); 24] = [
    ("univariate", 80, Generator::Solve(polynomials::univariate)),
    ("systems", 80, Generator::Solve(polynomials::systems)),
    ("ends", 70, Generator::Solve(polynomials::ends)),
    ("curves", 20, Generator::Solve(polynomials::curves)),
    ("overdetermined", 40, Generator::Solve(conditions::overdetermined)),
    ("poles", 30, Generator::Solve(conditions::poles)),
    ("sines", 20, Generator::Solve(waves::sines)),
    ("sparse", 40, Generator::Solve(deficient::sparse)),
    ("fooling", 40, Generator::Solve(deficient::fooling)),
    ("root-system", 20, Generator::Solve(polynomials::root_system)),
    ("cosine", 60, Generator::Solve(waves::cosine)),
    ("periodic", 50, Generator::Solve(waves::periodic)),
    ("formulas", 90, Generator::Solve(formulas::one_variable)),
    ("formulas-2d", 30, Generator::Solve(formulas::two_variables)),
    ("special", 40, Generator::Solve(formulas::special)),
    ("unbounded", 25, Generator::Solve(formulas::unbounded)),
    ("many-variables", 15, Generator::Solve(formulas::many_variables)),
    ("short-series", 50, Generator::Solve(series::short)),
    ("long-series", 20, Generator::Solve(series::long)),
    ("dense-series", 10, Generator::Solve(series::dense)),
    ("certify", 60, Generator::Solve(polynomials::certify)),
    ("zero-curves", 30, Generator::Single(single::curves)),
    ("extrema", 40, Generator::Single(single::extrema)),
    ("variety", 40, Generator::Variety),
];

/// How a run ended. The order is that of the table's columns.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum End {
    Certified,
    Numerical,
    Incomplete,
    Stopped,
    Refused,
}

impl End {
    fn of(status: Status, notes: &[Note]) -> Self {
        match status {
            _ if notes.contains(&Note::Cancelled) => Self::Stopped,
            Status::Certified => Self::Certified,
            Status::Numerical => Self::Numerical,
            Status::Incomplete => Self::Incomplete,
        }
    }
}

struct Verdict {
    end: End,
    /// The notes, or the reason for a refusal.
    remark: String,
    faults: Faults,
}

impl Job {
    fn command(&self) -> String {
        match self {
            Self::Solve(case) => case.command(),
            Self::Single(single) => single.command(),
            Self::Variety(shape) => shape.command(),
        }
    }

    fn run(&self, limit: Duration) -> Outcome<Verdict> {
        let options = |started: Instant| {
            Options::default().progress(move |_| match started.elapsed() > limit {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            })
        };
        match self {
            Self::Solve(case) => {
                let claims = case.run(&case.problem()?, options(Instant::now()))?;
                Ok(Verdict {
                    end: End::of(claims.status, &claims.notes),
                    remark: format!("{:?}", claims.notes),
                    faults: judge::judge(case, &claims),
                })
            }
            Self::Single(single) => single.run(&options(Instant::now())),
            Self::Variety(shape) => {
                let (status, faults) = shape.check()?;
                Ok(Verdict { end: End::of(status, &[]), remark: String::new(), faults })
            }
        }
    }

    fn verdict(&self, limit: Duration) -> Verdict {
        let refused = |remark: String, faults| Verdict { end: End::Refused, remark, faults };
        match catch_unwind(AssertUnwindSafe(|| self.run(limit))) {
            Ok(Ok(verdict)) => verdict,
            Ok(Err(error)) => refused(error.to_string(), Vec::new()),
            Err(_) => refused(String::new(), vec![(Fault::Panic, "the run panicked".into())]),
        }
    }
}

impl Args {
    /// The kind and the problem depend only on the seed and the index.
    fn generate(&self, index: u64) -> (usize, Job) {
        let mut draw = Draw(Random::new(Random::new(Random::new(self.seed).bits() ^ index).bits()));
        let mut ticket = draw.0.below(KINDS.iter().map(|kind| kind.1).sum());
        let kind = KINDS.iter().position(|&(name, share, _)| match &self.only {
            Some(only) => only == name,
            None => ticket.checked_sub(share).map(|rest| ticket = rest).is_none(),
        });
        let kind = kind.unwrap_or(0);
        match KINDS[kind].2 {
            Generator::Solve(generate) => (kind, Job::Solve(Box::new(generate(&mut draw)))),
            Generator::Single(generate) => (kind, Job::Single(generate(&mut draw))),
            Generator::Variety => (kind, Job::Variety(varieties::shape(&mut draw))),
        }
    }

    fn describe(&self, index: u64, verdict: &Verdict) {
        let ((kind, job), Verdict { end, remark, faults }) = (self.generate(index), verdict);
        let word = if faults.is_empty() { "checked" } else { "FALSE" };
        println!(
            "{word}: cargo xtask audit --seed {} --only {} --index {index}",
            self.seed, KINDS[kind].0
        );
        let command = job.command();
        if command.len() <= LONGEST_COMMAND || self.index.is_some() {
            println!("  {command}");
        }
        println!("  {end:?} {remark}");
        faults.iter().take(3).for_each(|(fault, what)| println!("  {fault:?}: {what}"));
    }
}

#[derive(Clone, Copy, Default)]
struct Tally {
    ends: [u64; 5],
    wrong: u64,
    time: Duration,
}

impl Tally {
    fn print(&self, name: &str) {
        let (problems, seconds) = (self.ends.iter().sum::<u64>(), self.time.as_secs_f64());
        let ends: String = self.ends.iter().map(|count| format!("{count:>11}")).collect();
        println!("{name:<15}{problems:>9}{ends}{:>7}{seconds:>9.1}", self.wrong);
    }
}

pub(crate) fn run(args: &Args) -> Outcome {
    let indices = args.index.map_or(0..args.count, |index| index..index.saturating_add(1));
    let (limit, shared) = (Duration::from_millis(args.limit.into()), args.clone());
    let work = move |index| {
        let (kind, job) = shared.generate(index);
        (kind, job.verdict(limit))
    };
    let (mut tallies, mut all) = ([Tally::default(); KINDS.len()], Tally::default());
    workers::each(indices, limit + GRACE, work, |index, time, done| {
        let (kind, verdict) = done.unwrap_or_else(|| {
            let faults =
                vec![(Fault::Hang, format!("the run went on for {GRACE:?} after its limit"))];
            (args.generate(index).0, Verdict { end: End::Stopped, remark: String::new(), faults })
        });
        let is_wrong = !verdict.faults.is_empty();
        if is_wrong || args.index.is_some() || args.verbose && verdict.end >= End::Incomplete {
            args.describe(index, &verdict);
        }
        for tally in [&mut tallies[kind], &mut all] {
            tally.ends[verdict.end as usize] += 1;
            tally.wrong += u64::from(is_wrong);
            tally.time += time;
        }
    })?;
    let ends = ["certified", "numerical", "incomplete", "stopped", "refused"]
        .map(|end| format!("{end:>11}"));
    println!("{:<15}{:>9}{}{:>7}{:>9}", "kind", "problems", ends.concat(), "false", "seconds");
    let drawn = KINDS.iter().zip(tallies).filter(|(_, tally)| tally.ends != [0; 5]);
    drawn.for_each(|(kind, tally)| tally.print(kind.0));
    all.print("all");
    if all.wrong > 0 {
        return Err(format!("{} problem(s) got a false claim", all.wrong).into());
    }
    // An audit in which nothing is claimed would show nothing.
    if args.index.is_none() && all.ends[End::Refused as usize] * 10 > args.count {
        return Err("more than a tenth of the problems were refused".into());
    }
    Ok(())
}

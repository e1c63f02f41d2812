//! One line for each figure: what is printed, what is computed, and the verdict.

use std::fmt::{self, Debug, Display};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Agrees,
    Erratum,
    Random,
    Differs,
}

impl Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Agrees => "agrees",
            Self::Erratum => "erratum",
            Self::Random => "depends on unpublished random data",
            Self::Differs => "DIFFERS",
        })
    }
}

pub(super) struct Item {
    pub name: String,
    pub printed: String,
    pub computed: String,
    pub verdict: Verdict,
}

impl Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let short = |text: &str| {
            if text.chars().count() > 48 {
                text.chars().take(47).chain(['…']).collect()
            } else {
                text.to_owned()
            }
        };
        write!(
            f,
            "{}: printed {}; computed {}; {}",
            self.name,
            short(&self.printed),
            short(&self.computed),
            self.verdict
        )
    }
}

#[derive(Default)]
pub(super) struct Items {
    pub list: Vec<Item>,
}

/// Values are compared by how they print.
pub(super) fn list(values: impl Debug) -> String {
    format!("{values:?}").replace('"', "")
}

impl Items {
    fn add(&mut self, name: &str, printed: impl Display, computed: impl Display, verdict: Verdict) {
        self.list.push(Item {
            name: name.into(),
            printed: printed.to_string(),
            computed: computed.to_string(),
            verdict,
        });
    }

    pub(super) fn compare(&mut self, name: &str, printed: impl Display, computed: impl Display) {
        let verdict = if printed.to_string() == computed.to_string() {
            Verdict::Agrees
        } else {
            Verdict::Differs
        };
        self.add(name, printed, computed, verdict);
    }

    /// A misprint counts as an erratum only if the computation gives the known correction.
    pub(super) fn erratum(
        &mut self,
        name: &str,
        printed: impl Display,
        corrected: impl Display,
        computed: impl Display,
    ) {
        let is_known = corrected.to_string() == computed.to_string()
            && printed.to_string() != computed.to_string();
        self.add(
            name,
            printed,
            computed,
            if is_known { Verdict::Erratum } else { Verdict::Differs },
        );
    }

    /// A general statement, tried on cases.
    pub(super) fn holds(&mut self, name: &str, cases: &[bool]) {
        let holding = cases.iter().filter(|&&holds| holds).count();
        let verdict =
            if holding == cases.len() && holding > 0 { Verdict::Agrees } else { Verdict::Differs };
        self.add(name, "always", format!("in {holding} of {} cases", cases.len()), verdict);
    }

    /// A figure of one random draw, which must lie within four deviations of our own draws.
    pub(super) fn random(&mut self, name: &str, printed: usize, draws: &[usize]) {
        let mean = draws.iter().sum::<usize>() as f64 / draws.len() as f64;
        let deviation = (draws.iter().map(|&draw| (draw as f64 - mean).powi(2)).sum::<f64>()
            / (draws.len() - 1) as f64)
            .sqrt();
        let (least, most) = (draws.iter().min().unwrap_or(&0), draws.iter().max().unwrap_or(&0));
        let spread =
            format!("{mean:.0} ± {deviation:.0} over {} seeds, {least} to {most}", draws.len());
        self.add(
            name,
            printed,
            spread,
            if (printed as f64 - mean).abs() <= 4.0 * deviation {
                Verdict::Random
            } else {
                Verdict::Differs
            },
        );
    }
}

#[test]
fn only_the_known_correction_is_an_erratum() {
    let mut items = Items::default();
    items.compare("", 7, 6);
    items.erratum("", 5, 7, 7);
    items.erratum("", 5, 7, 8);
    items.holds("", &[true, false]);
    items.random("", 500, &[380, 390, 400]);
    let verdicts: Vec<_> = items.list.iter().map(|item| item.verdict).collect();
    assert_eq!(
        verdicts,
        [Verdict::Differs, Verdict::Erratum, Verdict::Differs, Verdict::Differs, Verdict::Differs]
    );
}

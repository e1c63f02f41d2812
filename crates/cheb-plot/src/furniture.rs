//! What flat and spatial pictures share: ticks, titles and legends.

use tiny_skia::{Path, PathBuilder, Rect};

use crate::figure::{Colour, Figure};
use crate::lettering::Text;

pub(crate) const TICK_SIZE: f32 = 12.0;
pub(crate) const LABEL_SIZE: f32 = 15.0;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Symbol {
    Line,
    Dot,
    Patch,
}

/// The title above a picture and the legend beneath it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Caption {
    pub title: String,
    entries: Vec<(Symbol, Colour, String)>,
}

impl Caption {
    /// An empty or repeated label makes no entry.
    pub(crate) fn mention(&mut self, symbol: Symbol, colour: Colour, label: &str) {
        if !label.is_empty() && self.entries.iter().all(|entry| entry.2 != label) {
            self.entries.push((symbol, colour, label.into()));
        }
    }

    /// Writes the title, and adds rows for the legend to the bottom of the figure.
    pub(crate) fn draw(&self, figure: &mut Figure, centre: f32) {
        const SYMBOL: f32 = 26.0;
        const GAP: f32 = 20.0;
        let room = 2.0 * centre.min(figure.width - centre) - 12.0;
        Text::fitted(&self.title, LABEL_SIZE, room).draw(figure, [centre, 20.0], 0.5, true);
        let length = |row: &[(Symbol, Colour, Text)]| {
            row.iter().map(|entry| SYMBOL + entry.2.width + GAP).sum::<f32>() - GAP
        };
        let mut rows: Vec<Vec<_>> = Vec::new();
        for (symbol, colour, label) in &self.entries {
            let entry = (*symbol, *colour, Text::fitted(label, 13.0, room - SYMBOL));
            match rows.last_mut().filter(|row| length(row) + GAP + SYMBOL + entry.2.width <= room) {
                Some(row) => row.push(entry),
                None => rows.push(vec![entry]),
            }
        }
        for row in rows {
            let (mut x, y) = (centre - length(&row) / 2.0, figure.height + 6.0);
            for (symbol, colour, text) in row {
                match symbol {
                    Symbol::Line => {
                        figure.add(polyline([[x, y], [x + 19.0, y]]), colour, Some(2.2))
                    }
                    Symbol::Dot => {
                        figure.add(PathBuilder::from_circle(x + 13.0, y, 3.4), colour, None)
                    }
                    Symbol::Patch => figure.add(
                        Rect::from_xywh(x + 2.0, y - 6.0, 17.0, 12.0).map(PathBuilder::from_rect),
                        colour,
                        None,
                    ),
                }
                let width = text.width;
                text.draw(figure, [x + SYMBOL, y], 0.0, true);
                x += SYMBOL + width + GAP;
            }
            figure.height += 22.0;
        }
    }
}

pub(crate) fn polyline(points: impl IntoIterator<Item = [f32; 2]>) -> Option<Path> {
    let mut path = PathBuilder::new();
    trace(&mut path, points);
    path.finish()
}

pub(crate) fn trace(path: &mut PathBuilder, points: impl IntoIterator<Item = [f32; 2]>) {
    for (index, [x, y]) in points.into_iter().enumerate() {
        if index == 0 { path.move_to(x, y) } else { path.line_to(x, y) }
    }
}

/// At most about `most` round numbers in the range, at least `least` apart, with their labels.
pub(crate) fn ticks([lo, hi]: [f64; 2], most: f64, least: f64) -> Vec<(f64, String)> {
    let rough = ((hi - lo) / most).max(least);
    let power = 10f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0, 10.0]
        .map(|factor| factor * power)
        .into_iter()
        .find(|&step| step >= rough)
        .unwrap_or(rough);
    let (first, size) = ((lo / step - 1e-9).ceil(), lo.abs().max(hi.abs()));
    let label = |value: f64| match () {
        () if value == 0.0 => "0".to_owned(),
        () if (1e-3..1e5).contains(&size) => {
            format!("{value:.*}", (-(step * 1.01).log10().floor()).max(0.0) as usize)
        }
        () => format!(
            "{value:.*e}",
            (size.log10().floor() - (step * 1.01).log10().floor()).max(0.0) as usize
        ),
    };
    let values = (0..=most as u32 + 1)
        .map(|k| (first + f64::from(k)) * step)
        .filter(|&value| value <= hi + 1e-9 * step);
    values.map(|value| (value, label(value).replace('-', "−"))).collect()
}

/// The least range that holds the finite values, with this share added on each side. It is never empty.
pub(crate) fn range_of(values: impl IntoIterator<Item = f64>, margin: f64) -> [f64; 2] {
    let finite = values.into_iter().filter(|value| value.abs() < 1e300);
    let [lo, hi] =
        finite.fold([f64::MAX, f64::MIN], |[lo, hi], value| [lo.min(value), hi.max(value)]);
    match () {
        () if lo > hi => [-1.0, 1.0],
        () if hi - lo <= 1e-12 * hi.abs() => [lo - lo.abs().max(1.0), hi + hi.abs().max(1.0)],
        () => [lo - margin * (hi - lo), hi + margin * (hi - lo)],
    }
}

/// As [`range_of`], without the few values that lie far from the rest.
pub(crate) fn bulk_of(mut values: Vec<f64>, margin: f64) -> [f64; 2] {
    values.retain(|value| value.is_finite());
    values.sort_by(f64::total_cmp);
    if let (Some(&lo), Some(&hi)) =
        (values.get(values.len() / 12), values.iter().nth_back(values.len() / 12))
        && lo < hi
    {
        values.retain(|value| (lo - (hi - lo)..=hi + (hi - lo)).contains(value));
    }
    range_of(values, margin)
}

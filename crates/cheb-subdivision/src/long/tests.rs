//! Each bound of a long series, against exact or 400-bit arithmetic.

use cheb_arith::number::{DoubleDouble, Real};
use cheb_arith::{Big, Interval};
use cheb_formula::taylor::Enclosed;
use cheb_poly::Random;
use num_rational::BigRational;

use super::evaluation::sharpen;
use super::grid::Grid;
use super::panel::{Finding, ORDERS, Panel, REACH};
use crate::bound::Bound;

fn precise(x: f64) -> Interval<Big> {
    Interval::point(Big::zero(400).with(x))
}

fn exact(x: f64) -> BigRational {
    BigRational::from_float(x).unwrap()
}

/// The series at a rational point, exactly.
fn exact_value(coefficients: &[f64], x: &BigRational) -> BigRational {
    let (mut t, mut before, mut sum) = (exact(1.0), x.clone(), exact(0.0));
    for &c in coefficients {
        sum += exact(c) * &t;
        (t, before) = (exact(2.0) * x * &t - before, t);
    }
    sum
}

/// Random, all of one sign, only the highest, and falling over forty digits.
fn series(kind: usize, degree: usize, random: &mut Random) -> Vec<f64> {
    let coefficient = |k: usize| match kind % 4 {
        0 => random.normal(),
        1 => 0.5 + random.uniform(),
        2 => f64::from(k == degree),
        _ => random.normal() * 1e-40f64.powf(k as f64 / degree as f64),
    };
    (0..=degree).map(coefficient).collect()
}

#[test]
fn taylor_models_hold_the_series_and_its_slope_on_every_panel_tried() {
    let mut random = Random::new(3);
    for (kind, degree) in [48, 64, 127, 256, 300, 513, 1024, 700].into_iter().enumerate() {
        let c = series(kind, degree, &mut random);
        let is_coarse = kind == 7;
        let grid = Grid::new(&c, if is_coarse { 1e-16 } else { 0.0 });
        let wide: Vec<_> = c.iter().map(|&c| DoubleDouble::ZERO.with(c)).collect();
        let norm = Bound::computed(c.iter().map(|c| c.abs()).sum(), degree);
        let panels = grid.length() * grid.classes();
        let h = precise(1.0).number(None).times(&precise(0.0).ratio(1, 2 * panels as u32));
        let class = random.below(grid.classes());
        assert_eq!(is_coarse, panels < degree);
        let (mut first, mut later, mut sharp) = (grid.taylor(), grid.taylor(), grid.taylor());
        grid.expand(&c, class, 0, &mut first);
        grid.expand(&c, class, ORDERS, &mut later);
        grid.expand(&wide, class, 0, &mut sharp);
        for panel in [0, random.below(grid.length())] {
            let j = panel.reverse_bits() >> (usize::BITS - grid.length().ilog2());
            let xi = [REACH, -1.0, random.uniform()][random.below(3)];
            let centre = precise((4 * grid.classes() * j + 2 * class + 1) as f64);
            let theta = centre.plus(&precise(xi)).times(&h);
            let (mut value, mut slope) = (precise(0.0), precise(0.0));
            for (k, &c) in c.iter().enumerate().filter(|(_, c)| **c != 0.0) {
                let (k, c) = (precise(k as f64), precise(c));
                value = value.plus(&theta.times(&k).cos().times(&c));
                slope = slope.minus(&theta.times(&k).sin().times(&c).times(&k).times(&h));
            }
            let off = |a: &[f64]| {
                let horner = |(value, slope): (Interval<Big>, Interval<Big>), &c: &f64| {
                    (
                        value.times(&precise(xi)).plus(&precise(c)),
                        slope.times(&precise(xi)).plus(&value),
                    )
                };
                let model = a.iter().rev().fold((precise(0.0), precise(0.0)), horner);
                [model.0.minus(&value), model.1.minus(&slope)].map(|gap| gap.doubles().magnitude())
            };
            let error = (grid.error::<f64>(0) + grid.remainder(ORDERS)).estimate();
            let [of_value, of_slope] = off(&first.orders(panel));
            assert!(of_value <= error && of_slope <= ORDERS as f64 * error, "degree {degree}");
            assert!(error < 2e-13 * norm.estimate());

            let orders = [sharp.orders(panel), later.orders(panel)].concat();
            let error = grid.error::<DoubleDouble>(0)
                + grid.error::<f64>(ORDERS)
                + grid.remainder(2 * ORDERS);
            assert!(is_coarse || error.is_below(2e-24 * norm.estimate()));
            let rounding = super::panel::size(&sharp.orders(panel)).roundings(1);
            assert!(off(&orders)[0] <= (error + rounding).estimate(), "degree {degree}");

            let (place, x) = (grid.place(class, panel), theta.cos());
            let around = place.around(xi, Bound::default());
            assert!(
                x.is_within(&precise(around.lo()).hull(&precise(around.hi())))
                    && around.width() < 2e-15
            );
        }
    }
}

#[test]
fn a_panel_accounts_for_every_planted_root() {
    let mut random = Random::new(4);
    for _ in 0..400 {
        // Few bits keep the product exact, and put roots on the cuts.
        let roots: Vec<_> =
            (0..1 + random.below(6)).map(|_| random.below(161) as f64 / 64.0 - 1.25).collect();
        let mut coefficients = [0.0; ORDERS];
        coefficients[0] = 1.0;
        for root in &roots {
            coefficients = std::array::from_fn(
                |p| if p > 0 { coefficients[p - 1] } else { 0.0 } - root * coefficients[p],
            );
        }
        let error = 1e-13 * random.uniform();
        coefficients[0] += error;
        let panel = Panel {
            coefficients,
            value_error: Bound::of(error + 1e-15),
            slope_error: Bound::default(),
        };
        let mut findings = Vec::new();
        panel.isolate(&mut findings);
        let holds = |finding: &Finding, root: f64| match *finding {
            Finding::Root { at, radius, .. } => (root - at).abs() <= radius.estimate() + 1e-16,
            Finding::Doubt([lo, hi]) => (lo..=hi).contains(&root),
        };
        for &root in roots.iter().filter(|root| root.abs() <= 1.0) {
            assert!(
                !panel.is_empty() && findings.iter().any(|finding| holds(finding, root)),
                "{roots:?}"
            );
        }
        for finding in &findings {
            if let Finding::Root { sole_in: [lo, hi], .. } = *finding {
                let inside: Vec<_> =
                    roots.iter().filter(|&root| (lo..=hi).contains(root)).collect();
                assert!(matches!(inside[..], [&root] if holds(finding, root)), "{roots:?}");
            }
        }
    }
}

#[test]
fn a_sharpened_root_lies_between_exact_values_of_opposite_sign() {
    let mut random = Random::new(5);
    for start in [0.375, -0.9375, 1.0, 1.125] {
        let mut c = series(0, 50, &mut random);
        let at_start = Big::zero(64).with_rational(&exact_value(&c, &exact(start)), 0);
        c[0] -= at_start.to_f64();
        let sole_in = precise(start - 1e-6).hull(&precise(start + 1e-6));
        let short: Vec<_> = c.iter().map(|&c| DoubleDouble::ZERO.with(c)).collect();
        let long: Vec<_> = c.iter().map(|&c| Big::zero(192).with(c)).collect();
        for (bounds, width) in
            [(sharpen(&short, start, &sole_in), 1e-22), (sharpen(&long, start, &sole_in), 1e-48)]
        {
            let bounds = bounds.unwrap();
            let [lo, hi] = bounds.ends().map(|end| exact_value(&c, &end.to_rational().unwrap()));
            assert!(lo * hi < exact(0.0) && bounds.width() < width);
        }
    }
}

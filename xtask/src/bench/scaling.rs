//! How time and memory grow, what the second core gains, and where the methods cross.

use chebyshev_varieties::Support;

use super::duration;
use super::process::Cheb;
use crate::Outcome;

pub(super) fn report(cheb: &Cheb) -> Outcome {
    println!(
        "\n| work | degree | roots | time | exponent | memory | exponent | gain from the second core |\n|{}",
        " --- |".repeat(8)
    );
    for (name, m, in_box, degrees) in [
        ("all roots", 2, false, [30, 60, 100]),
        ("box", 2, true, [30, 100, 300]),
        ("one variable", 1, false, [2000, 6000, 20_000]),
    ] {
        let mut last: Option<[f64; 3]> = None;
        for degree in degrees {
            let file =
                cheb.write_system(&Support::Euclidean(degree).random_system(m, 0)?, in_box)?;
            let (two, one) =
                (cheb.time(&file, &["--threads", "2"])?, cheb.time(&file, &["--threads", "1"])?);
            let now = [degree as f64, two.seconds, cheb.megabytes(&file, &[]).unwrap_or(f64::NAN)];
            let exponent = |k: usize| {
                last.map_or(String::new(), |last| {
                    format!("{:.1}", (now[k] / last[k]).ln() / (now[0] / last[0]).ln())
                })
            };
            let (roots, time, gain) =
                (two.points.len(), duration(two.seconds), one.seconds / two.seconds);
            println!(
                "| {name} | {degree} | {roots} | {time} | {} | {:.0} MB | {} | {gain:.2}× |",
                exponent(1),
                now[2],
                exponent(2)
            );
            last = Some(now);
        }
    }
    println!(
        "\n| variables | total degree | roots | eigen | homotopy | auto |\n|{}",
        " --- |".repeat(6)
    );
    for (m, degree) in [(1, 10), (1, 100), (2, 2), (2, 4), (2, 6), (2, 10), (3, 2), (3, 4)] {
        let file = cheb.write_system(&Support::Total(degree).random_system(m, 0)?, false)?;
        let [eigen, homotopy, auto] =
            ["eigen", "homotopy", "auto"].map(|method| cheb.time(&file, &["--method", method]));
        let (eigen, homotopy, auto) =
            (duration(eigen?.seconds), duration(homotopy?.seconds), duration(auto?.seconds));
        println!("| {m} | {degree} | {} | {eigen} | {homotopy} | {auto} |", degree.pow(m as u32));
    }
    Ok(())
}

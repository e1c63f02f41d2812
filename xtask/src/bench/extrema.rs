//! A global minimum, beside all the critical points that it could be picked from.

use serde_json::json;

use super::duration;
use super::process::Cheb;
use crate::Outcome;
use crate::systems::{SIAM, SIAM_GRADIENT};

pub(super) fn beside_critical_points(cheb: &Cheb) -> Outcome {
    let file = |equations: &[&str]| {
        cheb.write(&json!({"equations": equations, "box": [[-1, 1], [-1, 1]]}))
    };
    let (answer, least) = cheb.answer("minimize", &file(&[SIAM])?, &[])?;
    if answer["status"] != "certified" {
        return Err("the minimum of SIAM problem 4 is not certified".into());
    }
    let all = cheb.time(&file(&SIAM_GRADIENT)?, &[])?;
    println!(
        "\n| SIAM problem 4 | the minimum | {} critical points | ratio |\n|{}",
        all.points.len(),
        " --- |".repeat(4)
    );
    for (name, least, all) in
        [("whole process", least[0], all.seconds), ("search", least[1], all.solve)]
    {
        println!("| {name} | {} | {} | {:.0}× |", duration(least), duration(all), all / least);
    }
    Ok(())
}

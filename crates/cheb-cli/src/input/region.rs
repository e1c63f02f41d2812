//! Boxes. Their ends are exact numbers, so each is enclosed as well as rounded.

use chebyshev_varieties::{Region, expr};

/// The value of `--box`.
pub(super) fn parse(text: &str, variables: &[String]) -> Result<Region, String> {
    let interval = |part| match str::split(part, ':').collect::<Vec<_>>()[..] {
        [lo, hi] => Ok([lo, hi]),
        _ => Err(format!(
            "`{part}` is not of the form LO:HI; write, say, -1:1 or -1:1,0:2*pi, with decimal points"
        )),
    };
    from_ends(&text.split(',').map(interval).collect::<Result<Vec<_>, _>>()?, variables)
}

/// The box with these ends, as they were written. One interval stands for all variables.
pub(super) fn from_ends(
    ends: &[[impl AsRef<str>; 2]],
    variables: &[String],
) -> Result<Region, String> {
    check_count(ends.len(), variables)?;
    let (mut nearest, mut bounds) = (Vec::new(), Vec::new());
    for pair in ends {
        let [lo, hi] = pair
            .each_ref()
            .map(|end| expr::enclosed_constant(end.as_ref()).map_err(|error| error.to_string()));
        let ((lo, [below, _]), (hi, [_, above])) = (lo?, hi?);
        nearest.push([lo, hi]);
        bounds.push([below, above]);
    }
    let copies = variables.len() / ends.len();
    let region = Region::new(nearest.repeat(copies)).map_err(|error| error.to_string())?;
    Ok(region.rounded_from(&bounds.repeat(copies)))
}

pub(super) fn check_count(intervals: usize, variables: &[String]) -> Result<(), String> {
    if intervals == 1 || intervals == variables.len() {
        return Ok(());
    }
    Err(format!(
        "the box has {intervals} intervals, but the variables are {}",
        variables.join(", ")
    ))
}

#[test]
fn exact_ends_stay_and_others_move_out() {
    let (names, tiny) = (["x".to_owned()], 2f64.powi(-70));
    for (text, outer) in [
        ("1/4:2^10", [0.25, 1024.0]),
        ("-2^-70:2^-70", [-tiny, tiny]),
        ("1-1e-19:2+1e-19", [1f64.next_down(), 2f64.next_up()]),
    ] {
        assert_eq!(parse(text, &names).unwrap().outer(), [outer]);
    }
    let json = r#"{"equations": ["x"], "box": [[-1.0000000000000000001, 9007199254740993]]}"#;
    let source = super::json::read(json).unwrap();
    assert_eq!(
        source.problem.region().unwrap().outer(),
        [[(-1f64).next_down(), 9007199254740994.0]]
    );
}

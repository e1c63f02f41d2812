//! Boxes. Their ends are exact numbers, so each is enclosed as well as rounded.

use chebyshev_varieties::{Region, Template, expr};

/// The ends of each interval, as they were written.
pub(super) type Ends = Vec<[String; 2]>;

/// The parts of a text between the separators that are outside all brackets.
pub(crate) fn split_outside_brackets(text: &str, separator: char) -> Vec<&str> {
    let mut depth = 0;
    let is_separator = |c: char| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == separator && depth <= 0
    };
    text.split(is_separator).collect()
}

/// The value of `--box`.
pub(super) fn ends(text: &str) -> Result<Ends, String> {
    let interval = |part| match str::split(part, ':').collect::<Vec<_>>()[..] {
        [lo, hi] => Ok([lo, hi].map(String::from)),
        _ => Err(format!(
            "`{part}` is not of the form LO:HI; write, say, -1:1 or -1:1,0:2*pi, with decimal points"
        )),
    };
    split_outside_brackets(text, ',').into_iter().map(interval).collect()
}

fn infinity(end: &str) -> Option<f64> {
    let end = end.trim().to_lowercase();
    let (sign, size) = end.strip_prefix(['-', '−']).map_or((1.0, &*end), |size| (-1.0, size));
    let size = size.trim_start_matches('+').trim_start();
    ["inf", "infinity", "oo", "∞", "np.inf", "math.inf"]
        .contains(&size)
        .then_some(sign * f64::INFINITY)
}

/// The box with these ends, which may use the constants of the template. One interval stands for all variables.
pub(super) fn from_ends(
    ends: &Ends,
    variables: &[String],
    template: &Template,
) -> Result<Region, String> {
    check_count(ends.len(), variables)?;
    let (mut nearest, mut bounds, mut within) = (Vec::new(), Vec::new(), Vec::new());
    for pair in ends {
        let [lo, hi] = pair.each_ref().map(|end| match infinity(end) {
            Some(end) => Ok((end, [end; 2])),
            // Most ends are plain numbers, for which a long text need not be read again.
            None => expr::enclosed_constant(end)
                .or_else(|_| template.enclosed_constant(end))
                .map_err(|error| error.to_string()),
        });
        let ((lo, [below, first]), (hi, [last, above])) = (lo?, hi?);
        nearest.push([lo, hi]);
        bounds.push([below, above]);
        within.push([first, last]);
    }
    let copies = variables.len() / ends.len();
    let region = Region::new(nearest.repeat(copies)).map_err(|error| error.to_string())?;
    Ok(region.rounded_from(&bounds.repeat(copies)).rounded_around(&within.repeat(copies)))
}

#[cfg(test)]
pub(super) fn parse(text: &str, variables: &[String]) -> Result<Region, String> {
    from_ends(&ends(text)?, variables, &Template::whole("L := 3"))
}

fn check_count(intervals: usize, variables: &[String]) -> Result<(), String> {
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
        ("-inf:max(L,2)", [f64::NEG_INFINITY, 3.0]),
        ("-2^-70:2^-70", [-tiny, tiny]),
        ("1-1e-19:2+1e-19", [1f64.next_down(), 2f64.next_up()]),
    ] {
        assert_eq!(parse(text, &names).unwrap().outer(), [outer]);
    }
    let json = r#"{"equations": ["x"], "box": [[-1.0000000000000000001, 9007199254740993]]}"#;
    let source = super::json::read(json, super::Wanted::System).unwrap().source(&[]).unwrap();
    assert_eq!(
        source.problem.region().unwrap().outer(),
        [[(-1f64).next_down(), 9007199254740994.0]]
    );
}

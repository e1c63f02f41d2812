//! `cheb-formula` alone: which boxes hold a zero of `tan x - x`, although there are poles between them.

use cheb_formula::{Error, Formulas, Function, Interval, Step, Verdict};

fn main() -> Result<(), Error> {
    let steps = vec![Step::Variable(0), Step::Apply(Function::Tan, 0), Step::Subtract(1, 0)];
    let formulas = Formulas::new(steps, &[2])?;
    for side in [[1.5, 1.6], [4.49, 4.5], [-1.0, 1.0]]
        .into_iter()
        .filter_map(|[lo, hi]| Interval::new(lo, hi))
    {
        let verdict = match formulas.krawczyk(&[side])? {
            Verdict::Unique(root) => format!("one zero, near {:.3}", root[0].lo()),
            Verdict::Empty => "no zero".into(),
            _ => "undecided".into(),
        };
        println!("[{}, {}]: {verdict}", side.lo(), side.hi());
    }
    Ok(())
}

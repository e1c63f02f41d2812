//! Equations in the languages of other programs.

use chebyshev_varieties::variety::{Error, Polynomial, Variety};

use super::plain::join;

/// A language for `--format`.
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Format {
    /// A ring and ideals for Macaulay2
    #[value(alias = "m2")]
    Macaulay2,
    /// The same for Singular
    Singular,
    /// Displayed formulas
    #[value(alias = "tex")]
    Latex,
}

/// The ideal `I` of the variety and, with `singular`, an ideal `J` of its singular locus.
pub(super) fn export(variety: &Variety, format: Format, singular: bool) -> Result<String, Error> {
    let mut ideals = vec![("I", variety.equations()?.into_value())];
    if singular {
        ideals.push(("J", variety.singular_ideal()?.into_value()));
    }
    let variables = join((1..=variety.matrix().ncols()).map(|j| format!("x{j}")), ", ");
    let ring = match format {
        Format::Macaulay2 => format!("R = QQ[{variables}];\n"),
        Format::Singular => format!("ring R = 0, ({variables}), dp;\n"),
        Format::Latex => String::new(),
    };
    Ok(ideals.iter().fold(ring, |text, (name, generators)| text + &ideal(format, name, generators)))
}

fn ideal(format: Format, name: &str, generators: &[Polynomial]) -> String {
    let list = if generators.is_empty() { "0".into() } else { join(generators, ",\n  ") };
    match format {
        // A bare integer would make an ideal of the integers.
        Format::Macaulay2 if generators.iter().all(|f| f.degree() == 0) => {
            format!("{name} = ideal({list}_R);\n")
        }
        Format::Macaulay2 => format!("{name} = ideal(\n  {list});\n"),
        Format::Singular => format!("ideal {name} =\n  {list};\n"),
        Format::Latex => format!("\\[ {name} = \\langle\n  {}\n\\rangle \\]\n", latex(&list)),
    }
}

/// Rewrites `3*x1^12` as `3 x_{1}^{12}`.
fn latex(text: &str) -> String {
    let mut latex = String::with_capacity(2 * text.len());
    let mut in_braces = false;
    for c in text.chars() {
        if in_braces && !c.is_ascii_digit() {
            latex.push('}');
            in_braces = false;
        }
        match c {
            'x' | '^' => {
                latex += if c == 'x' { "x_{" } else { "^{" };
                in_braces = true;
            }
            '*' => latex.push(' '),
            _ => latex.push(c),
        }
    }
    latex + if in_braces { "}" } else { "" }
}

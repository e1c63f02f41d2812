//! Recomputes the paper (Bel-Afia, Meroni, Telen, "Chebyshev Varieties", arXiv:2401.12140) through the
//! public interface.

mod applications;
mod cosine;
mod cosine_example;
mod curves;
mod figures;
mod items;
mod report;
mod spelling;
mod tensor;
mod toric;

pub(crate) use cosine_example::cosine_seeds;
use items::{Items, Verdict};

use crate::{Outcome, target_directory};

type Section = fn(&mut Items) -> Outcome;

/// The introduction has a picture, but no figure to recompute.
const SECTIONS: [(u8, &str, Section); 6] = [
    (1, "Introduction", |_| Ok(())),
    (2, "Toric varieties", toric::recompute),
    (3, "Chebyshev curves", curves::recompute),
    (4, "Tensor products", tensor::recompute),
    (5, "Cosines of linear forms", cosine::recompute),
    (6, "Applications", applications::recompute),
];

pub(crate) fn reproduce(only: Option<u8>) -> Outcome {
    let mut parts = Vec::new();
    for (number, title, recompute) in
        SECTIONS.into_iter().filter(|section| only.is_none_or(|only| only == section.0))
    {
        let mut items = Items::default();
        recompute(&mut items)?;
        items.list.iter().for_each(|item| println!("{item}"));
        parts.push(report::Part {
            heading: format!("{number}. {title}"),
            items: items.list,
            figures: figures::of_section(number)?,
        });
    }
    let folder = target_directory()?.join("paper");
    std::fs::create_dir_all(&folder)?;
    let path =
        folder.join(only.map_or("report.html".into(), |number| format!("section-{number}.html")));
    std::fs::write(&path, report::html(&parts)?)?;
    for (name, _, figure) in parts.iter().flat_map(|part| &part.figures) {
        std::fs::write(folder.join(format!("{name}.png")), figure.to_png()?)?;
    }

    let count = |verdict| {
        parts.iter().flat_map(|part| &part.items).filter(|item| item.verdict == verdict).count()
    };
    let [agree, errata, random, differ] =
        [Verdict::Agrees, Verdict::Erratum, Verdict::Random, Verdict::Differs].map(count);
    println!(
        "\n{agree} agree, {errata} are errata, {random} depend on unpublished random data, {differ} differ"
    );
    println!("report: {}", path.display());
    if differ == 0 {
        Ok(())
    } else {
        Err("some figures differ from the paper and from its errata".into())
    }
}

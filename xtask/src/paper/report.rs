//! The report as one HTML file that needs no other.

use super::figures::Named;
use super::items::{Item, Verdict};
use crate::Outcome;

pub(super) struct Part {
    pub heading: String,
    pub items: Vec<Item>,
    pub figures: Vec<Named>,
}

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>Chebyshev Varieties, recomputed</title>
<style>
body { font: 16px/1.5 Georgia, serif; color: #191919; max-width: 72rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; table-layout: fixed; width: 100%; font-size: 14px }
th, td { text-align: left; vertical-align: top; padding: .3rem .6rem; border-bottom: 1px solid #ddd }
th:last-child { width: 8rem }
code { display: block; max-height: 5rem; overflow: auto; overflow-wrap: anywhere; font-size: 12px }
figure { margin: 2rem 0; text-align: center } svg { max-width: 100%; height: auto }
.erratum { background: #fdf3dc } .random { background: #e8f3fb } .differs { background: #f9d5cc }
</style>
<h1>Chebyshev Varieties, recomputed</h1>
<p>Every example and picture of Bel-Afia, Meroni and Telen, “Chebyshev Varieties”, arXiv:2401.12140, computed afresh by
<em>chebyshev-varieties</em>. Each erratum is explained in its <em>docs/errata.md</em>.</p>
"#;

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub(super) fn html(parts: &[Part]) -> Outcome<String> {
    let mut html = HEAD.to_owned();
    for Part { heading, items, figures } in parts {
        html += &format!("<h2>{heading}</h2>\n");
        if !items.is_empty() {
            html += "<table><tr><th>item<th>printed<th>computed<th>verdict\n";
            for Item { name, printed, computed, verdict } in items {
                let class = match verdict {
                    Verdict::Agrees => "agrees",
                    Verdict::Erratum => "erratum",
                    Verdict::Random => "random",
                    Verdict::Differs => "differs",
                };
                let [name, printed, computed] = [name, printed, computed].map(|text| escaped(text));
                html += &format!(
                    "<tr class=\"{class}\"><td>{name}<td><code>{printed}</code><td><code>{computed}</code><td>{verdict}\n"
                );
            }
            html += "</table>\n";
        }
        for (name, caption, figure) in figures {
            html += &format!(
                "<figure id=\"{name}\">{}<figcaption>{caption}</figcaption></figure>\n",
                figure.to_svg()?
            );
        }
    }
    Ok(html + "</html>\n")
}

//! `cheb-plot` alone: two curves with their intersections. Give a file name to save the picture.

use cheb_plot::chebyshev_varieties::{Equations, Options, Problem, Region, solve};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let equations = Equations::new(&["T(5,x) = T(4,y)", "x^2 + y^2 = 0.7"])?;
    let problem = Problem::from(equations).in_box(Region::cube(2, -1.0, 1.0)?);
    let svg = cheb_plot::solutions(&problem, &solve(&problem, &Options::default())?)?.to_svg()?;
    let labels = svg.split("<title>").skip(1).filter_map(|rest| rest.split('<').next());
    println!("the picture reads: {}", labels.collect::<Vec<_>>().join(" | "));
    if let Some(path) = std::env::args_os().nth(1) {
        std::fs::write(path, svg)?;
    }
    Ok(())
}

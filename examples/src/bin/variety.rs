//! `cheb-variety` alone: three surfaces from one matrix.

use cheb_variety::poly::ndarray::array;
use cheb_variety::{Error, Family, Variety};

fn main() -> Result<(), Error> {
    for family in [Family::Toric, Family::Tensor, Family::Cosine] {
        let surface = Variety::new(family, array![[1, 1, 2], [2, 1, 3]].view())?;
        println!("the {family} surface has degree {}", surface.degree()?.value());
        println!("  {} = 0", surface.equations()?.value()[0]);
    }
    Ok(())
}

//! Sparse polynomials as a program: products of numbers in a table, and then sums of their multiples.

use super::Arithmetic;

/// See [`Arithmetic::run`].
pub struct Program<C> {
    /// The places of the two factors of each of the last values in the table. They come before it.
    pub products: Vec<[u32; 2]>,
    /// One for each output.
    pub sums: Vec<Sum<C>>,
}

/// A sum of multiples of values.
pub struct Sum<C> {
    /// Whether all its constants are real.
    pub is_real: bool,
    /// The place of each value, and its constant.
    pub terms: Vec<(u32, C)>,
}

impl<C> Program<C> {
    pub(super) fn run<S: Arithmetic<Constant = C>>(
        &self,
        zero: &S,
        values: &mut [S],
        outputs: &mut [S],
    ) {
        for (place, &[a, b]) in (values.len() - self.products.len()..).zip(&self.products) {
            values[place] = values[a as usize].times(&values[b as usize]);
        }
        for (Sum { is_real, terms }, output) in self.sums.iter().zip(outputs) {
            *output = terms.iter().fold(zero.clone(), |sum, (place, c)| match is_real {
                true => values[*place as usize].real_add(c, &sum),
                false => values[*place as usize].constant_add(c, &sum),
            });
        }
    }
}

//! Dense elimination, one vector at a time.

use super::Field;
use super::univariate::add_multiple;

/// An LU factorisation of the independent vectors offered so far, in Crout's order, so that all the
/// work is in dot products. It takes `n^3 / 3` operations to fill dimension `n`.
pub struct Span {
    field: Field,
    /// The coordinates, with the pivots first.
    order: Vec<usize>,
    /// `upper[c]` holds coordinate `order[c]` of the monic echelon vectors, before any pivot there.
    upper: Vec<Vec<u64>>,
    /// `lower[i]` writes vector `i` in the echelon vectors `0..=i`.
    lower: Vec<Vec<u64>>,
}

impl Span {
    /// The zero subspace, among vectors of this length.
    pub fn new(field: Field, dimension: usize) -> Self {
        let (order, upper) = ((0..dimension).collect(), vec![Vec::new(); dimension]);
        Self { field, order, upper, lower: Vec::new() }
    }

    /// The number of vectors that were kept.
    pub fn rank(&self) -> usize {
        self.lower.len()
    }

    /// The operations in the next [`offer`](Self::offer).
    pub fn cost(&self) -> usize {
        (self.rank() + 10) * (self.order.len() - self.rank() / 2)
    }

    /// Keeps an independent vector. For a dependent one, returns its echelon coordinates.
    pub fn offer(&mut self, vector: &[u64]) -> Option<Vec<u64>> {
        let (field, rank) = (self.field, self.rank());
        let mut row = Vec::with_capacity(vector.len());
        for (&coordinate, column) in self.order.iter().zip(&self.upper) {
            row.push(field.sub(vector[coordinate], field.dot(&row, column)));
        }
        let Some(pivot) = (rank..row.len()).find(|&c| row[c] != 0) else {
            row.truncate(rank);
            return Some(row);
        };
        row.swap(rank, pivot);
        self.order.swap(rank, pivot);
        self.upper.swap(rank, pivot);
        let scale = field.inv(row[rank]);
        for (column, &entry) in self.upper.iter_mut().zip(&row).skip(rank + 1) {
            column.push(field.mul(entry, scale));
        }
        self.lower.push(row[..=rank].to_vec());
        None
    }

    /// From echelon coordinates to the coefficients of the kept vectors `first..`.
    pub fn coefficients(&self, mut coordinates: Vec<u64>, first: usize) -> Vec<u64> {
        let field = self.field;
        for i in (first..self.rank()).rev() {
            coordinates[i] = field.div(coordinates[i], self.lower[i][i]);
            let factor = field.neg(coordinates[i]);
            add_multiple(field, &mut coordinates[first..i], factor, &self.lower[i][first..]);
        }
        coordinates.split_off(first)
    }
}

//! The dimension of a solution set, from the leading monomials of a Gröbner basis.

use super::Basis;
use crate::Error;
use crate::modular::Budget;

impl Basis {
    /// The most variables that no leading monomial is made of alone, if the ideal is not the whole ring.
    pub(crate) fn dimension(&self, budget: &mut Budget) -> Result<usize, Error> {
        let support = |&i: &usize| -> Vec<usize> {
            let exponent = self.table.exponent(self.elements[i].lead());
            (0..exponent.len()).filter(|&j| exponent[j] > 0).collect()
        };
        let mut supports: Vec<_> = self.minimal.iter().map(support).collect();
        supports.sort_by(|a, b| a.len().cmp(&b.len()).then(a.cmp(b)));
        supports.dedup();
        let (variables, mut least) = (self.table.variables(), self.table.variables());
        cover(&supports, &mut vec![None; variables], 0, &mut least, budget)?;
        Ok(variables - least)
    }
}

/// Lowers `least` to the fewest variables that meet each support, among those that agree with `chosen`.
fn cover(
    supports: &[Vec<usize>],
    chosen: &mut [Option<bool>],
    count: usize,
    least: &mut usize,
    budget: &mut Budget,
) -> Result<(), Error> {
    budget.spend(5 * supports.len() + 20)?;
    let is_missed = |support: &Vec<usize>| support.iter().all(|&j| chosen[j] != Some(true));
    let Some(missed) = supports.iter().position(is_missed) else {
        *least = count.min(*least);
        return Ok(());
    };
    let open: Vec<_> = supports[missed].iter().copied().filter(|&j| chosen[j].is_none()).collect();
    for &j in &open {
        if count + 1 < *least {
            chosen[j] = Some(true);
            cover(&supports[missed + 1..], chosen, count + 1, least, budget)?;
            chosen[j] = Some(false);
        }
    }
    open.iter().for_each(|&j| chosen[j] = None);
    Ok(())
}

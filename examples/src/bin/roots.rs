//! `cheb-roots` alone: a proof, and forty digits, from a rough guess.

use cheb_roots::poly::{Basis, System};
use cheb_roots::{Error, Options, certify};

fn main() -> Result<(), Error> {
    // 2 T_5(x) = 1 has the root cos(π/15).
    let system = System::from_terms(Basis::Tensor, [[(vec![5], 2.0), (vec![0], -1.0)]])?;
    let guesses = [vec![0.978.into()], vec![0.8.into()]];
    for (guess, found) in
        guesses.iter().zip(certify(&system, &guesses, &Options::default().digits(40))?)
    {
        match found.as_ref().and_then(|root| root.digits()) {
            Some(digits) => println!("{} approximates the root {}", guess[0].re, digits[0][0]),
            None => println!("{} is undecided", guess[0].re),
        }
    }
    Ok(())
}

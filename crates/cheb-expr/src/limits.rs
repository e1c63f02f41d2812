//! The sizes past which text is refused. Those of [`cheb_poly::limits`] hold too.

/// The longest text, in bytes. As much again may come from writing out sums and definitions.
pub const MAX_TEXT: usize = 8 << 20;

/// The deepest nesting of brackets and operators.
pub const MAX_NESTING: usize = 20_000;

/// The deepest nesting of sums and definitions.
pub const MAX_DEFINITION_DEPTH: usize = 100;

/// The most distinct operations in a system.
pub const MAX_OPERATIONS: usize = 600_000;

/// The most decimal digits in an exact number, those that an exponent stands for included.
pub const MAX_NUMBER_DIGITS: usize = 20_000;

/// The most estimated operations on machine words that expanding a system may take: under a minute.
pub const MAX_EXPANSION: u64 = 2_000_000_000;

/// The largest size of the order of a Bessel function.
pub const MAX_BESSEL_ORDER: u32 = cheb_arith::special::MAX_ORDER;

//! The sizes past which text is refused. Those of [`cheb_poly::limits`] hold too.

/// The longest text, in bytes.
pub const MAX_TEXT: usize = 8 << 20;

/// The deepest nesting of brackets and operators.
pub const MAX_NESTING: usize = 20_000;

/// The most distinct operations in a system.
pub const MAX_OPERATIONS: usize = 600_000;

/// The most decimal digits in an exact number, those that an exponent stands for included.
pub const MAX_NUMBER_DIGITS: usize = 20_000;

/// The most estimated operations on machine words that expanding a system may take: under a minute.
pub const MAX_EXPANSION: u64 = 2_000_000_000;

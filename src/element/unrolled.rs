//! Loops that the compiler must spell out.

/// Runs the body for each index below a constant of at most eight.
///
/// The compiler leaves a long body in a loop, and then keeps every array that it indexes in memory: zeroed first,
/// and written in each round. Those stores take longer than the arithmetic.
macro_rules! unrolled {
    (for $index:ident in 0..($count:expr) $body:block) => {
        $crate::element::unrolled!($index, $count, $body, 0 1 2 3 4 5 6 7)
    };
    ($index:ident, $count:expr, $body:block, $($value:literal)*) => {{
        $(if const { $value < $count } {
            // Hidden from the check of constant indices, which also looks at the rounds that are left out.
            let $index: usize = std::convert::identity($value);
            $body
        })*
    }};
}

pub(crate) use unrolled;

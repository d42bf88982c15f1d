//! The root of a function of one variable.

/// Where a rising function passes zero, to round-off; the nearer bound if it does not between the two.
///
/// This is Ridders' method, which at least halves the bracket in each round.
pub fn of_rising(function: impl Fn(f64) -> f64, bounds: [f64; 2]) -> f64 {
    let mut ends = bounds.map(|x| (x, function(x)));
    for _ in 0..64 {
        let [(low, below), (high, above)] = ends;
        let grain = 4.0 * f64::EPSILON * low.abs().max(high.abs());
        let is_open = below < 0.0 && above > 0.0 && high - low > grain;
        if !is_open {
            break;
        }
        let middle = 0.5 * (low + high);
        let value = function(middle);
        let guess = middle - (middle - low) * value / (value * value - below * above).sqrt();
        ends[usize::from(value > 0.0)] = (middle, value);
        // A guess that lands on an end goes just past it, which closes the bracket if that end is the root.
        let guess = guess.max(low + 0.5 * grain).min(high - 0.5 * grain);
        if ends[0].0 < guess && guess < ends[1].0 {
            let value = function(guess);
            ends[usize::from(value > 0.0)] = (guess, value);
        }
    }
    ends[usize::from(ends[1].1.abs() < ends[0].1.abs() || ends[1].1 < 0.0)].0
}

#[cfg(test)]
mod tests {
    use super::of_rising;

    #[test]
    fn finds_smooth_and_kinked_roots_and_stops_at_bounds() {
        assert!((of_rising(|x| x.exp() - 2.0, [-30.0, 30.0]) - 2f64.ln()).abs() < 1e-15);
        assert!((of_rising(|x| (1e6 * (x - 0.3)).max(1e-3 * (x - 0.3)), [0.0, 1.0]) - 0.3).abs() < 1e-12);
        assert_eq!([of_rising(|x| x, [1.0, 2.0]), of_rising(|x| x, [-2.0, -1.0])], [1.0, -1.0]);
    }
}

//! An elastic line at rest under its own weight, over a level bed without friction.
//!
//! Its span grows with the horizontal tension `H`, and at a given `H` its rise grows with the vertical tension at the
//! anchor. Both roots are therefore bracketed, and a slack, taut or vertical line is no harder than any other.

use crate::root;

/// A line lighter than this, over its stiffness and length, counts as that heavy, which spares it a case of its own.
const WEIGHTLESS: f64 = 1e-14;
/// The horizontal tension of a slack line, over its whole weight.
const SLACK: f64 = 1e-12;

#[derive(Debug, Clone, Copy)]
pub struct Line {
    /// Unstretched.
    pub length: f64,
    /// In water, by unstretched length; negative if it floats.
    pub weight: f64,
    /// The tension over the strain.
    pub stiffness: f64,
}

/// Where the ends are.
#[derive(Debug, Clone, Copy)]
pub struct Ends {
    /// The horizontal distance between them.
    pub span: f64,
    /// Above the bed.
    pub anchor: f64,
    pub fairlead: f64,
}

/// A line between its ends. Vertical tensions are positive where it rises towards the fairlead.
#[derive(Debug, Clone, Copy)]
pub struct Catenary {
    line: Line,
    pub horizontal: f64,
    at_anchor: f64,
    pub at_fairlead: f64,
    /// The unstretched length that lies on the bed.
    pub grounded: f64,
}

impl Line {
    pub fn hang(self, ends: Ends) -> Catenary {
        let least = WEIGHTLESS * self.stiffness / self.length;
        let line = Self { weight: self.weight.abs().max(least).copysign(self.weight), ..self };
        let slack = SLACK * line.weight.abs() * line.length;
        let excess = |logarithm: f64| line.with_tension(logarithm.exp(), ends).point(line.length)[0] - ends.span;
        // The stretch alone covers the span at the upper bound.
        let bounds = [slack, slack + 2.0 * line.stiffness * ends.span / line.length].map(f64::ln);
        line.with_tension(root::of_rising(excess, bounds).exp(), ends)
    }

    fn with_tension(self, horizontal: f64, ends: Ends) -> Catenary {
        let (whole, line) = (self.weight * self.length, self);
        if self.weight > 0.0 {
            let [down, up] = [ends.anchor, ends.fairlead].map(|height| self.lifted(horizontal, height.max(0.0)));
            if down + up <= whole {
                let grounded = (whole - down - up) / self.weight;
                return Catenary { line, horizontal, at_anchor: -down, at_fairlead: up, grounded };
            }
        }
        let rise = ends.fairlead - ends.anchor;
        // The search is in asinh of the slope at the middle, since the tension may be of any magnitude.
        let unit = horizontal + whole.abs();
        let middle = |slope: f64| unit * slope.sinh();
        let excess = |slope: f64| self.rise(horizontal, middle(slope) - 0.5 * whole, self.length) - rise;
        let bound = (1.0 + 2.0 * self.stiffness * rise.abs() / (self.length * unit)).asinh();
        let middle = middle(root::of_rising(excess, [-bound, bound]));
        Catenary { line, horizontal, at_anchor: middle - 0.5 * whole, at_fairlead: middle + 0.5 * whole, grounded: 0.0 }
    }

    /// The weight of the line from where it leaves the bed up to a height.
    fn lifted(self, horizontal: f64, height: f64) -> f64 {
        let (sum, work) = (self.stiffness + horizontal, 2.0 * self.stiffness * self.weight * height);
        let gain = work / ((sum * sum + work).sqrt() + sum);
        (gain * (gain + 2.0 * horizontal)).sqrt()
    }

    /// Of a hanging length that starts with this vertical tension.
    fn rise(self, horizontal: f64, start: f64, length: f64) -> f64 {
        let end = start + self.weight * length;
        length * (start + end) * (1.0 / (horizontal.hypot(start) + horizontal.hypot(end)) + 0.5 / self.stiffness)
    }

    /// Likewise, but for the stretch.
    fn run(self, horizontal: f64, start: f64, length: f64) -> f64 {
        let end = start + self.weight * length;
        let angles = match start * end > 0.0 {
            true => {
                let crossed = end * horizontal.hypot(start) + start * horizontal.hypot(end);
                (self.weight * length * (start + end) / crossed).asinh()
            }
            false => (end / horizontal).asinh() - (start / horizontal).asinh(),
        };
        horizontal / self.weight * angles
    }
}

impl Catenary {
    pub fn tension(&self) -> f64 {
        self.horizontal.hypot(self.at_fairlead)
    }

    /// How far along and how far up from the anchor a point is, given its unstretched distance from there. What lies
    /// on the bed counts as laid out straight, so a slack line reaches past its fairlead.
    pub fn point(&self, distance: f64) -> [f64; 2] {
        let Self { line, horizontal, at_anchor, grounded, .. } = *self;
        let first = if grounded > 0.0 { distance.min(-at_anchor / line.weight) } else { distance };
        let lying = (distance - first).min(grounded);
        let parts = [(at_anchor, first), (0.0, distance - first - lying)];
        parts.iter().fold([lying + horizontal * distance / line.stiffness, 0.0], |[along, up], &(start, length)| {
            [along + line.run(horizontal, start, length), up + line.rise(horizontal, start, length)]
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;
    use crate::testing::assert_close;

    const STIFF: Line = Line { length: 10.0, weight: 2.0, stiffness: 1e12 };

    #[test]
    fn a_stiff_chain_that_leaves_the_bed_is_the_textbook_catenary() {
        let (a, hanging): (f64, f64) = (3.0, 4.0);
        let ends = Ends { span: 6.0 + a * (hanging / a).asinh(), anchor: 0.0, fairlead: a.hypot(hanging) - a };
        let found = STIFF.hang(ends);
        assert_close(&[found.horizontal, found.at_fairlead, found.grounded], &[6.0, 8.0, 6.0], 1e-8, "chain");
    }

    #[test]
    fn slack_vertical_and_weightless_lines_pull_as_statics_says() {
        let slack = STIFF.hang(Ends { span: 1.0, anchor: 0.0, fairlead: 3.0 });
        assert_close(&[slack.horizontal, slack.at_fairlead], &[0.0, 6.0], 1e-8, "slack");
        let tendon = Line { stiffness: 1e3, ..STIFF }.hang(Ends { span: 0.0, anchor: 0.0, fairlead: 11.0 });
        assert_close(&[tendon.horizontal, tendon.at_fairlead], &[0.0, 110.0], 1e-8, "vertical");
        let rope = Line { length: 4.0, weight: 0.0, stiffness: 100.0 };
        let taut = rope.hang(Ends { span: 3.0, anchor: 1.0, fairlead: 5.0 });
        assert_close(&[taut.horizontal, taut.at_fairlead], &[15.0, 20.0], 1e-8, "taut");
        assert!(rope.hang(Ends { span: 2.0, anchor: 1.0, fairlead: 2.0 }).tension() < 1e-9);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        /// Against a sum over short straight pieces, each along its own tension.
        #[test]
        fn every_line_ends_at_its_fairlead(
            weight in -1.0..3.0f64, decades in 1.0..9.0f64, span in 0.0..11.0f64, anchor in -3.0..5.0f64, fairlead in 0.0..11.0f64,
        ) {
            let (line, anchor) = (Line { length: 10.0, weight, stiffness: 10f64.powf(decades) }, anchor.max(0.0));
            let found = line.hang(Ends { span, anchor, fairlead });
            let (piece, mut end) = (1e-3, [0.0, anchor]);
            for index in 0..10_000 {
                let distance = (f64::from(index) + 0.5) * piece;
                let from_anchor = found.at_anchor + weight * distance;
                let from_fairlead = found.at_fairlead - weight * (line.length - distance);
                let vertical = if found.grounded > 0.0 { from_anchor.min(0.0) + from_fairlead.max(0.0) } else { from_anchor };
                let stretched = piece * (1.0 / found.horizontal.hypot(vertical) + 1.0 / line.stiffness);
                end = [end[0] + stretched * found.horizontal, end[1] + stretched * vertical];
                prop_assert!(weight < 0.0 || end[1] > -2e-3);
            }
            prop_assert!((end[1] - fairlead).abs() < 2e-3);
            prop_assert!((end[0] - span).abs() < 2e-3 || (end[0] > span && found.horizontal < 1e-9));
        }
    }
}

//! The linear element shapes, with gmsh's node order and reference cells.

use crate::vector::Vector;

/// The most nodes that an element has.
pub const MAX_NODES: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Shape {
    Triangle,
    Quad,
    Tet,
    Hex,
    Prism,
    Pyramid,
}

impl Shape {
    pub const ALL: [Self; 6] = [Self::Triangle, Self::Quad, Self::Tet, Self::Hex, Self::Prism, Self::Pyramid];

    pub const fn dim(self) -> usize {
        match self {
            Self::Triangle | Self::Quad => 2,
            _ => 3,
        }
    }

    pub const fn node_count(self) -> usize {
        self.corners().len()
    }

    /// Reference coordinates of the nodes.
    #[rustfmt::skip]
    pub const fn corners(self) -> &'static [Vector] {
        match self {
            Self::Triangle => &[[0., 0., 0.], [1., 0., 0.], [0., 1., 0.]],
            Self::Quad => &[[-1., -1., 0.], [1., -1., 0.], [1., 1., 0.], [-1., 1., 0.]],
            Self::Tet => &[[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 0., 1.]],
            Self::Hex => &[[-1., -1., -1.], [1., -1., -1.], [1., 1., -1.], [-1., 1., -1.],
                           [-1., -1., 1.], [1., -1., 1.], [1., 1., 1.], [-1., 1., 1.]],
            Self::Prism => &[[0., 0., -1.], [1., 0., -1.], [0., 1., -1.], [0., 0., 1.], [1., 0., 1.], [0., 1., 1.]],
            Self::Pyramid => &[[-1., -1., 0.], [1., -1., 0.], [1., 1., 0.], [-1., 1., 0.], [0., 0., 1.]],
        }
    }

    /// The sides, anticlockwise seen from outside; in 2D the element lies to the left of each.
    pub const fn faces(self) -> &'static [&'static [usize]] {
        match self {
            Self::Triangle => &[&[0, 1], &[1, 2], &[2, 0]],
            Self::Quad => &[&[0, 1], &[1, 2], &[2, 3], &[3, 0]],
            Self::Tet => &[&[0, 2, 1], &[0, 1, 3], &[0, 3, 2], &[1, 2, 3]],
            Self::Hex => &[&[0, 3, 2, 1], &[0, 1, 5, 4], &[1, 2, 6, 5], &[2, 3, 7, 6], &[3, 0, 4, 7], &[4, 5, 6, 7]],
            Self::Prism => &[&[0, 2, 1], &[3, 4, 5], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5]],
            Self::Pyramid => &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
        }
    }

    #[rustfmt::skip]
    pub const fn edges(self) -> &'static [[usize; 2]] {
        match self {
            Self::Triangle => &[[0, 1], [1, 2], [2, 0]],
            Self::Quad => &[[0, 1], [1, 2], [2, 3], [3, 0]],
            Self::Tet => &[[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]],
            Self::Hex => &[[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4], [0, 4], [1, 5], [2, 6], [3, 7]],
            Self::Prism => &[[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]],
            Self::Pyramid => &[[0, 1], [1, 2], [2, 3], [3, 0], [0, 4], [1, 4], [2, 4], [3, 4]],
        }
    }

    /// The value and the reference gradient of the shape function of `node` at a reference point.
    pub const fn basis(self, node: usize, [r, s, t]: Vector) -> (f64, Vector) {
        let [cr, cs, ct] = self.corners()[node];
        match self {
            Self::Triangle if node == 0 => (1.0 - r - s, [-1.0, -1.0, 0.0]),
            Self::Tet if node == 0 => (1.0 - r - s - t, [-1.0; 3]),
            Self::Triangle | Self::Tet => (cr * r + cs * s + ct * t, [cr, cs, ct]),
            Self::Quad | Self::Hex => {
                let (a, b, c) = (1.0 + cr * r, 1.0 + cs * s, 1.0 + ct * t);
                let share = 1.0 / self.node_count() as f64;
                (share * a * b * c, [share * cr * b * c, share * a * cs * c, share * a * b * ct])
            }
            Self::Prism => {
                let (base, slope) = Self::Triangle.basis(node % 3, [r, s, 0.0]);
                let height = 0.5 * (1.0 + ct * t);
                (base * height, [slope[0] * height, slope[1] * height, 0.5 * ct * base])
            }
            Self::Pyramid if node == 4 => (t, [0.0, 0.0, 1.0]),
            Self::Pyramid => {
                // The rational term vanishes at the apex, where its denominator does too.
                let twist = if (1.0 - t).abs() > 1e-12 { cr * cs / (1.0 - t) } else { 0.0 };
                let value = 1.0 - t + cr * r + cs * s + twist * r * s;
                let rise = twist * twist * cr * cs * r * s - 1.0;
                (0.25 * value, [0.25 * (cr + twist * s), 0.25 * (cs + twist * r), 0.25 * rise])
            }
        }
    }

    /// Points and weights that integrate the mass matrix of an undistorted element exactly.
    pub const fn quadrature(self) -> &'static [(Vector, f64)] {
        match self {
            Self::Triangle => &TRIANGLE_RULE,
            Self::Quad => &const { gauss_rule::<4>(Self::Quad) },
            Self::Tet => &TET_RULE,
            Self::Hex => &const { gauss_rule::<8>(Self::Hex) },
            Self::Prism => &const { prism_rule() },
            Self::Pyramid => &const { pyramid_rule() },
        }
    }
}

const GAUSS: f64 = 0.577_350_269_189_625_8;

const TRIANGLE_RULE: [(Vector, f64); 3] = {
    let (near, far) = (2.0 / 3.0, 1.0 / 6.0);
    [([far, far, 0.0], 1.0 / 6.0), ([near, far, 0.0], 1.0 / 6.0), ([far, near, 0.0], 1.0 / 6.0)]
};

const TET_RULE: [(Vector, f64); 4] = {
    let (near, far, weight) = (0.585_410_196_624_968_5, 0.138_196_601_125_010_5, 1.0 / 24.0);
    [([far, far, far], weight), ([near, far, far], weight), ([far, near, far], weight), ([far, far, near], weight)]
};

const fn gauss_rule<const Q: usize>(shape: Shape) -> [(Vector, f64); Q] {
    let mut rule = [([0.0; 3], 1.0); Q];
    let mut q = 0;
    while q < Q {
        let [r, s, t] = shape.corners()[q];
        rule[q].0 = [GAUSS * r, GAUSS * s, GAUSS * t];
        q += 1;
    }
    rule
}

const fn prism_rule() -> [(Vector, f64); 6] {
    let mut rule = [([0.0; 3], 0.0); 6];
    let mut q = 0;
    while q < 6 {
        let ([r, s, _], weight) = TRIANGLE_RULE[q % 3];
        rule[q] = ([r, s, if q < 3 { -GAUSS } else { GAUSS }], weight);
        q += 1;
    }
    rule
}

/// A collapsed cube: Gauss points across, and Gauss-Jacobi points for the weight (1 - t)^2 upwards.
const fn pyramid_rule() -> [(Vector, f64); 8] {
    const ROOT_TEN: f64 = 3.162_277_660_168_379_5;
    let mut rule = gauss_rule::<8>(Shape::Hex);
    let mut q = 0;
    while q < 8 {
        let side = if q < 4 { -1.0 } else { 1.0 };
        let t = 1.0 / 3.0 + side * ROOT_TEN / 15.0;
        let [r, s, _] = rule[q].0;
        rule[q] = ([r * (1.0 - t), s * (1.0 - t), t], 1.0 / 6.0 - side * ROOT_TEN / 48.0);
        q += 1;
    }
    rule
}

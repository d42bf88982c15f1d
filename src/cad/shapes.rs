//! Simple solids.

use std::f64::consts::TAU;

use manifold_rust::{cross_section::CrossSection, linalg::Vec2, manifold::Manifold};

use super::facets::Facets;
use crate::vector::{self, Vector};

/// The sides of a circle. It has corners on its axes, where gauges are often put.
const SIDES: u32 = 192;

fn polygons(outlines: &[Vec<[f64; 2]>]) -> Vec<Vec<Vec2>> {
    outlines.iter().map(|outline| outline.iter().map(|&[x, y]| Vec2::new(x, y)).collect()).collect()
}

/// Positive if the outline goes anticlockwise.
fn enclosed_area(outline: &[[f64; 2]]) -> f64 {
    let cross = |[a, b]: [[f64; 2]; 2]| a[0] * b[1] - a[1] * b[0];
    let from_first = |point: &[f64; 2]| [point[0] - outline[0][0], point[1] - outline[0][1]];
    outline.windows(2).map(|pair| 0.5 * cross([from_first(&pair[0]), from_first(&pair[1])])).sum()
}

/// Whether an outline encloses an area without crossing itself.
pub fn is_simple(outline: &[[f64; 2]]) -> bool {
    const EVEN_ODD: i32 = 0;
    let size =
        outline.iter().map(|point| (point[0] - outline[0][0]).hypot(point[1] - outline[0][1])).fold(0.0, f64::max);
    let scaled: Vec<_> = outline.iter().map(|point| [0, 1].map(|i| (point[i] - outline[0][i]) / size)).collect();
    let area = enclosed_area(&scaled).abs();
    let filled = || {
        CrossSection::from_polygon_with_fill_rule(polygons(std::slice::from_ref(&scaled)).remove(0), EVEN_ODD).area()
    };
    area > 1e-9 && (filled() - area).abs() < 1e-6
}

/// The parts of an outline that some others leave, each with its outer outline first. All are convex and anticlockwise, and
/// no two cross, so that the parts have no corners but theirs.
pub fn plane_difference(whole: &[[f64; 2]], others: &[Vec<[f64; 2]>]) -> Vec<Vec<Vec<[f64; 2]>>> {
    // The library rounds to a fixed number of decimals.
    let (origin, size) = (whole[0], enclosed_area(whole).sqrt());
    let scaled = |point: &[f64; 2]| Vec2::new((point[0] - origin[0]) / size, (point[1] - origin[1]) / size);
    let section = |outline: &[[f64; 2]]| CrossSection::new(vec![outline.iter().map(scaled).collect()]);
    let exact = |point: &Vec2| {
        let distance = |corner: &&[f64; 2]| (scaled(corner).x - point.x).hypot(scaled(corner).y - point.y);
        *others.iter().flatten().chain(whole).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(&origin)
    };
    let outlines = |part: &CrossSection| {
        let mut outlines: Vec<Vec<_>> =
            part.to_polygons().iter().map(|outline| outline.iter().map(exact).collect()).collect();
        outlines.sort_by(|a, b| enclosed_area(b).total_cmp(&enclosed_area(a)));
        outlines
    };
    let rest = others.iter().fold(section(whole), |rest, other| rest.difference(&section(other)));
    rest.decompose().iter().filter(|part| !part.is_empty()).map(outlines).collect()
}

/// `place` takes a point of an outline, and whether it is at the far end. Holes go the other way round.
pub fn prism(outlines: &[Vec<[f64; 2]>], place: impl Fn([f64; 2], bool) -> Vector) -> Facets {
    let mut polygons = polygons(outlines);
    if outlines.iter().map(|outline| enclosed_area(outline)).sum::<f64>() < 0.0 {
        polygons.iter_mut().for_each(|polygon| polygon.reverse());
    }
    let height = outlines.iter().map(|outline| enclosed_area(outline).abs().sqrt()).fold(0.0, f64::max);
    let upright = Facets::of(&Manifold::extrude(&polygons, height, 0, 0.0, Vec2::new(1.0, 1.0)));
    upright.mapped(|[x, y, z]| place([x, y], z > 0.5 * height))
}

pub fn cylinder([from, to]: [Vector; 2], radius: f64) -> Facets {
    let axis = vector::unit(vector::sub(to, from));
    let first = vector::unit(vector::cross(axis, if axis[1].abs() < 0.7 { [0.0, 1.0, 0.0] } else { [0.0, 0.0, 1.0] }));
    let circle = (0..SIDES).map(|corner| (TAU * f64::from(corner) / f64::from(SIDES)).sin_cos());
    prism(&[circle.map(|(sine, cosine)| [radius * cosine, radius * sine]).collect()], |[x, y], is_far| {
        vector::add_scaled(vector::add_scaled(if is_far { to } else { from }, x, first), y, vector::cross(axis, first))
    })
}

pub fn ball(center: Vector, radius: f64) -> Facets {
    Facets::of(&Manifold::sphere(1.0, SIDES as i32)).mapped(|point| vector::add_scaled(center, radius, point))
}

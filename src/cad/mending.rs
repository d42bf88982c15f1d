//! Joins loose facets into a closed surface, or finds the hole.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use rstar::{RTree, primitives::GeomWithData};

use super::{
    facets::{Facets, edges_of, undirected},
    stl::Facet,
};
use crate::{
    mesh::show,
    vector::{self, Vector},
};

/// Points that are nearer than this share of the model's size are the same. Six digits are usual in text.
const CRACK: f64 = 2e-5;
/// A surface with more open edges is not cracked, but in pieces.
const MOST_SPLITS: usize = 5000;

/// Afterwards an even number of triangles meet at every edge.
pub fn mend(facets: &[Facet]) -> Result<Facets, String> {
    let mut surface = weld(facets);
    let tolerance = CRACK * surface.diagonal();
    if !drop_copies(&mut surface) {
        join_near_points(&mut surface, tolerance);
        split_at_junctions(&mut surface, tolerance);
        if !drop_copies(&mut surface) {
            return Err(describe_hole(&surface));
        }
    }
    Ok(surface)
}

fn has_three_corners(&[a, b, c]: &[u32; 3]) -> bool {
    a != b && b != c && c != a
}

fn weld(facets: &[Facet]) -> Facets {
    let (mut points, mut known) = (Vec::new(), HashMap::new());
    // Adding zero makes -0 the same as 0.
    let mut index = |point: Vector| {
        *known.entry(point.map(|value| (value + 0.0).to_bits())).or_insert_with(|| {
            points.push(point);
            points.len() as u32 - 1
        })
    };
    let triangles = facets.iter().map(|facet| facet.map(&mut index)).filter(has_three_corners).collect();
    Facets { points, triangles }
}

fn open_edges(triangles: &[[u32; 3]]) -> Vec<[u32; 2]> {
    let mut edges: Vec<[u32; 2]> = triangles.iter().flat_map(|&triangle| edges_of(triangle)).map(undirected).collect();
    edges.sort_unstable();
    edges.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect()
}

/// A triangle may be there twice by mistake, or once for each of two solids that touch. Takes the reading that leaves the
/// fewest open edges, and returns whether that is none.
fn drop_copies(surface: &mut Facets) -> bool {
    let distinct = |key: fn([u32; 3]) -> [u32; 3]| {
        let mut seen = HashSet::new();
        surface.triangles.iter().copied().filter(|&triangle| seen.insert(key(triangle))).collect::<Vec<_>>()
    };
    let the_same_way = |[a, b, c]: [u32; 3]| [a, b, c].min([b, c, a]).min([c, a, b]);
    let either_way = |mut triangle: [u32; 3]| {
        triangle.sort_unstable();
        triangle
    };
    let readings = [distinct(the_same_way), surface.triangles.clone(), distinct(either_way)];
    let counted = readings.map(|triangles| (open_edges(&triangles).len(), triangles));
    let (open, triangles) = counted.into_iter().min_by_key(|(open, _)| *open).unwrap_or_default();
    surface.triangles = triangles;
    open == 0
}

fn loose_points(surface: &Facets) -> (BTreeSet<u32>, RTree<GeomWithData<Vector, u32>>) {
    let loose: BTreeSet<u32> = open_edges(&surface.triangles).into_iter().flatten().collect();
    let tree =
        RTree::bulk_load(loose.iter().map(|&point| GeomWithData::new(surface.points[point as usize], point)).collect());
    (loose, tree)
}

/// Each face of a model is often cut into facets by itself, and rounded by itself.
fn join_near_points(surface: &mut Facets, tolerance: f64) {
    let ((loose, tree), mut joined) = (loose_points(surface), HashMap::new());
    for point in loose {
        if !joined.contains_key(&point) {
            for near in tree.locate_within_distance(surface.points[point as usize], tolerance * tolerance) {
                joined.entry(near.data).or_insert(point);
            }
        }
    }
    surface.triangles.iter_mut().flatten().for_each(|point| *point = *joined.get(point).unwrap_or(point));
    surface.triangles.retain(has_three_corners);
}

/// Where one facet's edge runs past the corners of several others, cuts it at those.
fn split_at_junctions(surface: &mut Facets, tolerance: f64) {
    let (open, (_, tree)) = (open_edges(&surface.triangles), loose_points(surface));
    if open.len() > MOST_SPLITS {
        return;
    }
    let mut on_edge = BTreeMap::new();
    for edge in open {
        let [from, to] = edge.map(|point| surface.points[point as usize]);
        let (way, length) = (vector::unit(vector::sub(to, from)), vector::norm(vector::sub(to, from)));
        let near = tree.locate_within_distance(vector::add_scaled(from, 0.5 * length, way), 0.25 * length * length);
        let arms = near
            .filter(|point| !edge.contains(&point.data))
            .map(|point| (vector::sub(*point.geom(), from), point.data));
        let mut between: Vec<_> = arms.filter(|&(arm, _)| vector::norm(vector::cross(arm, way)) < tolerance).collect();
        between.sort_by(|a, b| vector::dot(a.0, way).total_cmp(&vector::dot(b.0, way)));
        on_edge.insert(edge, between.into_iter().map(|(_, point)| point).collect::<Vec<_>>());
    }
    let mut waiting = std::mem::take(&mut surface.triangles);
    while let Some([a, b, c]) = waiting.pop() {
        let mut take = |[from, to, apex]: [u32; 3]| {
            let between = on_edge.remove(&undirected([from, to])).filter(|between| !between.contains(&apex))?;
            let mut chain = [&[from.min(to)][..], &between, &[from.max(to)]].concat();
            if from > to {
                chain.reverse();
            }
            Some((chain, apex))
        };
        match [[a, b, c], [b, c, a], [c, a, b]].into_iter().find_map(&mut take) {
            Some((chain, apex)) => waiting.extend(chain.windows(2).map(|pair| [pair[0], pair[1], apex])),
            None => surface.triangles.push([a, b, c]),
        }
    }
}

/// That of the longest open edge.
fn describe_hole(surface: &Facets) -> String {
    let (open, point) = (open_edges(&surface.triangles), |index: u32| surface.points[index as usize]);
    let length = |[a, b]: [u32; 2]| vector::norm(vector::sub(point(a), point(b)));
    let longest = open.iter().copied().max_by(|&a, &b| length(a).total_cmp(&length(b))).unwrap_or_default();
    let mut neighbours = HashMap::<u32, Vec<u32>>::new();
    open.iter().flat_map(|&[a, b]| [(a, b), (b, a)]).for_each(|(a, b)| neighbours.entry(a).or_default().push(b));
    let (mut rim, mut waiting) = (Facets::default(), vec![longest[0]]);
    while let Some(next) = waiting.pop() {
        if let Some(more) = neighbours.remove(&next) {
            rim.points.push(point(next));
            waiting.extend(more);
        }
    }
    let middle = [0, 1, 2].map(|axis| 0.5 * rim.span([0, 1, 2].map(|i| f64::from(i == axis))).iter().sum::<f64>());
    format!(
        "its surface is not closed: there is a hole around {}, with an edge from {} to {}, in the file's coordinates; {} \
         edges are open in all. Close it, also at the deck and in a plane of symmetry, and export it as a solid",
        show(middle, 3),
        show(point(longest[0]), 3),
        show(point(longest[1]), 3),
        open.len()
    )
}

//! The faces of a convex volume with solids cut out of it: triangles of a given size on the solids, and the outlines of
//! what is left of its own planes.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{
    facets::{Facets, area_of, edges_of, undirected},
    patches::{Patches, Plane, SMOOTH, Source},
    remesh::{Freedom, Reference, Remesher, Skin, Triangle},
};
use crate::vector::{self, Vector};

/// The mean gap between a flat triangle and a curved surface, over that at its middle.
const MEAN_GAP: f64 = 0.75;

/// What the triangles on each solid should be like.
pub trait Sizing {
    /// At a point: the size that the shape needs, and that which the flow does, which is no larger.
    fn sizes(&self, solid: usize, at: Vector) -> [f64; 2];

    /// Whether its triangles should hold its whole volume, and not have their corners on its surface.
    fn keeps_volume(&self, solid: usize) -> bool;
}

pub struct Face {
    pub source: Source,
    /// The connected part of the volume that it bounds.
    pub region: usize,
    /// Of points, anticlockwise from outside the volume; the outer one first.
    pub outlines: Vec<Vec<u32>>,
}

pub struct Carving {
    pub points: Vec<Vector>,
    pub faces: Vec<Face>,
}

impl Carving {
    /// The `planes` are those of the volume, and solids that lie elsewhere may be left out. None if the solids cannot be cut out.
    pub fn new(volume: &Facets, planes: &[Plane], solids: &[Option<Facets>], sizing: &dyn Sizing) -> Option<Self> {
        let patches = Patches::new(volume, planes, solids)?;
        let solid_of =
            |patch: usize| if let Source::Solid(solid) = patches.sources[patch] { Some(solid) } else { None };
        let sizes = |patch: usize, at: Vector| sizing.sizes(solid_of(patch).unwrap_or(0), at);
        let (mut remesher, sides, mut flat_edges) = prepare(&patches, &sizes);
        remesher.run();

        // Where a solid ends on a plane, its new edges bound that.
        let mut normals = HashMap::<u32, Vec<Vector>>::new();
        for [a, b] in remesher.skin.triangles().flat_map(|triangle| edges_of(triangle.corners)) {
            if remesher.skin.touching(&[a, b]).len() == 1 {
                let flat = sides[remesher.skin.ridge([a, b])?].into_iter().find(|&patch| solid_of(patch).is_none())?;
                flat_edges.entry(flat).or_default().push([b, a]);
                if let Source::Plane(plane) = patches.sources[flat] {
                    [a, b].into_iter().for_each(|point| normals.entry(point).or_default().push(planes[plane].normal));
                }
            }
        }
        restore_volumes(&mut remesher, &normals, |patch| {
            solid_of(patch).is_some_and(|solid| sizing.keeps_volume(solid))
        });

        let (skin, regions) = (remesher.skin, patches.regions());
        let face = |patch: usize, outlines| Face { source: patches.sources[patch], region: regions[patch], outlines };
        let mut faces: Vec<Face> =
            skin.triangles().map(|triangle| face(triangle.patch, vec![triangle.corners.to_vec()])).collect();
        for (patch, edges) in flat_edges {
            faces.push(face(patch, outlines(&edges, &skin)?));
        }
        Some(Self { points: skin.points, faces })
    }
}

/// By flat patch.
type FlatEdges = BTreeMap<usize, Vec<[u32; 2]>>;

/// The triangles on the solids, the patches on the two sides of each ridge, and the edges where two planes meet.
fn prepare<'a>(
    patches: &Patches,
    sizes: &'a dyn Fn(usize, Vector) -> [f64; 2],
) -> (Remesher<'a>, Vec<[usize; 2]>, FlatEdges) {
    let (surface, mut skin, mut flat_edges) = (&patches.surface, Skin::default(), FlatEdges::new());
    let is_flat = |patch: usize| matches!(patches.sources[patch], Source::Plane(_));
    let (mut triangles, mut ridges) =
        (vec![Vec::new(); patches.sources.len()], BTreeMap::<[usize; 2], Vec<[u32; 2]>>::new());
    let mut touching = vec![BTreeSet::new(); surface.points.len()];
    surface.points.iter().for_each(|&point| _ = skin.add_point(point, Freedom::Smooth));
    for (index, (&corners, &patch)) in surface.triangles.iter().zip(&patches.patch_of).enumerate() {
        for edge in edges_of(corners) {
            touching[edge[0] as usize].insert(patch);
            let across = patches.across(edge);
            let other = patches.patch_of[across];
            if is_flat(patch) && is_flat(other) && other != patch {
                flat_edges.entry(patch).or_default().push(edge);
            } else if !is_flat(patch) && (other != patch || patches.is_sharp(index, across)) {
                ridges.entry([patch.min(other), patch.max(other)]).or_default().push(undirected(edge));
            }
        }
        if !is_flat(patch) {
            skin.add(Triangle { corners, patch });
            triangles[patch].push(surface.corners(corners));
        }
    }
    for (ridge, edges) in ridges.values().enumerate() {
        skin.ridges.extend(edges.iter().map(|&edge| (edge, ridge)));
    }
    for (point, touching) in (0..).zip(&touching) {
        let is_bent = match skin.along_ridges(point)[..] {
            [(before, _), (after, _)] => {
                let [first, second] =
                    [[point, before], [after, point]].map(|[a, b]| vector::unit(vector::sub(skin.at(a), skin.at(b))));
                vector::dot(first, second) < SMOOTH
            }
            _ => false,
        };
        if touching.len() > 2 && touching.iter().filter(|&&patch| is_flat(patch)).count() > 1 {
            skin.limits[point as usize] = Freedom::Pinned;
        } else if is_bent {
            skin.limits[point as usize] = Freedom::Corner;
        }
    }
    let segments =
        |edges: &Vec<[u32; 2]>| Reference::new(edges.iter().map(|&[a, b]| surface.corners([a, b, b])).collect());
    let patches = triangles.into_iter().map(Reference::new).collect();
    (
        Remesher { skin, patches, ridges: ridges.values().map(segments).collect(), sizes },
        ridges.into_keys().collect(),
        flat_edges,
    )
}

/// Flat triangles cut across a curved hull, which would then float too deep. Points stay in the planes of their `normals`.
fn restore_volumes(remesher: &mut Remesher, normals: &HashMap<u32, Vec<Vector>>, is_wanted: impl Fn(usize) -> bool) {
    let mut sums = vec![([0.0; 3], 0.0); remesher.skin.points.len()];
    for triangle in remesher.skin.triangles().filter(|triangle| is_wanted(triangle.patch)) {
        let (area, gap) =
            (area_of(remesher.skin.corners(triangle)), remesher.gap(triangle).map_or(0.0, |(gap, _)| gap));
        for corner in triangle.corners {
            let (shift, total) = &mut sums[corner as usize];
            (*shift, *total) = (vector::add_scaled(*shift, MEAN_GAP * gap, area), *total + vector::norm(area));
        }
    }
    for (point, (shift, total)) in (0..).zip(sums).filter(|(_, (_, total))| *total > 0.0) {
        let in_plane = |shift: Vector, &normal: &Vector| vector::add_scaled(shift, -vector::dot(shift, normal), normal);
        let shift = normals.get(&point).into_iter().flatten().fold(shift, in_plane);
        remesher.skin.points[point as usize] = vector::add_scaled(remesher.skin.at(point), total.recip(), shift);
    }
}

/// Chains the directed edges of a flat patch. Points along a straight side are left out.
fn outlines(edges: &[[u32; 2]], skin: &Skin) -> Option<Vec<Vec<u32>>> {
    let (mut unused, mut outlines): (BTreeSet<[u32; 2]>, Vec<Vec<u32>>) = (edges.iter().copied().collect(), Vec::new());
    while let Some([first, mut next]) = unused.pop_first() {
        let mut outline = vec![first];
        while next != first {
            outline.push(next);
            next = unused.take(&{ *unused.range([next, 0]..=[next, u32::MAX]).next()? })?[1];
        }
        outline.retain(|&point| skin.limits[point as usize] == Freedom::Pinned || !skin.touching(&[point]).is_empty());
        outlines.extend(Some(outline).filter(|outline| outline.len() > 2));
    }
    let area = |outline: &Vec<u32>| {
        let fan = outline.windows(2).map(|pair| area_of([outline[0], pair[0], pair[1]].map(|point| skin.at(point))));
        vector::norm(fan.fold([0.0; 3], vector::add))
    };
    outlines.sort_by(|a, b| area(b).total_cmp(&area(a)));
    Some(outlines).filter(|outlines| !outlines.is_empty())
}

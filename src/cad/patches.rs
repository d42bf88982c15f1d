//! What is left of a convex volume when solids are cut out of it, sorted into smooth patches.

use std::{collections::HashMap, f64::consts::TAU};

use manifold_rust::types::BooleanEngine;

use super::facets::{Facets, area_of, centroid_of, edges_of, volume_under};
use crate::vector::{self, Vector};

/// Facets whose normals differ by more than about 28 degrees meet in a ridge.
pub const SMOOTH: f64 = 0.88;
/// Slivers of under this share of the volume's size are rounding.
const ROUNDING: f64 = 1e-6;

#[derive(Debug, Clone, Copy)]
pub struct Plane {
    /// Out of the volume.
    pub normal: Vector,
    pub offset: f64,
}

/// What a patch lies on, by its index.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Source {
    Plane(usize),
    Solid(usize),
}

pub struct Patches {
    pub surface: Facets,
    /// By triangle.
    pub patch_of: Vec<usize>,
    /// By patch.
    pub sources: Vec<Source>,
    /// The triangle that has each directed edge.
    owners: HashMap<[u32; 2], usize>,
}

impl Patches {
    /// The `planes` are those of the volume. None if the library fails.
    pub fn new(volume: &Facets, planes: &[Plane], solids: &[Option<Facets>]) -> Option<Self> {
        let cutters: Vec<_> = solids.iter().map(|solid| Some(solid.as_ref()?.to_manifold().as_original())).collect();
        let cut = cutters
            .iter()
            .flatten()
            .fold(volume.to_manifold(), |rest, cutter| rest.difference_with_engine(cutter, BooleanEngine::Auto));
        let mesh = cut.simplify(ROUNDING * volume.diagonal()).get_mesh_gl64(-1);
        let surface = Facets::of_mesh(&mesh);
        let identities: Vec<_> = cutters.iter().map(|cutter| Some(cutter.as_ref()?.original_id() as u32)).collect();
        let source = |(index, corners): (usize, [Vector; 3])| {
            let run = mesh.run_index.partition_point(|&start| start as usize <= 3 * index).checked_sub(1)?;
            let solid = identities.iter().position(|&identity| identity == Some(mesh.run_original_id[run]));
            let distance =
                |&plane: &usize| (vector::dot(planes[plane].normal, centroid_of(corners)) - planes[plane].offset).abs();
            solid
                .map(Source::Solid)
                .or((0..planes.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).map(Source::Plane))
        };
        let by_triangle: Vec<Source> = surface.iter().enumerate().map(source).collect::<Option<_>>()?;
        let edges = surface
            .triangles
            .iter()
            .enumerate()
            .flat_map(|(index, &corners)| edges_of(corners).map(|edge| (edge, index)));
        let owners: HashMap<[u32; 2], usize> = edges.collect();
        if owners.is_empty() || !owners.keys().all(|&[a, b]| owners.contains_key(&[b, a])) {
            return None;
        }
        let mut patches = Self { surface, owners, patch_of: Vec::new(), sources: Vec::new() };
        let (patch_of, seeds) = patches.flood(|first, second| match by_triangle[first] {
            source if source != by_triangle[second] => false,
            Source::Plane(_) => true,
            Source::Solid(_) => !patches.is_sharp(first, second),
        });
        (patches.patch_of, patches.sources) = (patch_of, seeds.iter().map(|&seed| by_triangle[seed]).collect());
        Some(patches)
    }

    /// The triangle on the other side of a directed edge.
    pub fn across(&self, [a, b]: [u32; 2]) -> usize {
        self.owners[&[b, a]]
    }

    pub fn is_sharp(&self, first: usize, second: usize) -> bool {
        let [a, b] = [first, second].map(|index| area_of(self.surface.corners(self.surface.triangles[index])));
        vector::dot(a, b) < SMOOTH * vector::norm(a) * vector::norm(b)
    }

    /// The group of each triangle, and the first triangle of each group.
    fn flood(&self, are_joined: impl Fn(usize, usize) -> bool) -> (Vec<usize>, Vec<usize>) {
        let (mut groups, mut seeds) = (vec![usize::MAX; self.surface.triangles.len()], Vec::new());
        for seed in 0..groups.len() {
            if groups[seed] != usize::MAX {
                continue;
            }
            let mut waiting = vec![seed];
            groups[seed] = seeds.len();
            while let Some(index) = waiting.pop() {
                for other in edges_of(self.surface.triangles[index]).map(|edge| self.across(edge)) {
                    if groups[other] == usize::MAX && are_joined(index, other) {
                        groups[other] = seeds.len();
                        waiting.push(other);
                    }
                }
            }
            seeds.push(seed);
        }
        (groups, seeds)
    }

    /// By patch: the connected part of the volume that it bounds.
    pub fn regions(&self) -> Vec<usize> {
        let (shell_of, seeds) = self.flood(|_, _| true);
        let members = |shell: usize| {
            self.surface.iter().zip(&shell_of).filter(move |(_, own)| **own == shell).map(|(corners, _)| corners)
        };
        let volumes: Vec<f64> = (0..seeds.len())
            .map(|shell| members(shell).map(|own| volume_under(own, self.surface.points[0])).sum())
            .collect();
        // A shell that faces inwards is a solid within the smallest of the others that go round it.
        let region = |shell: usize| {
            let point = centroid_of(self.surface.corners(self.surface.triangles[seeds[shell]]));
            let is_around = |&outer: &usize| {
                volumes[outer] > 0.0 && members(outer).map(|own| solid_angle(own, point)).sum::<f64>() > TAU
            };
            let around = (0..seeds.len()).filter(|_| volumes[shell] < 0.0).filter(is_around);
            around.min_by(|&a, &b| volumes[a].total_cmp(&volumes[b])).unwrap_or(shell)
        };
        let (regions, mut by_patch) = ((0..seeds.len()).map(region).collect::<Vec<_>>(), vec![0; self.sources.len()]);
        self.patch_of.iter().zip(&shell_of).for_each(|(&patch, &shell)| by_patch[patch] = regions[shell]);
        by_patch
    }
}

/// By the formula of Van Oosterom and Strackee.
fn solid_angle(corners: [Vector; 3], from: Vector) -> f64 {
    let [a, b, c] = corners.map(|corner| vector::unit(vector::sub(corner, from)));
    2.0 * vector::dot(a, vector::cross(b, c)).atan2(1.0 + vector::dot(a, b) + vector::dot(b, c) + vector::dot(c, a))
}

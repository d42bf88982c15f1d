//! Triangles that can be split, collapsed and flipped.

use std::collections::HashMap;

use crate::{
    cad::facets::{area_of, edges_of, undirected},
    vector::{self, Vector},
};

#[derive(Clone, Copy)]
pub struct Triangle {
    pub corners: [u32; 3],
    pub patch: usize,
}

/// How far a point may move, from most to least.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Freedom {
    Smooth,
    /// Along one ridge.
    Ridge,
    Corner,
    /// Other faces end on it.
    Pinned,
}

#[derive(Default)]
pub struct Skin {
    pub points: Vec<Vector>,
    /// By point: the freedom that it has at most, whatever ridges meet there.
    pub limits: Vec<Freedom>,
    /// The ridge that an edge lies on. The border is made of ridges too.
    pub ridges: HashMap<[u32; 2], usize>,
    /// None where one has been removed.
    triangles: Vec<Option<Triangle>>,
    /// By point.
    around: Vec<Vec<usize>>,
}

impl Triangle {
    pub fn with(mut self, old: u32, new: u32) -> Self {
        self.corners = self.corners.map(|corner| if corner == old { new } else { corner });
        self
    }

    pub fn opposite(&self, edge: [u32; 2]) -> u32 {
        self.corners.into_iter().find(|corner| !edge.contains(corner)).unwrap_or(edge[0])
    }
}

impl Skin {
    pub fn add_point(&mut self, point: Vector, limit: Freedom) -> u32 {
        self.points.push(point);
        self.limits.push(limit);
        self.around.push(Vec::new());
        self.points.len() as u32 - 1
    }

    pub fn add(&mut self, triangle: Triangle) {
        triangle.corners.iter().for_each(|&corner| self.around[corner as usize].push(self.triangles.len()));
        self.triangles.push(Some(triangle));
    }

    /// Removes the triangles that have all of these points, and adds others.
    pub fn replace(&mut self, points: &[u32], new: &[Triangle]) {
        for index in self.around[points[0] as usize].clone() {
            if let Some(old) =
                self.triangles[index].take_if(|old| points.iter().all(|point| old.corners.contains(point)))
            {
                old.corners.iter().for_each(|&corner| self.around[corner as usize].retain(|&other| other != index));
            }
        }
        new.iter().for_each(|&triangle| self.add(triangle));
    }

    pub fn triangles(&self) -> impl Iterator<Item = Triangle> {
        self.triangles.iter().flatten().copied()
    }

    /// Those that have all of these points.
    pub fn touching(&self, points: &[u32]) -> Vec<Triangle> {
        let around = self.around[points[0] as usize].iter().filter_map(|&index| self.triangles[index]);
        around.filter(|triangle| points[1..].iter().all(|point| triangle.corners.contains(point))).collect()
    }

    pub fn edges(&self) -> Vec<[u32; 2]> {
        let mut edges: Vec<_> =
            self.triangles().flat_map(|triangle| edges_of(triangle.corners)).map(undirected).collect();
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    pub fn neighbours(&self, point: u32) -> Vec<u32> {
        let mut all: Vec<u32> = self.touching(&[point]).iter().flat_map(|triangle| triangle.corners).collect();
        all.sort_unstable();
        all.dedup();
        all.retain(|&other| other != point);
        all
    }

    pub fn ridge(&self, edge: [u32; 2]) -> Option<usize> {
        self.ridges.get(&undirected(edge)).copied()
    }

    /// The neighbours along ridges, each with its ridge.
    pub fn along_ridges(&self, point: u32) -> Vec<(u32, usize)> {
        self.neighbours(point).into_iter().filter_map(|other| Some((other, self.ridge([point, other])?))).collect()
    }

    pub fn freedom(&self, point: u32) -> Freedom {
        let by_ridges = match self.along_ridges(point)[..] {
            [] => Freedom::Smooth,
            [(_, first), (_, second)] if first == second => Freedom::Ridge,
            _ => Freedom::Corner,
        };
        if by_ridges > self.limits[point as usize] { by_ridges } else { self.limits[point as usize] }
    }

    pub fn is_on_the_border(&self, point: u32) -> bool {
        self.neighbours(point).len() > self.around[point as usize].len()
    }

    pub fn at(&self, point: u32) -> Vector {
        self.points[point as usize]
    }

    pub fn corners(&self, triangle: Triangle) -> [Vector; 3] {
        triangle.corners.map(|corner| self.at(corner))
    }

    pub fn length(&self, [a, b]: [u32; 2]) -> f64 {
        vector::norm(vector::sub(self.at(a), self.at(b)))
    }

    pub fn middle(&self, [a, b]: [u32; 2]) -> Vector {
        vector::scale(vector::add(self.at(a), self.at(b)), 0.5)
    }

    /// The sum of their normals times their areas.
    pub fn facing(&self, triangles: &[Triangle]) -> Vector {
        triangles.iter().map(|&triangle| area_of(self.corners(triangle))).fold([0.0; 3], vector::add)
    }
}

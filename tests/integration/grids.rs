//! Distorted meshes of the unit square and cube, written as gmsh files.

use std::{f64::consts::PI, fmt::Write};

pub type Point = [f64; 3];

#[derive(Debug, Clone, Copy)]
pub enum Cells {
    Triangles,
    Quads,
    TrianglesAndQuads,
    Tets,
    Hexes,
    /// Columns of hexes, of prisms, and of pyramids with tets.
    AllSolids,
}

impl Cells {
    pub fn dim(self) -> usize {
        if matches!(self, Self::Triangles | Self::Quads | Self::TrianglesAndQuads) { 2 } else { 3 }
    }

    /// Splits one cell, by its corners in gmsh's order; 8 is a node at its centre.
    #[rustfmt::skip]
    fn pieces(self, column: usize) -> &'static [&'static [usize]] {
        match (self, column % 3) {
            (Self::Triangles, 0) | (Self::TrianglesAndQuads, 0) => &[&[0, 1, 2], &[0, 2, 3]],
            (Self::Triangles, _) => &[&[0, 1, 3], &[1, 2, 3]],
            (Self::Quads | Self::TrianglesAndQuads, _) => &[&[0, 1, 2, 3]],
            (Self::Tets, _) => &[&[0, 1, 2, 6], &[0, 2, 3, 6], &[0, 3, 7, 6], &[0, 7, 4, 6], &[0, 4, 5, 6], &[0, 5, 1, 6]],
            (Self::Hexes, _) | (Self::AllSolids, 0) => &[&[0, 1, 2, 3, 4, 5, 6, 7]],
            (Self::AllSolids, 1) => &[&[0, 1, 2, 4, 5, 6], &[0, 2, 3, 4, 6, 7]],
            (Self::AllSolids, _) => &[
                &[0, 4, 5, 1, 8], &[1, 5, 6, 2, 8], &[2, 6, 7, 3, 8], &[3, 7, 4, 0, 8],
                &[0, 1, 2, 8], &[0, 2, 3, 8], &[4, 6, 5, 8], &[4, 7, 6, 8],
            ],
        }
    }
}

#[derive(Clone)]
pub struct Grid {
    pub dim: usize,
    pub points: Vec<Point>,
    elements: Vec<Vec<usize>>,
    /// The faces on y = 0, which form the boundary `floor`.
    floor: Vec<Vec<usize>>,
}

/// A number in [-1, 1] that looks random.
fn scatter(seed: usize) -> f64 {
    2.0 * ((seed as f64 * 12.9898).sin() * 43758.5453).rem_euclid(1.0) - 1.0
}

impl Grid {
    /// `n` cells a side, bent smoothly and shaken by up to 15% of a cell. Nodes stay on their sides of the domain.
    pub fn distorted(cells: Cells, n: usize) -> Self {
        let (dim, side) = (cells.dim(), n + 1);
        let indices = |node: usize| [node % side, node / side % side, node / (side * side)];
        let place = |node: usize| -> Point {
            let regular = indices(node).map(|index| index as f64 / n as f64);
            std::array::from_fn(|axis| {
                let bend = 0.05 * (PI * regular[axis]).sin() * (2.0 * PI * regular[(axis + 1) % dim]).cos();
                let is_free = indices(node)[axis] % n > 0;
                regular[axis] + if is_free { bend + 0.15 * scatter(3 * node + axis) / n as f64 } else { 0.0 }
            })
        };
        let count = side.pow(dim as u32);
        let mut grid = Self { dim, points: (0..count).map(place).collect(), elements: Vec::new(), floor: Vec::new() };
        for first in (0..count).filter(|&node| indices(node).iter().all(|&index| index < n)) {
            let base = [first, first + 1, first + side + 1, first + side];
            let mut corners = [base, base.map(|node| node + side * side)].concat();
            let pieces = cells.pieces(indices(first)[0] + indices(first)[1]);
            if pieces[0].contains(&8) {
                let center = [0, 1, 2].map(|axis| corners.iter().map(|&node| grid.points[node][axis] / 8.0).sum());
                corners.push(grid.points.len());
                grid.points.push(center);
            }
            for piece in pieces {
                grid.elements.push(piece.iter().map(|&corner| corners[corner]).collect());
                let low = [0, 1, 5, 4].into_iter().filter(|corner| piece.contains(corner));
                let face: Vec<usize> = low.map(|corner| corners[corner]).collect();
                if indices(first)[1] == 0 && face.len() >= dim {
                    grid.floor.push(face);
                }
            }
        }
        grid
    }

    /// The same mesh with nodes and elements in another order, and each element starting at another corner.
    pub fn renumbered(&self) -> Self {
        let mut order: Vec<usize> = (0..self.points.len()).collect();
        order.sort_by(|&a, &b| scatter(a).total_cmp(&scatter(b)));
        let mut new_number = order.clone();
        order.iter().enumerate().for_each(|(new, &old)| new_number[old] = new);
        let renumber = |nodes: &Vec<usize>| nodes.iter().map(|&node| new_number[node]).collect::<Vec<_>>();
        let turned = |mut nodes: Vec<usize>| {
            match (self.dim, nodes.len()) {
                (2, _) => nodes.rotate_left(1),
                (_, 4) => nodes[1..].rotate_left(1),
                (_, 5) => nodes[..4].rotate_left(1),
                (_, count) => nodes.chunks_mut(count / 2).for_each(|layer| layer.rotate_left(1)),
            }
            nodes
        };
        Self {
            dim: self.dim,
            points: order.iter().map(|&old| self.points[old]).collect(),
            elements: self.elements.iter().rev().map(renumber).map(turned).collect(),
            floor: self.floor.iter().map(renumber).collect(),
        }
    }

    /// The text of a file of version 2.2.
    pub fn msh(&self) -> String {
        let mut text = format!(
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n{} 1 \"floor\"\n$EndPhysicalNames\n$Nodes\n{}\n",
            self.dim - 1,
            self.points.len()
        );
        for (number, [x, y, z]) in (1..).zip(&self.points) {
            writeln!(text, "{number} {x} {y} {z}").unwrap();
        }
        writeln!(text, "$EndNodes\n$Elements\n{}", self.floor.len() + self.elements.len()).unwrap();
        let faces = self.floor.iter().map(|nodes| (nodes, self.dim - 1, 1));
        for (number, (nodes, dim, group)) in (1..).zip(faces.chain(self.elements.iter().map(|e| (e, self.dim, 2)))) {
            let kind = match (dim, nodes.len()) {
                (3, 4) => 4,
                (3, 8) => 5,
                (3, 6) => 6,
                (3, 5) => 7,
                (_, count) => count - 1,
            };
            let nodes: Vec<_> = nodes.iter().map(|node| (node + 1).to_string()).collect();
            writeln!(text, "{number} {kind} 2 {group} {group} {}", nodes.join(" ")).unwrap();
        }
        text + "$EndElements\n"
    }
}

//! Makes triangles of a given size by splitting, collapsing, flipping and smoothing, after Botsch and Kobbelt (2004).
//! No step may take the triangles further from the reference than they were, or than its tolerance.

use super::{
    reference::Reference,
    skin::{Freedom, Skin, Triangle},
};
use crate::{
    cad::facets::{area_of, centroid_of, undirected},
    vector::{self, Vector},
};

/// The lengths, over the size, at which an edge is split and collapsed.
const LONG: f64 = 4.0 / 3.0;
const SHORT: f64 = 0.8;
/// The gap to the reference, over the size: that of a circle of 30 sides.
const GAP: f64 = 0.026;
/// An edge of under so many gaps is not split to follow a curve.
const SHORTEST_SPLIT: f64 = 6.0;
/// The most by which the cosine between a triangle's normal and the reference's may fall short of 1.
const TILT: f64 = 0.3;
/// The least area of a triangle over that of a regular one with such edges.
const SLIVER: f64 = 0.1;
const ROUNDS: usize = 6;

pub struct Remesher<'a> {
    pub skin: Skin,
    pub patches: Vec<Reference>,
    pub ridges: Vec<Reference>,
    /// In a patch at a point: the size that the shape needs, and that which the flow does, which is no larger.
    pub sizes: &'a dyn Fn(usize, Vector) -> [f64; 2],
}

impl Remesher<'_> {
    pub fn run(&mut self) {
        // Long thin facets are thinned out first, or each would be cut into many.
        for _ in 0..ROUNDS {
            if self.each_edge(Self::collapse) == 0 {
                break;
            }
        }
        for _ in 0..ROUNDS {
            while self.each_edge(Self::split_if_long) > 0 {
                self.each_edge(Self::flip);
            }
            self.each_edge(Self::split_if_astray);
            for _ in 0..2 {
                self.each_edge(Self::collapse);
                self.each_edge(Self::flip);
                (0..self.skin.points.len() as u32).for_each(|point| self.smooth(point));
            }
        }
        self.each_edge(Self::flip);
    }

    /// From the longest down. Returns how many it changed.
    fn each_edge(&mut self, change: fn(&mut Self, [u32; 2], &[Triangle]) -> bool) -> usize {
        let mut edges: Vec<_> = self.skin.edges().into_iter().map(|edge| (self.skin.length(edge), edge)).collect();
        edges.sort_by(|a, b| b.0.total_cmp(&a.0));
        let is_changed = |&(_, edge): &(f64, [u32; 2])| {
            let beside = self.skin.touching(&edge);
            !beside.is_empty() && change(self, edge, &beside)
        };
        edges.into_iter().filter(is_changed).count()
    }

    /// The length that it should have, and the gap that it may.
    fn aims(&self, edge: [u32; 2], beside: &[Triangle]) -> (f64, f64) {
        let [shape, flow] = (self.sizes)(beside[0].patch, self.skin.middle(edge));
        (flow, GAP * shape)
    }

    /// How far the reference lies outside the middle of a triangle, and its normal there.
    pub fn gap(&self, triangle: Triangle) -> Option<(f64, Vector)> {
        let corners = self.skin.corners(triangle);
        let (middle, facing) = (centroid_of(corners), area_of(corners));
        let (nearest, normal) = self.patches[triangle.patch].project(middle, facing)?;
        let offset = vector::sub(nearest, middle);
        Some((vector::norm(offset).copysign(vector::dot(offset, normal)), normal))
    }

    /// The worst gap, tilt and sliver among some triangles, each over its tolerance and at least 1.
    fn faults(&self, triangles: &[Triangle]) -> [f64; 3] {
        let of_one = |&triangle: &Triangle| {
            let corners = self.skin.corners(triangle);
            let (area, [size, _]) = (area_of(corners), (self.sizes)(triangle.patch, centroid_of(corners)));
            let squares: f64 =
                [0, 1, 2].map(|i| vector::norm(vector::sub(corners[i], corners[(i + 1) % 3])).powi(2)).iter().sum();
            let sliver = SLIVER * squares / (48f64.sqrt() * vector::norm(area));
            self.gap(triangle).map_or([f64::MAX, f64::MAX, sliver], |(gap, normal)| {
                [gap.abs() / (GAP * size), (1.0 - vector::dot(vector::unit(area), normal)) / TILT, sliver]
            })
        };
        triangles.iter().map(of_one).fold([1.0; 3], |worst, own| [0, 1, 2].map(|i| worst[i].max(own[i])))
    }

    fn is_no_worse(&self, new: &[Triangle], old: impl FnOnce() -> [f64; 3]) -> bool {
        let new = self.faults(new);
        new == [1.0; 3] || new.iter().zip(old()).all(|(&new, old)| new <= old)
    }

    /// Onto a ridge, or else onto the patch of some triangles.
    fn project(&self, point: Vector, ridge: Option<usize>, triangles: &[Triangle]) -> Vector {
        let reference = ridge.map_or(&self.patches[triangles[0].patch], |ridge| &self.ridges[ridge]);
        reference.project(point, self.skin.facing(triangles)).map_or(point, |(nearest, _)| nearest)
    }

    fn split_if_long(&mut self, edge: [u32; 2], beside: &[Triangle]) -> bool {
        self.skin.length(edge) > LONG * self.aims(edge, beside).0 && self.split(edge, beside)
    }

    fn split_if_astray(&mut self, edge: [u32; 2], beside: &[Triangle]) -> bool {
        let (middle, (_, gap)) = (self.skin.middle(edge), self.aims(edge, beside));
        let astray = || vector::norm(vector::sub(self.project(middle, self.skin.ridge(edge), beside), middle));
        self.skin.length(edge) > SHORTEST_SPLIT * gap && astray() > LONG * gap && self.split(edge, beside)
    }

    fn split(&mut self, edge @ [a, b]: [u32; 2], beside: &[Triangle]) -> bool {
        let (middle, ridge) = (self.skin.middle(edge), self.skin.ridges.remove(&edge));
        let (nearest, point) = (self.project(middle, ridge, beside), self.skin.add_point(middle, Freedom::Smooth));
        let halves: Vec<Triangle> =
            beside.iter().flat_map(|whole| [whole.with(a, point), whole.with(b, point)]).collect();
        self.skin.replace(&edge, &halves);
        self.skin.ridges.extend(ridge.into_iter().flat_map(|ridge| edge.map(|end| ([end, point], ridge))));
        // A move of more than a fifth could keep the halves from being shorter than the whole.
        if vector::norm(vector::sub(nearest, middle)) < 0.2 * self.skin.length(edge) {
            self.try_move(point, nearest, &halves, |new, old| new[1] <= old[1]);
        }
        true
    }

    fn try_move(&mut self, point: u32, to: Vector, around: &[Triangle], accept: impl Fn([f64; 3], [f64; 3]) -> bool) {
        let from = std::mem::replace(&mut self.skin.points[point as usize], to);
        let new = self.faults(around);
        if new != [1.0; 3] {
            self.skin.points[point as usize] = from;
            if accept(new, self.faults(around)) {
                self.skin.points[point as usize] = to;
            }
        }
    }

    fn collapse(&mut self, edge @ [a, b]: [u32; 2], beside: &[Triangle]) -> bool {
        let (length, (size, gap)) = (self.skin.length(edge), self.aims(edge, beside));
        length < SHORT * size && [[a, b], [b, a]].into_iter().any(|way| self.merge(way, beside, size, length < gap))
    }

    /// Moves one end of an edge onto the other. Across a tiny edge, corners and ridges may merge too.
    fn merge(&mut self, edge @ [from, to]: [u32; 2], beside: &[Triangle], size: f64, is_tiny: bool) -> bool {
        let (skin, freedom) = (&self.skin, self.skin.freedom(from));
        let apexes: Vec<u32> = beside.iter().map(|triangle| triangle.opposite(edge)).collect();
        let joins_ridges = apexes.iter().any(|&apex| skin.ridge([from, apex]).and(skin.ridge([to, apex])).is_some());
        let may_go = match freedom {
            Freedom::Smooth => true,
            Freedom::Ridge if skin.ridge(edge).is_some() && !joins_ridges => true,
            Freedom::Pinned => false,
            _ => is_tiny && skin.freedom(to) >= freedom && (beside.len() == 1 || !skin.is_on_the_border(from)),
        };
        let (own, others) = (skin.neighbours(from), skin.neighbours(to));
        let pinches = own.iter().any(|point| others.contains(point) && !apexes.contains(point))
            || apexes.iter().any(|&apex| skin.neighbours(apex).len() <= 3 - usize::from(skin.is_on_the_border(apex)));
        let stretches = |&other: &u32| skin.length([to, other]) > (LONG * size).max(1.05 * skin.length([from, other]));
        if !may_go || pinches || own.iter().any(stretches) {
            return false;
        }
        let old = skin.touching(&[from]);
        let new: Vec<Triangle> =
            old.iter().filter(|old| !old.corners.contains(&to)).map(|old| old.with(from, to)).collect();
        if !self.is_no_worse(&new, || self.faults(&old)) {
            return false;
        }
        for other in own {
            if let Some(ridge) = self.skin.ridges.remove(&undirected([from, other])).filter(|_| other != to) {
                // A border stays one.
                let is_border = self.skin.touching(&[from, other]).len() == 1;
                let kept = self.skin.ridges.entry(undirected([to, other])).or_insert(ridge);
                *kept = if is_border { ridge } else { *kept };
            }
        }
        self.skin.replace(&[from], &new);
        true
    }

    /// If the angles that face the edge sum to more than half a turn (Delaunay).
    fn flip(&mut self, edge @ [a, b]: [u32; 2], beside: &[Triangle]) -> bool {
        let (&[first, second], None) = (beside, self.skin.ridge(edge)) else { return false };
        let across = [first.opposite(edge), second.opposite(edge)];
        let cotangent = |apex: u32| {
            let [u, v] = edge.map(|end| vector::sub(self.skin.at(end), self.skin.at(apex)));
            vector::dot(u, v) / vector::norm(vector::cross(u, v))
        };
        let new = [first.with(a, across[1]), second.with(b, across[0])];
        let is_better = cotangent(across[0]) + cotangent(across[1]) < -1e-6
            && self.skin.touching(&across).is_empty()
            && self.skin.length(across) < self.skin.length(edge).max(LONG * self.aims(across, beside).0)
            && self.is_no_worse(&new, || self.faults(beside));
        if is_better {
            self.skin.replace(&edge, &new);
        }
        is_better
    }

    /// Towards where its edges would have their sizes.
    fn smooth(&mut self, point: u32) {
        let (skin, around) = (&self.skin, self.skin.touching(&[point]));
        let (others, ridge): (Vec<u32>, _) = match skin.freedom(point) {
            Freedom::Smooth if !around.is_empty() => (skin.neighbours(point), None),
            Freedom::Ridge => {
                let along = skin.along_ridges(point);
                (along.iter().map(|&(other, _)| other).collect(), Some(along[0].1))
            }
            _ => return,
        };
        let (mut sum, mut total) = ([0.0; 3], 0.0);
        for other in others {
            let weight = self.aims([point, other], &around).0.recip();
            (sum, total) = (vector::add_scaled(sum, weight, skin.at(other)), total + weight);
        }
        let target = self.project(vector::scale(sum, total.recip()), ridge, &around);
        self.try_move(point, target, &around, |new, old| (0..3).all(|i| new[i] <= old[i]));
    }
}

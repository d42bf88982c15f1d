//! The faces and volumes of the cores.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    draft::{Draft, say},
    entities::{Entities, list},
};
use crate::{
    cad::{Carving, Face, Source},
    tank::cores::sides_of,
    vector::Vector,
};

impl Draft<'_> {
    /// Adds the faces of a core, and a volume for each part of it that is open to the rest of the tank.
    pub fn core(&mut self, index: usize, Carving { points, faces }: &Carving, entities: &mut Entities) {
        let (outline, [bed, low, high, top]) = (&self.cores.cores[index].outline, self.cores.levels);
        let on_walls: Vec<bool> = [low == bed, high == top]
            .into_iter()
            .chain(sides_of(outline).map(|ends| self.cores.is_on_a_wall(ends)))
            .collect();
        let is_open = |face: &&Face| matches!(face.source, Source::Plane(plane) if !on_walls[plane] || (plane == 1 && high == top));
        let open: BTreeSet<usize> = faces.iter().filter(is_open).map(|face| face.region).collect();
        let corners = |outline: &Vec<u32>| outline.iter().map(|&point| points[point as usize]).collect::<Vec<_>>();
        let faces = faces.iter().filter(|face| open.contains(&face.region));
        let (mut regions, mut hull_lines) = (BTreeMap::<usize, Vec<i64>>::new(), BTreeSet::new());
        // In 2D the core is its face at z = 0.
        let is_in_plane = |corners: &[Vector]| corners.iter().all(|corner| corner[2].abs() < 1e-9 * self.cores.rim);
        let flattened = |corner: Vector| if self.frame.dim == 2 { [corner[0], corner[1], 0.0] } else { corner };
        for face in faces {
            let outlines: Vec<Vec<Vector>> = face.outlines.iter().map(corners).collect();
            let drawn: Vec<Vec<Vector>> =
                outlines.iter().map(|outline| outline.iter().copied().map(flattened).collect()).collect();
            let surface = (self.frame.dim == 3 || is_in_plane(&outlines[0])).then(|| entities.surface(&drawn));
            regions.entry(face.region).or_default().extend(surface);
            match face.source {
                Source::Plane(plane) => self.walls.extend(surface.filter(|_| on_walls[plane])),
                Source::Solid(solid) => {
                    for ends in sides_of(&outlines[0]).filter(|ends| self.frame.dim == 3 || is_in_plane(ends)) {
                        let (line, point) =
                            (entities.line(ends.map(flattened)).abs(), entities.point(flattened(ends[0])));
                        hull_lines.insert(line);
                        self.hulls[solid].1.insert(point);
                        self.hulls[solid].0.extend(Some(line).filter(|_| self.frame.dim == 2));
                    }
                    self.hulls[solid].0.extend(surface);
                }
            }
        }
        if !hull_lines.is_empty() {
            say!(entities, "Transfinite Curve{{{}}} = 2;", list(hull_lines));
        }
        for surfaces in regions.into_values() {
            if self.frame.dim == 2 {
                self.insides.extend(surfaces);
            } else {
                let shell = entities.add("Surface Loop", list(surfaces));
                self.insides.push(entities.add("Volume", shell.to_string()));
            }
        }
    }
}

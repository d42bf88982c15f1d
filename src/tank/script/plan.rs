//! The plan of the tank, and the layers that it is raised in.

use super::{
    draft::{Draft, say},
    entities::{Entities, list},
};
use crate::{
    tank::cores::{Core, sides_of},
    vector::{Vector, short},
};

/// The numbers of the lids of the cores are clear of those that gmsh gives to what it extrudes.
const LIDS: i64 = 100_000;

impl Draft<'_> {
    fn at(&self, [along, across]: [f64; 2], height: f64) -> Vector {
        self.frame.point([along, across, height])
    }

    /// A part of the plan at a height: in 2D a line.
    fn part(&self, entities: &mut Entities, outlines: &[Vec<[f64; 2]>], height: f64) -> i64 {
        if self.frame.dim == 3 {
            let lifted = |outline: &Vec<[f64; 2]>| outline.iter().map(|&corner| self.at(corner, height)).collect();
            return entities.surface(&outlines.iter().map(lifted).collect::<Vec<_>>());
        }
        let along = || outlines[0].iter().map(|corner| corner[0]);
        entities.line(
            [along().fold(f64::MAX, f64::min), along().fold(f64::MIN, f64::max)].map(|end| self.at([end, 0.0], height)),
        )
    }

    pub fn plan(&mut self) -> String {
        let (mut plan, [bed, bottom, ..]) = (Entities::after(0), self.cores.levels);
        self.open_water = self.cores.open_water().iter().map(|part| self.part(&mut plan, part, bed)).collect();
        for Core { outline, .. } in &self.cores.cores {
            for ends in sides_of(outline).filter(|&ends| !self.cores.is_on_a_wall(ends)) {
                let ends = ends.map(|corner| self.at(corner, bed));
                self.rims.push(if self.frame.dim == 3 {
                    plan.line(ends).abs()
                } else {
                    plan.point([ends[0][0], ends[0][1], 0.0])
                });
            }
            if bottom > bed {
                self.floors.push(self.part(&mut plan, std::slice::from_ref(outline), bed));
            }
        }
        plan.text
    }

    /// The tops of the cores, if there are layers above them.
    pub fn lids(&self) -> (String, Vec<i64>) {
        let (mut lids, [.., high, top]) = (Entities::after(LIDS), self.cores.levels);
        let cores = self.cores.cores.iter().filter(|_| high < top);
        let numbers = cores.map(|core| self.part(&mut lids, std::slice::from_ref(&core.outline), high)).collect();
        (lids.text, numbers)
    }

    pub fn raise(&mut self, storeys: &[Vec<f64>; 3], (lids_text, lids): (String, Vec<i64>)) {
        let (kind, recombine) = (self.kinds[0], if self.frame.dim == 2 { " Recombine;" } else { "" });
        let rise = list(self.frame.up.map(|part| if part == 0.0 { "0".to_owned() } else { format!("{part} * rise") }));
        say!(
            self,
            "
// Raises `parts` through the `heights`, and leaves their tops in their place.
Macro Raise
  rise = heights[#heights[] - 1] - heights[0];
  ones[] = {{}}; shares[] = {{}};
  For k In {{1:#heights[] - 1}}
    ones[] += 1; shares[] += (heights[k] - heights[0]) / rise;
  EndFor
  For k In {{0:#parts[] - 1}}
    made[] = Extrude{{{rise}}}{{{kind}{{parts[k]}}; Layers{{ones[], shares[]}};{recombine}}};
    parts[k] = made[0];
  EndFor
Return

// The heights of the layers, above still water: below the cores, beside them and above them.
parts[] = {{{}}};",
            list(self.open_water.iter().chain(&self.floors))
        );
        for (storey, tops) in storeys.iter().enumerate().filter(|(_, tops)| !tops.is_empty()) {
            if storey == 1 && !self.floors.is_empty() {
                say!(self, "parts[] = {{{}}};", list((0..self.open_water.len()).map(|part| format!("parts[{part}]"))));
            } else if storey == 2 {
                say!(self, "{lids_text}parts[] += {{{}}};", list(&lids));
            }
            let inner = tops[..tops.len() - 1].iter().map(|&height| short(height));
            let heights = [self.cores.levels[storey]].into_iter().chain(inner).chain(tops.last().copied());
            say!(self, "heights[] = {{{}}};\nIf (#parts[] > 0) Call Raise; EndIf", list(heights));
        }
    }
}

//! The sizes that gmsh gives to the cells.

use super::{
    draft::{Draft, say},
    entities::list,
};
use crate::{
    case::{Frame, Problem},
    vector::{Vector, short},
};

/// Through the absorbing zone, cells gain so many times their length.
const ABSORBED: f64 = 2.0;
/// Without a sea they keep it for so many wavelengths from the cores, in a calm and in a current. Then they gain the first
/// multiple of it in each wavelength, up to the second.
const KEPT: [f64; 2] = [0.7, 1.5];
const LEAVING: [f64; 2] = [1.5, 12.0];

impl Draft<'_> {
    pub fn fields(&mut self, problem: &Problem) {
        let (frame, layout, dim) = (self.frame, self.layout, self.frame.dim);
        let coordinate = |direction: Vector| {
            format!("({} * {})", direction[Frame::axis(direction)], ["x", "y", "z"][Frame::axis(direction)])
        };
        let (along, up) = (coordinate(frame.along), coordinate(frame.up));
        let from_the_cores = if self.rims.is_empty() { "1e22" } else { "F1" };
        let lengthening = match layout.absorb.filter(|_| problem.sea().is_some()) {
            Some([from, to]) => format!("1 + {ABSORBED} * Max({along} - ({from}), 0) / {}", short(to - from)),
            None if problem.sea().is_some() || (dim == 2 && problem.is_a_channel()) => "1".to_owned(),
            None => {
                let (kept, wavelength) = (KEPT[usize::from(problem.is_a_channel())], short(layout.wavelength));
                format!("Min(1 + {} * Max({from_the_cores} / {wavelength} - {kept}, 0), {})", LEAVING[0], LEAVING[1])
            }
        };
        say!(self, "\n// The sizes of the plan. Where the waves no longer matter, its cells are longer.");
        if !self.rims.is_empty() {
            let nearest = if dim == 2 { "PointsList" } else { "NumPointsPerCurve = 200; Field[1].CurvesList" };
            say!(self, "Field[1] = Distance; Field[1].{nearest} = {{{}}};", list(&self.rims));
        }
        say!(self, "Field[2] = MathEval;");
        say!(
            self,
            "Field[2].F = Sprintf(\"Min(%g + %g * {from_the_cores}, %g * ({lengthening}))\", rim_size, growth, size);"
        );
        let mut all = vec![2];
        if !self.insides.is_empty() {
            let level = frame.level;
            let (surfaces, volumes) =
                if dim == 2 { (&self.insides, &[][..]) } else { (&self.walls, &self.insides[..]) };
            // gmsh takes no empty list here.
            let lists =
                [("Surfaces", &surfaces[..]), ("Volumes", volumes)].into_iter().filter(|(_, parts)| !parts.is_empty());
            let within: String =
                lists.map(|(kind, parts)| format!(" Field[4].{kind}List = {{{}}};", list(parts))).collect();
            say!(self, "// Those in the cores, and under them.\nField[3] = MathEval;");
            say!(
                self,
                "Field[3].F = Sprintf(\"%g + %g * Max(Abs({up} - ({level})) - %g, 0)\", band_size, growth, band);"
            );
            say!(self, "Field[4] = Restrict; Field[4].InField = 3;{within}");
            all.push(4);
        }
        if !self.floors.is_empty() {
            let coarsest = short(1.5 * self.sizes.hulls.iter().copied().fold(self.cores.rim, f64::max));
            say!(self, "Field[5] = MathEval; Field[5].F = \"{coarsest}\";");
            say!(
                self,
                "Field[6] = Restrict; Field[6].InField = 5; Field[6].SurfacesList = {{{}}};",
                list(&self.floors)
            );
            all.push(6);
        }
        for (index, (_, points)) in self.hulls.iter().enumerate() {
            let (field, size) = (7 + 2 * index, short(self.sizes.hulls[index]));
            say!(self, "Field[{field}] = Distance; Field[{field}].PointsList = {{{}}};", list(points));
            say!(self, "Field[{0}] = MathEval; Field[{0}].F = Sprintf(\"{size} + %g * F{field}\", growth);", field + 1);
            all.push(field + 1);
        }
        say!(self, "Field[1000] = Min; Field[1000].FieldsList = {{{}}};\nBackground Field = 1000;", list(all));
    }
}

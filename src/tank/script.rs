//! The gmsh script of a tank.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt::Write,
};

use super::{
    cores::{Core, Cores, sides_of},
    entities::{Entities, list},
    layers::{MOST_LAYERS, layers},
    sizes::Sizes,
    structures::Solid,
};
use crate::{
    cad::{Carving, Face, Source},
    case::{Frame, Layout, Problem, TankRequest},
    error::{Error, Result},
    vector::{Vector, short},
};

/// Beyond these, rank 0 could hardly hold the mesh, and gmsh would take hours over the hulls.
const MOST_NODES: f64 = 5e7;
const MOST_FACETS: f64 = 1e6;
/// Through the absorbing zone, cells gain so many times their length.
const ABSORBED: f64 = 2.0;
/// Without a sea they keep it for so many wavelengths from the cores, in a calm and in a current. Then they gain the first
/// multiple of it in each wavelength, up to the second.
const KEPT: [f64; 2] = [0.7, 1.5];
const LEAVING: [f64; 2] = [1.5, 12.0];
/// Numbers from which the lids of the cores, and then the cores, are clear of those that gmsh gives to what it extrudes.
const LIDS: i64 = 100_000;
const CORES: i64 = 200_000;

/// Adds a line to the text.
macro_rules! say {
    ($script:expr, $($words:tt)*) => {{ let _ = writeln!($script.text, $($words)*); }};
}

struct Script<'a> {
    text: String,
    request: &'a TankRequest,
    frame: &'a Frame,
    layout: &'a Layout,
    sizes: Sizes,
    cores: Cores,
    /// What gmsh calls a boundary and a part of the domain: curves and surfaces in 2D.
    kinds: [&'static str; 2],
    /// The parts of the plan in open water and under the cores, the curves round the cores, and the cores themselves.
    open_water: Vec<i64>,
    floors: Vec<i64>,
    rims: Vec<i64>,
    insides: Vec<i64>,
    walls: Vec<i64>,
    /// By structure: its boundaries, and their points.
    hulls: Vec<(Vec<i64>, BTreeSet<i64>)>,
}

pub fn script(request: &TankRequest, problem: &Problem, solids: &[Solid], layout: &Layout) -> Result<String> {
    let (frame, sizes) = (&request.frame, Sizes::new(request, problem, layout));
    let cores = Cores::new(layout, request.half, &sizes, solids);
    let storeys = refuse_too_many(request, solids, &sizes, &cores)?;
    let kinds = if frame.dim == 2 { ["Curve", "Surface"] } else { ["Surface", "Volume"] };
    let (text, open_water, floors, rims, insides, walls) = Default::default();
    let hulls = vec![Default::default(); solids.len()];
    let mut script =
        Script { text, request, frame, layout, sizes, cores, kinds, open_water, floors, rims, insides, walls, hulls };

    let (plan, lids) = (script.plan(), script.lids());
    let mut insides = Entities::after(CORES);
    for index in 0..script.cores.cores.len() {
        let core = &script.cores.cores[index];
        let carving = script.cores.carve(core, &script.sizes, solids).ok_or_else(|| {
            let place = &request.structures[core.structures[0]].place;
            Error::input(format!(
                "{place}: it cannot be cut out of the tank: it fills it, or touches a wall or another part only along an edge; \
                 check its `scale` and the size of the tank, and let parts overlap or leave a gap"
            ))
        })?;
        script.core(index, &carving, &mut insides);
    }
    if let Some(index) = script.hulls.iter().position(|(faces, _)| faces.is_empty()) {
        let place = &request.structures[index].place;
        return Err(Error::input(format!(
            "{place}: it lies within another structure, where no fluid reaches it; move or remove it"
        )));
    }
    script.heading();
    script.text += &plan;
    script.raise(&storeys, lids);
    script.fields(problem);
    say!(
        script,
        "\n// The cores: the sides that they share with the layers, and each facet of the structures.\n{}Coherence;",
        insides.text
    );
    script.groups();
    Ok(script.text)
}

/// Returns the layers.
fn refuse_too_many(request: &TankRequest, solids: &[Solid], sizes: &Sizes, cores: &Cores) -> Result<[Vec<f64>; 3]> {
    let (dim, storeys) = (request.frame.dim, layers(cores.levels, sizes));
    let count = storeys.as_ref().map_or(MOST_LAYERS, |storeys| storeys.iter().map(Vec::len).sum()) as f64;
    let in_plan: f64 = cores.plan[..dim - 1].iter().map(|[low, high]| (high - low) / sizes.open_water).product();
    let facets = solids.iter().zip(&sizes.hulls).map(|(solid, size)| 2.0 * solid.area(dim) / size.powi(dim as i32 - 1));
    let facets: f64 = facets.sum();
    let waterlines = solids.iter().map(|solid| solid.facets.extent(request.frame.along) / cores.rim).sum::<f64>();
    let nodes = count * (in_plan + 10.0 * waterlines) + 2.0 * facets;
    storeys.filter(|_| nodes < MOST_NODES && facets < MOST_FACETS).ok_or_else(|| {
        Error::input(format!(
            "{}: its mesh would have at least {nodes:.0e} nodes, {count} layers and {facets:.0e} facets on the structures, and the \
             limits are {MOST_NODES:e}, {MOST_LAYERS} and {MOST_FACETS:e}; check the units and `scale` of the structures, or lower `refine`",
            request.place
        ))
    })
}

impl Script<'_> {
    fn heading(&mut self) {
        let Sizes { open_water, growth, in_the_band, band, .. } = self.sizes;
        let sizes = [open_water, self.cores.rim, in_the_band, band, growth].map(short);
        let [open_water, rim, in_the_band, band, growth] = sizes;
        say!(
            self,
            "// A wave tank, as Spindrift has laid it out. A plan on the bed is raised in layers that are thin at the surface.
// Each structure lies in a core, which is cut out of the layers and filled with cells that are as long as they are high.

DefineConstant[
  size = {open_water},  // of the plan's cells in open water
  rim_size = {rim},  // and at the cores
  band_size = {in_the_band},  // of the cells in the cores, near the surface
  band = {band},  // for so far above and below it
  growth = {growth}  // each cell is larger than the last by this share
];
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;

// The plan."
        );
    }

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

    fn plan(&mut self) -> String {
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
                self.floors.push(self.part(&mut plan, &[outline.clone()], bed));
            }
        }
        plan.text
    }

    /// The tops of the cores, if there are layers above them.
    fn lids(&self) -> (String, Vec<i64>) {
        let (mut lids, [.., high, top]) = (Entities::after(LIDS), self.cores.levels);
        let cores = self.cores.cores.iter().filter(|_| high < top);
        let numbers = cores.map(|core| self.part(&mut lids, &[core.outline.clone()], high)).collect();
        (lids.text, numbers)
    }

    fn raise(&mut self, storeys: &[Vec<f64>; 3], (lids_text, lids): (String, Vec<i64>)) {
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

    /// Adds the faces of a core, and a volume for each part of it that is open to the rest of the tank.
    fn core(&mut self, index: usize, Carving { points, faces }: &Carving, entities: &mut Entities) {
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

    fn fields(&mut self, problem: &Problem) {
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
            let within = if dim == 2 {
                format!("SurfacesList = {{{}}}", list(&self.insides))
            } else {
                format!("VolumesList = {{{}}}; Field[4].SurfacesList = {{{}}}", list(&self.insides), list(&self.walls))
            };
            say!(self, "// Those in the cores, and under them.\nField[3] = MathEval;");
            say!(
                self,
                "Field[3].F = Sprintf(\"%g + %g * Max(Abs({up} - ({level})) - %g, 0)\", band_size, growth, band);"
            );
            say!(self, "Field[4] = Restrict; Field[4].InField = 3; Field[4].{within};");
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

    fn groups(&mut self) {
        let (frame, [boundary, domain], [along, across]) = (self.frame, self.kinds, self.cores.plan);
        let [bed, .., top] = self.cores.levels;
        let corners = [[along[0], across[0], bed], [along[1], across[1], top]].map(|corner| frame.point(corner));
        let slack = 1e-3 * self.sizes.layer.min(self.cores.rim);
        say!(self, "");
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate().take(frame.dim) {
            let [low, high] = [f64::min, f64::max].map(|pick| [0, 1, 2].map(|i| pick(corners[0][i], corners[1][i])));
            for (end, at) in [("min", low[axis]), ("max", high[axis])] {
                let bounds = [(low, -slack), (high, slack)]
                    .map(|(corner, slack)| [0, 1, 2].map(|i| slack + if i == axis { at } else { corner[i] }));
                say!(
                    self,
                    "Physical {boundary}(\"{name}{end}\") = {boundary} In BoundingBox{{{}}};",
                    list(bounds.as_flattened())
                );
            }
        }
        for (structure, (faces, _)) in self.request.structures.iter().zip(&self.hulls) {
            say!(self, "Physical {boundary}(\"{}\") = {{{}}};", structure.name, list(faces));
            if frame.dim == 3 {
                say!(self, "Transfinite Surface{{{}}};", list(faces));
            }
        }
        say!(self, "Physical {domain}(\"the fluids\") = {domain}{{:}};");
    }
}

//! The gmsh script of a tank.

mod draft;
mod entities;
mod fields;
mod insides;
mod plan;

use self::{
    draft::{Draft, say},
    entities::{Entities, list},
};
use super::{
    cores::Cores,
    layers::{MOST_LAYERS, layers},
    sizes::Sizes,
    structures::Solid,
};
use crate::{
    case::{Layout, Problem, TankRequest},
    error::{Error, Result},
    vector::short,
};

/// Beyond these, rank 0 could hardly hold the mesh, and gmsh would take hours over the hulls.
const MOST_NODES: f64 = 5e7;
const MOST_FACETS: f64 = 1e6;
/// The numbers of the cores' entities are clear of all that come before.
const CORES: i64 = 200_000;

pub fn script(request: &TankRequest, problem: &Problem, solids: &[Solid], layout: &Layout) -> Result<String> {
    let (frame, sizes) = (&request.frame, Sizes::new(request, problem, layout));
    let cores = Cores::new(layout, request.half, &sizes, solids);
    let storeys = refuse_too_many(request, solids, &sizes, &cores)?;
    let kinds = if frame.dim == 2 { ["Curve", "Surface"] } else { ["Surface", "Volume"] };
    let (text, open_water, floors, rims, insides, walls) = Default::default();
    let hulls = vec![Default::default(); solids.len()];
    let mut script =
        Draft { text, request, frame, layout, sizes, cores, kinds, open_water, floors, rims, insides, walls, hulls };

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

impl Draft<'_> {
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

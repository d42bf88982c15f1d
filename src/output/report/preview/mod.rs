//! Light frames for the report's animation, whose size does not grow with the mesh.
//!
//! They are written during the run, so that a report reads no fields and also works where none were written.

mod packing;
mod raster;
mod surfaces;
mod weld;

use std::{
    fs,
    path::{Path, PathBuf},
};

use serde_json::{Value, json};

use crate::{
    case::{Flow, Problem},
    error::Result,
    output::{Observer, View, files},
    solver::Hanging,
    vector::rounded,
};
use raster::Raster;
use surfaces::Surfaces;

const FOLDER: &str = "preview";
/// The points along a mooring line.
const LINE_POINTS: usize = 25;

enum Picture {
    Plane(Raster),
    Space(Surfaces),
}

/// Writes a frame at each output time, and of the last state.
pub struct Preview {
    folder: PathBuf,
    /// What the page needs to know of the case.
    facts: Value,
    picture: Option<Picture>,
    written_step: Option<u64>,
}

impl Preview {
    pub fn new(results: &Path, problem: &Problem) -> Self {
        let fluids = match &problem.flow {
            Flow::TwoFluids(fluids) => fluids.iter().map(|fluid| fluid.name.as_str()).collect(),
            Flow::OneFluid(fluid) => vec![fluid.name.as_str()],
            Flow::Given(_) => vec!["phi = +1", "phi = -1"],
        };
        let facts = json!({"fluids": fluids, "gravity": problem.gravity});
        Self { folder: results.into(), facts, picture: None, written_step: None }
    }

    /// Collective; an error arises on rank 0 alone.
    fn write(&mut self, view: &View) -> Result<()> {
        let (mesh, solver, moves) = (view.mesh, view.solver, view.solver.problem().has_bodies());
        if moves && mesh.dim == 2 {
            self.picture = None;
        }
        let picture = self.picture.get_or_insert_with(|| match mesh.dim {
            2 => Picture::Plane(Raster::new(mesh)),
            _ => Picture::Space(Surfaces::new(mesh, solver.reference_coordinates())),
        });
        let (scene, mut frame) = match picture {
            Picture::Plane(raster) => (raster.scene.take(), raster.frame(solver)),
            Picture::Space(surfaces) => (surfaces.scene.take(), surfaces.frame(solver)),
        };
        self.written_step = Some(view.step());
        if !view.world().is_root() {
            return Ok(());
        }
        let folder = self.folder.join(FOLDER);
        if moves {
            let lines = (0..solver.problem().bodies.len()).flat_map(|body| solver.lines(body));
            let points =
                |line: Hanging| line.points(LINE_POINTS).map(|point| point.map(|x| rounded(x, 6))).collect::<Vec<_>>();
            frame["lines"] = json!(lines.map(points).collect::<Vec<_>>());
            frame["inside"] = scene.as_ref().map_or(Value::Null, |scene| scene["inside"].clone());
        }
        if let Some(scene) = scene {
            files::create_folder(&folder)?;
            let (lower, upper) = (mesh.whole.lower, mesh.whole.upper);
            let scene = json!({"case": self.facts, "lower": lower, "upper": upper, "shape": scene});
            files::write_atomically(&folder.join("scene_0.json"), scene.to_string().as_bytes())?;
        }
        frame["time"] = view.time().into();
        files::write_atomically(&folder.join(format!("step_{:08}.json", view.step())), frame.to_string().as_bytes())
    }
}

impl Observer for Preview {
    fn observe(&mut self, view: &View) -> Result<()> {
        if view.is_frame() { self.write(view) } else { Ok(()) }
    }

    fn mesh_changed(&mut self, _view: &View) -> Result<()> {
        self.picture = None;
        Ok(())
    }

    fn finish(&mut self, view: &View) -> Result<()> {
        if self.written_step == Some(view.step()) { Ok(()) } else { self.write(view) }
    }
}

fn list(results: &Path, prefix: &str) -> Vec<(u64, PathBuf)> {
    files::numbered(&results.join(FOLDER), prefix, &["json"])
}

/// Removes the frames that follow a step, or all of them.
pub fn remove_after(results: &Path, step: Option<u64>) -> Result<()> {
    let mut later = list(results, "step").into_iter().filter(|(number, _)| step.is_none_or(|step| *number > step));
    later.try_for_each(|(_, path)| files::remove(&path))
}

/// The scene and as many evenly spread frames as fit into `budget` bytes. Damaged files are left out.
pub fn read(results: &Path, budget: u64) -> Option<Value> {
    let parse = |path: &Path| serde_json::from_slice::<Value>(&fs::read(path).ok()?).ok();
    let scene = parse(&list(results, "scene").first()?.1)?;
    let paths = list(results, "step");
    let sizes: Vec<u64> = paths.iter().map(|(_, path)| path.metadata().map_or(0, |file| file.len())).collect();
    let frames: Vec<Value> = spread(&sizes, budget).into_iter().filter_map(|index| parse(&paths[index].1)).collect();
    (!frames.is_empty()).then(|| json!({"scene": scene, "frames": frames}))
}

/// Every so many frames and the last, as closely as the budget allows.
fn spread(sizes: &[u64], budget: u64) -> Vec<usize> {
    let Some(last) = sizes.len().checked_sub(1) else { return Vec::new() };
    (1..=sizes.len())
        .map(|stride| (0..last).step_by(stride).chain([last]).collect::<Vec<_>>())
        .find(|chosen| chosen.iter().map(|&index| sizes[index]).sum::<u64>() <= budget)
        .unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::spread;

    #[test]
    fn frames_are_thinned_evenly_to_the_budget() {
        assert_eq!(spread(&[10; 4], 40), [0, 1, 2, 3]);
        assert_eq!(spread(&[10; 8], 45), [0, 3, 6, 7]);
        assert!(spread(&[], 45).is_empty());
    }
}

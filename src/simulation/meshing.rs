//! Has gmsh make the mesh of a case, or takes the one that an earlier run of it has kept.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{
    case::{Case, Layout, TankRequest},
    error::{Error, Result},
    mesh::{self, MeshSource, Workshop},
    output::{
        files::{self, PendingFile, write_error},
        names::{MESH, MESH_RECIPE},
    },
    petsc::World,
    tank,
};

/// A mesh that gmsh has made. Only rank 0 has one.
pub struct Made {
    pub path: PathBuf,
    recipe: Recipe,
    /// Holds the file, unless it lies with earlier results.
    _workshop: Option<Workshop>,
}

/// What a mesh was made of.
#[derive(Serialize, Deserialize)]
struct Recipe {
    settings: Value,
    /// Of the files that the settings name.
    checksums: Vec<Option<u32>>,
    layout: Option<Layout>,
}

/// Collective. The case with all that the layout of its tank adds, and its mesh if gmsh makes that.
pub fn prepare(world: &World, case: &Case, earlier_results: Option<&Path>) -> Result<(Case, Option<Made>)> {
    let find = || {
        earlier_results
            .and_then(|folder| Made::kept_in(folder, case))
            .map_or_else(|| Made::new(case), |kept| Ok(Some(kept)))
    };
    let made = world.is_root().then(find).transpose();
    world.sleep_until_all_arrive();
    let made = world.agree(made)?.flatten();
    let layout = serde_json::to_vec(&made.as_ref().and_then(|made| made.recipe.layout.as_ref()))
        .expect("a layout is plain data");
    let layout: Option<Layout> = serde_json::from_slice(&world.broadcast(0, layout)).expect("rank 0 wrote it");
    Ok((case.laid_out(layout), made))
}

/// The layout of a case's tank, and its gmsh script.
pub fn draw(case: &Case, request: &TankRequest) -> Result<(Layout, String)> {
    let problem = case.checked(request.frame.dim)?;
    let solids = tank::load_structures(request, &problem)?;
    let layout = tank::lay_out(request, &problem, &solids)?;
    let script = tank::script(request, &problem, &solids, &layout)?;
    tank::warn_of_doubts(request, &problem, &solids, &layout);
    Ok((layout, script))
}

fn checksums(case: &Case) -> Vec<Option<u32>> {
    case.mesh_files().iter().map(|path| fs::read(path).ok().map(|bytes| crc32fast::hash(&bytes))).collect()
}

impl Made {
    /// None if the case's mesh needs no gmsh.
    pub fn new(case: &Case) -> Result<Option<Self>> {
        match (case.tank(), case.mesh_request().source) {
            (Some(request), _) => {
                draw(case, request).and_then(|(layout, script)| Self::of_a_tank(case, layout, &script)).map(Some)
            }
            (None, MeshSource::File { path, parameters }) => {
                let workshop = mesh::make(&path, &parameters)
                    .map_err(|cause| Error::input(format!("{}: {cause}", path.display())))?;
                Ok(workshop.map(|workshop| Self::in_workshop(workshop, case, None)))
            }
            _ => Ok(None),
        }
    }

    pub fn of_a_tank(case: &Case, layout: Layout, script: &str) -> Result<Self> {
        const CURE: &str = "Parts that are thinner or closer than a cell can cause this: raise `refine`, or give the structure a \
                            smaller `size`. `spindrift mesh` writes the script";
        let place = case.tank().map_or("", |request| &request.place);
        log::info!("Meshing the tank with gmsh");
        let make = || {
            let workshop = Workshop::new()?;
            let warning =
                workshop.make_mesh(&[workshop.write("tank.geo", script)?.as_os_str(), "-3".as_ref()], CURE)?;
            warning.inspect(|warning| log::debug!("{warning}"));
            Ok(workshop)
        };
        let workshop = make().map_err(|cause: String| Error::input(format!("{place}: {cause}")))?;
        Ok(Self::in_workshop(workshop, case, Some(layout)))
    }

    fn in_workshop(workshop: Workshop, case: &Case, layout: Option<Layout>) -> Self {
        let recipe =
            Recipe { settings: case.laid_out(layout.clone()).mesh_settings(), checksums: checksums(case), layout };
        Self { path: workshop.mesh(), recipe, _workshop: Some(workshop) }
    }

    /// None if the case now asks for another mesh. Its files need not be there any more.
    fn kept_in(folder: &Path, case: &Case) -> Option<Self> {
        let recipe: Recipe = serde_json::from_slice(&fs::read(folder.join(MESH_RECIPE)).ok()?).ok()?;
        let is_same = recipe.settings == case.laid_out(recipe.layout.clone()).mesh_settings()
            && checksums(case).iter().zip(&recipe.checksums).all(|(now, then)| now.is_none() || now == then);
        let path = Some(folder.join(MESH)).filter(|path| is_same && path.exists())?;
        log::info!("the mesh is that which the run has kept, {}", path.display());
        Some(Self { path, recipe, _workshop: None })
    }

    pub fn copy_to(&self, path: &Path) -> Result<()> {
        let copy = || {
            let mut file = PendingFile::create(path)?;
            io::copy(&mut File::open(&self.path)?, &mut file)?;
            file.commit_durably()
        };
        copy().map_err(|error| write_error(path, &error))
    }
}

/// Leaves the mesh of a run with its results, in place of that of an earlier one. The recipe marks a mesh as ours.
pub fn keep(made: Option<&Made>, case: &Case, folder: &Path) -> Result<()> {
    let (path, recipe) = (folder.join(MESH), folder.join(MESH_RECIPE));
    let is_there = |other: &PathBuf| path.exists() && other.canonicalize().ok() == path.canonicalize().ok();
    if made.map(|made| &made.path).into_iter().chain(&case.mesh_files()).any(is_there) {
        return Ok(());
    } else if path.exists() && !recipe.exists() {
        made.inspect(|_| {
            log::warn!("{}: no run wrote this file, so the mesh is not kept; move it, or use -o", path.display())
        });
        return Ok(());
    }
    files::remove(&path)?;
    let Some(made) = made else { return files::remove(&recipe) };
    files::write_atomically(&recipe, &serde_json::to_vec_pretty(&made.recipe).expect("a recipe is plain data"))?;
    made.copy_to(&path)
}

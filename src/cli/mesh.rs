//! `spindrift mesh`

use std::path::{Path, PathBuf};

use super::{arguments, exit::Exit, terminal::print};
use crate::{
    case::Case,
    error::{Error, Result},
    output::files::{create_folder, write_atomically},
    simulation::meshing::{Made, draw},
};

pub fn main(arguments: &arguments::Mesh) -> Result<Exit> {
    let case = Case::load(&arguments.path, &arguments.set)?;
    let (folder, name) = (arguments.output.clone().unwrap_or_default(), arguments.path.file_stem().unwrap_or_default());
    let named = |ending: &str| folder.join(format!("{}{ending}", name.to_string_lossy()));
    let [mesh, script, meshed] = [".msh", ".geo", "_meshed.yaml"].map(named);
    let written: &[&PathBuf] = if case.tank().is_some() { &[&mesh, &script, &meshed] } else { &[&mesh] };
    if let Some(path) = written.iter().find(|path| path.exists() && !arguments.overwrite) {
        return Err(Error::input(format!(
            "{}: this file exists; move it, choose a folder with -o, or add --overwrite",
            path.display()
        )));
    }
    let write = |path: &Path, text: &str| {
        write_atomically(path, text.as_bytes()).map(|()| print(format_args!("wrote {}", path.display())))
    };
    let made = match case.tank() {
        Some(request) => {
            let (layout, text) = draw(&case, request)?;
            create_folder(&folder)?;
            // These come first, so that a script at which gmsh fails can be looked at.
            write(&script, &text)?;
            write(&meshed, &case.laid_out(Some(layout.clone())).to_yaml_on(&script))?;
            Made::of_a_tank(&case, layout, &text)?
        }
        None => Made::new(&case)?.ok_or_else(|| {
            let cure = "this command is for a `mesh.tank`, a .geo script or a .unv file";
            Error::input(format!("{}: its mesh needs no gmsh; {cure}", arguments.path.display()))
        })?,
    };
    create_folder(&folder)?;
    made.copy_to(&mesh)?;
    print(format_args!("wrote {}", mesh.display()));
    Ok(Exit::Done)
}

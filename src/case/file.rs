//! A case file: read, checked as far as it can be without its mesh, and written back.

use std::path::{self, Path, PathBuf};

use super::{
    Layout, Problem, TankRequest, Transport,
    check::{self, Records},
    completion::complete,
    lenient::lenient,
    spec::{self, At, CaseFile, Either, Element, Positive, Theory},
    text::read_text,
    yaml,
};
use crate::{
    Error, Result,
    mesh::{MeshRequest, MeshSource},
};

/// A case: the mesh to use, the physics, and what to measure.
#[derive(Debug, Clone)]
pub struct Case {
    file: At<CaseFile>,
    folder: PathBuf,
    mesh: MeshRequest,
    motions: Records,
    tank: Option<TankRequest>,
    /// None until the tank has been laid out.
    layout: Option<Layout>,
}

/// The JSON Schema of the case file.
pub fn schema() -> serde_json::Value {
    lenient(plain_schema())
}

/// That of the usual spellings alone.
pub(super) fn plain_schema() -> serde_json::Value {
    schemars::generate::SchemaSettings::draft07().into_generator().into_root_schema_for::<CaseFile>().to_value()
}

impl Case {
    /// Reads and checks a case file. Each override has the form `time.end=2`, as after `--set`.
    pub fn load(path: impl AsRef<Path>, overrides: &[String]) -> Result<Self> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let text = read_text(path, yaml::MAX_BYTES).map_err(|cause| Error::input(format!("{name}: {cause}")))?;
        Self::read(&text, &name, path.parent().unwrap_or(Path::new("")), overrides)
    }

    /// Reads and checks the text of a case, whose paths are relative to `folder`.
    pub fn from_yaml(text: &str, folder: impl AsRef<Path>, overrides: &[String]) -> Result<Self> {
        Self::read(text, "case", folder.as_ref(), overrides)
    }

    fn read(text: &str, name: &str, folder: &Path, overrides: &[String]) -> Result<Self> {
        let mut tree = yaml::parse(text, name)?;
        for assignment in overrides {
            yaml::apply_override(&mut tree, assignment)?;
        }
        // Before anything else, since a newer format may have keys that this program would call mistyped.
        if let Some(version) = yaml::deserialize_key::<At<usize>>(&tree, "version")?
            && version.value != spec::VERSION
        {
            return Err(version.error(format!("this program reads only version {}; update it", spec::VERSION)));
        }
        let mut file = At { place: name.to_owned(), value: yaml::deserialize::<CaseFile>(&tree)? };
        check::read_records(&mut file.value, folder)?;
        let mesh = check::mesh_request(&file, folder)?;
        let motions = check::read_motions(&mut file.value, folder)?;
        let tank = file.mesh.tank.as_ref().map(|tank| check::tank_request(&file, tank, folder)).transpose()?;
        let case = Self { file, folder: folder.to_owned(), mesh, motions, tank, layout: None };
        case.check_without_mesh()?;
        Ok(case)
    }

    /// A large mesh takes minutes to load, so what is wrong in either dimension is reported before that.
    fn check_without_mesh(&self) -> Result<()> {
        if let MeshSource::Box { shape, .. } = self.mesh.source {
            return self.checked(shape.dim()).map(drop);
        } else if let Some(tank) = &self.tank {
            return self.checked(tank.frame.dim).map(drop);
        }
        let Err(flat) = self.checked(2) else { return Ok(()) };
        let Err(solid) = self.checked(3) else { return Ok(()) };
        let is_about_dimension = |error: &Error| error.to_string().contains(check::WRONG_DIMENSION);
        [flat, solid].into_iter().find(|error| !is_about_dimension(error)).map_or(Ok(()), Err)
    }

    pub(crate) fn checked(&self, dim: usize) -> Result<Problem> {
        check::problem(&self.completed(), &self.motions, dim)
    }

    /// With what a tank adds.
    fn completed(&self) -> At<CaseFile> {
        let mut file = self.file.clone();
        if let Some(request) = &self.tank {
            complete(&mut file.value, request, self.layout.as_ref());
        }
        file
    }

    pub(crate) fn tank(&self) -> Option<&TankRequest> {
        self.tank.as_ref()
    }

    pub(crate) fn layout(&self) -> Option<&Layout> {
        self.layout.as_ref()
    }

    pub(crate) fn laid_out(&self, layout: Option<Layout>) -> Self {
        Self { layout, ..self.clone() }
    }

    /// Those that the mesh is read or made from.
    pub(crate) fn mesh_files(&self) -> Vec<PathBuf> {
        self.file.value.clone().mesh_files_mut().map(|name| self.folder.join(&name.value)).collect()
    }

    /// The `mesh` section, less the paths of its files.
    pub(crate) fn mesh_settings(&self) -> serde_json::Value {
        let mut file = self.completed().value;
        file.mesh_files_mut().for_each(|name| name.value.clear());
        serde_json::to_value(file.mesh).expect("the sections have only text for keys")
    }

    pub(crate) fn mesh_request(&self) -> MeshRequest {
        self.mesh.clone()
    }

    /// The problem on a mesh of this dimension. Logs what is doubtful about it.
    pub(crate) fn problem(&self, dim: usize) -> Result<Problem> {
        let problem = self.checked(dim)?;
        if let Some((sea, section)) = problem.sea().zip(self.file.waves.as_ref()) {
            for warning in sea.warnings() {
                log::warn!("{}: {warning}", section.place);
            }
        }
        Ok(problem)
    }

    /// The same case with the values that its PETSc options have in a run, where something stronger may override them.
    pub(crate) fn with_options(&self, in_force: impl Fn(&str) -> Option<String>) -> Self {
        let mut case = self.clone();
        for (key, value) in &mut case.file.value.petsc.0 {
            value.value.0 = in_force(key.trim().trim_start_matches('-')).or(value.value.0.take());
        }
        case
    }

    /// The case with every default filled in as the run has it, and its paths absolute, so that it runs from any folder.
    pub(crate) fn to_yaml(&self, thickness: f64, transport: Transport) -> String {
        let mut file = self.completed().value;
        file.version = Some(unplaced(spec::VERSION));
        let scheme = file.scheme.take().map_or(Either::Short(spec::Preset::Default), |scheme| scheme.value);
        file.scheme = Some(unplaced(scheme.spelled_out(transport)));
        self.make_paths_absolute(&mut file);
        if let Some(grid) = &mut file.mesh.value.grid {
            let element = if grid.cells.len() == 2 { Element::Quad } else { Element::Hex };
            grid.value.element.get_or_insert(unplaced(element));
        }
        if let Ok(problem) = self.checked(2).or_else(|_| self.checked(3)) {
            fill_derived(&mut file, &problem.with_transport(transport), thickness);
        }
        emit(file)
    }

    /// The case with what its tank adds, on the script of that tank, which is to lie beside it.
    pub(crate) fn to_yaml_on(&self, script: &Path) -> String {
        let mut file = self.completed().value;
        self.make_paths_absolute(&mut file);
        file.mesh.value.tank = None;
        file.mesh.value.file = script.file_name().map(|name| unplaced(name.to_string_lossy().into_owned()));
        emit(file)
    }

    fn make_paths_absolute(&self, file: &mut CaseFile) {
        let make_absolute = |name: &mut At<String>| {
            let path = self.folder.join(&name.value);
            name.value = path.canonicalize().or_else(|_| path::absolute(&path)).unwrap_or(path).display().to_string();
        };
        file.mesh_files_mut().for_each(make_absolute);
        file.motion_records_mut().for_each(make_absolute);
        file.records_mut().for_each(|(recorded, _)| make_absolute(&mut recorded.record));
    }
}

fn emit(file: CaseFile) -> String {
    yaml::emit(&serde_json::to_value(file).expect("the sections have only text for keys"))
}

fn unplaced<T>(value: T) -> At<T> {
    At { place: String::new(), value }
}

/// Fills in the defaults that follow from other values.
fn fill_derived(file: &mut CaseFile, problem: &Problem, thickness: f64) {
    file.time.value.courant = Some(Positive(problem.courant()));
    file.output.value.every = Some(Positive(problem.output.every));
    if problem.has_eddies {
        file.turbulence = Some(unplaced(spec::Turbulence::EddyViscosity));
    }
    if thickness > 0.0 && thickness.is_finite() && problem.has_interface() {
        file.interface = Some(spec::Interface { thickness: Some(Positive(thickness)) });
    }
    if let Some((At { value: section, .. }, waves)) = file.waves.as_mut().zip(problem.waves.as_ref()) {
        let dim = file.gravity.as_ref().map_or(3, |gravity| gravity.len());
        section.direction.get_or_insert(unplaced(waves.direction[..dim].to_vec()));
        section.ramp = Some(waves.ramp.into());
        if section.theory == Theory::Jonswap {
            section.gamma.get_or_insert(unplaced(Positive(spec::DEFAULT_GAMMA)));
            section.seed.get_or_insert(unplaced(spec::DEFAULT_SEED));
        }
    }
}

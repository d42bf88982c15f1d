//! The `.pvd` file that lists the frames of a series, which lie in a folder of the same name.

use std::{
    fs,
    path::{Path, PathBuf},
};

use super::xml;
use crate::{
    error::Result,
    output::{files, parallel::on_root},
    petsc::World,
};

/// The same on every rank; rank 0 writes the list.
pub struct Series {
    folder: PathBuf,
    name: &'static str,
    extension: &'static str,
    times: Vec<f64>,
    is_root: bool,
}

impl Series {
    /// Collective. Starts a series, or on a restart keeps its frames up to that time.
    pub fn open(
        world: &World,
        folder: &Path,
        [name, extension]: [&'static str; 2],
        restart_time: Option<f64>,
    ) -> Result<Self> {
        let mut series =
            Self { folder: folder.to_owned(), name, extension, times: Vec::new(), is_root: world.is_root() };
        on_root(world, || {
            if let (Some(time), Ok(list)) = (restart_time, fs::read_to_string(series.list_path())) {
                series.times = listed_times(&list).take_while(|&frame| frame <= time).collect();
                series.write_list()?;
            }
            remove_frames(folder, name, series.times.len())?;
            files::create_folder(&folder.join(name))
        })?;
        let times = world.broadcast(0, bytemuck::cast_slice(&series.times).to_vec());
        series.times = times.chunks_exact(size_of::<f64>()).map(bytemuck::pod_read_unaligned).collect();
        Ok(series)
    }

    /// Whether to write a frame now. A series that begins at a restart begins with that state.
    pub fn wants(&self, time: f64, is_due: bool) -> bool {
        self.times.last().is_none_or(|&last| is_due && last < time)
    }

    /// The name of a file of the next frame.
    pub fn next_name(&self, ending: &str) -> String {
        format!("{}_{:06}{ending}", self.name, self.times.len())
    }

    pub fn next_path(&self, ending: &str) -> PathBuf {
        self.folder.join(self.name).join(self.next_name(ending))
    }

    /// Lists the next frame, once its files are whole.
    pub fn push(&mut self, time: f64) -> Result<()> {
        self.times.push(time);
        if self.is_root { self.write_list() } else { Ok(()) }
    }

    fn list_path(&self) -> PathBuf {
        self.folder.join(format!("{}.pvd", self.name))
    }

    fn write_list(&self) -> Result<()> {
        let Self { name, extension, .. } = self;
        let mut text = xml::opening("Collection") + "<Collection>\n";
        for (frame, time) in self.times.iter().enumerate() {
            text += &format!("<DataSet timestep=\"{time:?}\" file=\"{name}/{name}_{frame:06}.{extension}\"/>\n");
        }
        text += "</Collection>\n</VTKFile>\n";
        files::write_atomically(&self.list_path(), text.as_bytes())
    }
}

fn listed_times(list: &str) -> impl Iterator<Item = f64> {
    list.split("timestep=\"").skip(1).map_while(|rest| rest.split('"').next()?.parse().ok())
}

/// Removes the files of a series from frame `first` on.
pub fn remove_frames(folder: &Path, name: &str, first: usize) -> Result<()> {
    let frames = files::numbered(&folder.join(name), name, &["vtu", "pvtu", "vtp"]);
    frames.iter().filter(|(frame, _)| *frame >= first as u64).try_for_each(|(_, path)| files::remove(path))
}

//! Writing files so that a reader, or a run that was killed, never meets half of one.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};

use crate::error::{Error, Result};

/// Ends the name of a file that is still being written.
pub const PARTIAL: &str = ".partial";

pub fn write_error(path: &Path, error: &io::Error) -> Error {
    use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
    let cure = match error.kind() {
        StorageFull | QuotaExceeded | FileTooLarge => {
            "make room on the disk or raise the limit, then go on with --restart; earlier checkpoints are whole"
        }
        _ => "check the folder and its permissions, or choose another with -o",
    };
    Error::other(format!("{}: cannot write: {error}; {cure}", path.display()))
}

/// A file that takes its name only when it is complete, and is removed if it never is.
pub struct PendingFile {
    file: File,
    partial: PathBuf,
    path: PathBuf,
}

impl PendingFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        let mut partial = path.as_os_str().to_owned();
        partial.push(PARTIAL);
        Ok(Self { file: File::create(&partial)?, partial: partial.into(), path: path.to_owned() })
    }

    pub fn commit(self) -> io::Result<()> {
        fs::rename(&self.partial, &self.path)
    }

    /// Commits the file so that it also survives a loss of power.
    pub fn commit_durably(self) -> io::Result<()> {
        self.file.sync_all()?;
        let folder = self.path.parent().map(File::open);
        self.commit()?;
        if let Some(Ok(folder)) = folder {
            // Some network file systems cannot sync a folder; the rename is atomic all the same.
            let _ = folder.sync_all();
        }
        Ok(())
    }
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for PendingFile {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.partial);
    }
}

pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || {
        let mut file = PendingFile::create(path)?;
        file.write_all(bytes)?;
        file.commit()
    };
    write().map_err(|error| write_error(path, &error))
}

pub fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|error| write_error(path, &error))
}

/// Removes a file if it is there.
pub fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(write_error(path, &error)),
        _ => Ok(()),
    }
}

/// The files of a folder that are named `<prefix>_<number>...`, by rising number. Users' own files are not among them.
pub fn numbered(folder: &Path, prefix: &str, extensions: &[&str]) -> Vec<(u64, PathBuf)> {
    let number = |name: &str| {
        let (stem, extension) = name.strip_suffix(PARTIAL).unwrap_or(name).rsplit_once('.')?;
        let digits = stem.strip_prefix(prefix)?.strip_prefix('_')?;
        let ours = extensions.contains(&extension) && digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'_');
        digits.split('_').next().filter(|_| ours)?.parse().ok()
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files: Vec<_> =
        entries.filter_map(|entry| Some((number(entry.file_name().to_str()?)?, entry.path()))).collect();
    files.sort();
    files
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unfinished_file_leaves_the_old_one_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.txt");
        write_atomically(&path, b"old").unwrap();
        PendingFile::create(&path).unwrap().write_all(b"new").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn only_our_own_names_are_listed() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["f_10.vtu", "f_2_0001.vtu", "f_3.vtu.partial", "f_4.png", "f_5_mine.vtu", "f_.vtu", "g_6.vtu"] {
            fs::write(folder.path().join(name), "").unwrap();
        }
        let numbers: Vec<u64> = numbered(folder.path(), "f", &["vtu"]).iter().map(|file| file.0).collect();
        assert_eq!(numbers, [2, 3, 10]);
    }
}

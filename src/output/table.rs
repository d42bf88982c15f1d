//! CSV files of numbers whose first column is time: appending to them, continuing them and reading them back.

use std::{
    fmt::Write as _,
    fs::{self, File},
    io::Write as _,
    path::{Path, PathBuf},
};

use super::files::write_error;
use crate::error::{Error, Result};

/// Holds rows back until `flush`, so that the file always ends with a whole row.
pub struct TableWriter {
    file: File,
    path: PathBuf,
    pending: String,
}

impl TableWriter {
    /// Keeps the first `length` bytes of the file; an empty one gets the header.
    pub fn open(path: &Path, columns: &[String], length: u64) -> Result<Self> {
        let open = || {
            let mut file = File::options().create(true).append(true).open(path)?;
            file.set_len(length)?;
            if length == 0 {
                file.write_all(&header(columns))?;
            }
            Ok(file)
        };
        let file = open().map_err(|error| write_error(path, &error))?;
        Ok(Self { file, path: path.to_owned(), pending: String::new() })
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = f64>) {
        for value in row {
            // Both forms are the shortest that read back exactly; counts get no decimal point.
            let _ = if value.fract() == 0.0 && value.abs() < 1e15 {
                write!(self.pending, "{value},")
            } else {
                write!(self.pending, "{value:?},")
            };
        }
        self.pending.pop();
        self.pending.push('\n');
    }

    pub fn flush(&mut self) -> Result<()> {
        let written = self.file.write_all(self.pending.as_bytes());
        self.pending.clear();
        written.map_err(|error| write_error(&self.path, &error))
    }

    /// Returns when the rows are on the disk.
    pub fn sync(&mut self) -> Result<()> {
        self.flush()?;
        self.file.sync_data().map_err(|error| write_error(&self.path, &error))
    }
}

fn header(columns: &[String]) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(columns).expect("writing to memory cannot fail");
    writer.into_inner().expect("writing to memory cannot fail")
}

/// A table as it was written, up to its last whole row.
#[derive(Debug, Default)]
pub struct Table {
    pub names: Vec<String>,
    pub columns: Vec<Vec<f64>>,
    /// For each row, the length of the file up to its end.
    row_ends: Vec<u64>,
}

impl Table {
    pub fn read(path: &Path) -> Result<Self> {
        let bytes =
            fs::read(path).map_err(|error| Error::input(format!("{}: cannot read: {error}", path.display())))?;
        Ok(Self::parse(&bytes))
    }

    fn parse(bytes: &[u8]) -> Self {
        let whole = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1);
        let mut reader = csv::Reader::from_reader(&bytes[..whole]);
        let names: Vec<String> = reader.headers().into_iter().flatten().map(String::from).collect();
        let mut table = Self { columns: vec![Vec::new(); names.len()], names, row_ends: Vec::new() };
        let mut record = csv::StringRecord::new();
        while let Ok(true) = reader.read_record(&mut record) {
            let Ok(row) = record.iter().map(str::parse).collect::<std::result::Result<Vec<f64>, _>>() else { break };
            table.columns.iter_mut().zip(row).for_each(|(column, value)| column.push(value));
            // The reader stops between the two bytes of a CRLF, which an editor may have left.
            let end = reader.position().byte();
            table.row_ends.push(end + u64::from(bytes[end as usize - 1] == b'\r'));
        }
        table
    }

    pub fn times(&self) -> &[f64] {
        self.columns.first().map_or(&[], Vec::as_slice)
    }

    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.names.iter().position(|known| known == name).map(|index| &self.columns[index][..])
    }

    /// The length of the file up to the end of its last row that is not later than `time`.
    pub fn length_until(&self, time: f64) -> u64 {
        let rows = self.times().iter().take_while(|&&row| row <= time).count();
        rows.checked_sub(1).map_or(0, |last| self.row_ends[last])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_awkward_names_read_back_exactly() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("table.csv");
        let names = ["time", "höhe, \"links\""].map(String::from);
        let values = [0.1 + 0.2, -1e-300, 5e-324, 1e15, 1.7e308, 3.0, -0.0, f64::INFINITY];
        let mut writer = TableWriter::open(&path, &names, 0).unwrap();
        values.iter().enumerate().for_each(|(row, &value)| writer.push([row as f64, value]));
        writer.flush().unwrap();
        let table = Table::read(&path).unwrap();
        assert_eq!(table.names, names);
        assert_eq!(table.columns[1].iter().map(|value| value.to_bits()).collect::<Vec<_>>(), values.map(f64::to_bits));
    }

    #[test]
    fn a_row_that_was_cut_off_is_left_out() {
        let table = Table::parse(b"time,a\n0,1\n0.5,2\n1,3.1");
        assert_eq!(table.times(), [0.0, 0.5]);
        assert_eq!([-1.0, 0.0, 0.5, 9.0].map(|time| table.length_until(time)), [0, 11, 17, 17]);
        assert_eq!(Table::parse(b"time,a\r\n0,1\r\n1,2\r\n").length_until(0.0), 13);
        assert!(Table::parse(b"tim").times().is_empty());
    }
}

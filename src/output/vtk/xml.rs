//! VTK's XML format with raw appended arrays.

use std::{
    fs::File,
    io::{BufWriter, Write},
    path::Path,
};

use bytemuck::Pod;

use crate::{error::Result, output::files::write_error};

const BYTE_ORDER: &str = if cfg!(target_endian = "little") { "LittleEndian" } else { "BigEndian" };

/// A type of number and VTK's name for it.
pub trait Number: Pod {
    const NAME: &str;
    /// Further attributes of its arrays.
    const ROLE: &str = "";
}

impl Number for f64 {
    const NAME: &str = "Float64";
}

impl Number for f32 {
    const NAME: &str = "Float32";
}

impl Number for i32 {
    const NAME: &str = "Int32";
}

impl Number for i64 {
    const NAME: &str = "Int64";
    const ROLE: &str = " IdType=\"1\"";
}

impl Number for u8 {
    const NAME: &str = "UInt8";
}

pub fn opening(kind: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n\
         <VTKFile type=\"{kind}\" version=\"1.0\" byte_order=\"{BYTE_ORDER}\" header_type=\"UInt64\">\n"
    )
}

/// A file of one piece, which borrows its arrays.
pub struct Document<'a> {
    kind: &'static str,
    text: String,
    arrays: Vec<&'a [u8]>,
}

impl<'a> Document<'a> {
    /// `counts` are the attributes of the piece.
    pub fn new(kind: &'static str, counts: &str) -> Self {
        Self { kind, text: format!("{}<{kind}>\n<Piece {counts}>\n", opening(kind)), arrays: Vec::new() }
    }

    /// Attributes may follow the name in `tag`.
    pub fn section(&mut self, tag: &str, fill: impl FnOnce(&mut Self)) {
        self.text += &format!("<{tag}>\n");
        fill(self);
        self.text += &format!("</{}>\n", tag.split(' ').next().unwrap_or(tag));
    }

    pub fn array<T: Number>(&mut self, name: &str, components: usize, values: &'a [T]) {
        let offset: usize = self.arrays.iter().map(|bytes| size_of::<u64>() + bytes.len()).sum();
        self.text += &format!(
            "<DataArray type=\"{}\"{} Name=\"{name}\" NumberOfComponents=\"{components}\" format=\"appended\" \
             offset=\"{offset}\"/>\n",
            T::NAME,
            T::ROLE
        );
        self.arrays.push(bytemuck::cast_slice(values));
    }

    pub fn write(self, path: &Path) -> Result<()> {
        let write = || {
            let mut file = BufWriter::new(File::create(path)?);
            write!(file, "{}</Piece>\n</{}>\n<AppendedData encoding=\"raw\">\n_", self.text, self.kind)?;
            for bytes in &self.arrays {
                file.write_all(&(bytes.len() as u64).to_ne_bytes())?;
                file.write_all(bytes)?;
            }
            file.write_all(b"\n</AppendedData>\n</VTKFile>\n")?;
            file.flush()
        };
        write().map_err(|error| write_error(path, &error))
    }
}

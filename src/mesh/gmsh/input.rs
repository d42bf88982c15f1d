//! The lines and numbers of a `.msh` file, text or binary, with their place for messages.

use std::io::BufRead;

/// The error says where in the file, what and how to cure it; the caller adds the file's name.
pub type Result<T> = std::result::Result<T, String>;

pub fn cannot_read(error: std::io::Error) -> String {
    format!("cannot read the mesh: {error}. Check `mesh.file`, which is relative to the case file")
}

pub const NOT_A_MESH: &str = "it is not a gmsh mesh, which starts with $MeshFormat, nor a Fluent mesh: \
                              give one of those, a .geo script or a .unv file";

const CURE: &str = "copy or export the mesh again";

/// Of a longer line or word only so many bytes are kept.
const LONGEST: usize = 1024;

pub struct Input<R> {
    reader: R,
    size: u64,
    offset: u64,
    /// Line ends passed so far, and the line on which the last word or line began.
    line_ends: u64,
    line: u64,
    section: String,
    text: Vec<u8>,
    binary: Option<Binary>,
}

#[derive(Clone, Copy)]
struct Binary {
    big_endian: bool,
    /// Bytes in a count or a tag.
    width: usize,
}

impl<R: BufRead> Input<R> {
    pub fn new(reader: R, size: u64) -> Self {
        Self { reader, size, offset: 0, line_ends: 0, line: 1, section: String::new(), text: Vec::new(), binary: None }
    }

    pub fn is_binary(&self) -> bool {
        self.binary.is_some()
    }

    /// Reads the 1 that tells the byte order.
    pub fn start_binary(&mut self, width: usize) -> Result<()> {
        let big_endian = match self.bytes()? {
            [1, 0, 0, 0] => false,
            [0, 0, 0, 1] => true,
            _ => return Err(self.damaged("the byte order mark of a binary file is wrong")),
        };
        self.binary = Some(Binary { big_endian, width });
        Ok(())
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> String {
        let place = if self.is_binary() { format!("byte {}", self.offset) } else { format!("line {}", self.line) };
        format!("{place}, in ${}: {cause}", self.section)
    }

    pub fn damaged(&self, cause: impl std::fmt::Display) -> String {
        self.fault(format!("{cause}. The file is damaged: {CURE}"))
    }

    pub fn unexpected(&mut self, wanted: &str, found: &str) -> String {
        if self.offset >= self.size {
            return self.cut_off();
        }
        self.damaged(format!("expected {wanted} but found {}", quote(found)))
    }

    fn cut_off(&self) -> String {
        self.fault(format!("the file is cut off before $End{}: {CURE}", self.section))
    }

    /// Passes over bytes until `stop` holds for one, and keeps them in `text`. Returns whether one came.
    fn scan(&mut self, stop: impl Fn(u8) -> bool) -> Result<bool> {
        self.text.clear();
        loop {
            let buffer = self.reader.fill_buf().map_err(cannot_read)?;
            let found = buffer.iter().position(|&byte| stop(byte));
            let passed = &buffer[..found.unwrap_or(buffer.len())];
            self.text.extend_from_slice(&passed[..passed.len().min(LONGEST - self.text.len())]);
            let count = passed.len();
            self.advance(count);
            if found.is_some() || count == 0 {
                return Ok(found.is_some());
            }
        }
    }

    fn advance(&mut self, count: usize) {
        self.reader.consume(count);
        self.offset += count as u64;
    }

    /// Returns whether anything follows.
    fn skip_space(&mut self) -> Result<bool> {
        while let Some(&byte) = self.reader.fill_buf().map_err(cannot_read)?.first() {
            if !byte.is_ascii_whitespace() {
                self.line = self.line_ends + 1;
                return Ok(true);
            }
            self.line_ends += u64::from(byte == b'\n');
            self.advance(1);
        }
        Ok(false)
    }

    /// The next line that is not blank, trimmed.
    pub fn line(&mut self) -> Result<String> {
        if !self.skip_space()? {
            return Err(self.cut_off());
        }
        if self.scan(|byte| byte == b'\n')? {
            self.advance(1);
            self.line_ends += 1;
        }
        // gmsh copies names byte for byte, so a script saved in Latin-1 gives names in Latin-1.
        let text = self.text.trim_ascii();
        Ok(str::from_utf8(text).map_or_else(|_| text.iter().copied().map(char::from).collect(), str::to_owned))
    }

    /// The name of the next section. Text between sections is passed over, as gmsh does.
    pub fn next_section(&mut self) -> Result<Option<String>> {
        while self.skip_space()? {
            let line = self.line()?;
            if let Some(name) = line.trim_start_matches('\u{feff}').strip_prefix('$') {
                self.section = name.chars().filter(|letter| !letter.is_control()).take(40).collect();
                return Ok(Some(self.section.clone()));
            } else if line.starts_with("ÿþ") || line.starts_with("þÿ") {
                return Err("it is saved as UTF-16, which gmsh neither writes nor reads: save it as UTF-8".into());
            } else if self.section.is_empty() && self.offset > 1 << 16 {
                return Err(NOT_A_MESH.into());
            }
        }
        Ok(None)
    }

    pub fn end_section(&mut self) -> Result<()> {
        let (line, end) = (self.line()?, format!("$End{}", self.section));
        if line == end { Ok(()) } else { Err(self.unexpected(&end, &line)) }
    }

    pub fn skip_section(&mut self) -> Result<()> {
        let end = format!("$End{}", self.section);
        while !self.line()?.contains(&end) {}
        Ok(())
    }

    fn word<T>(&mut self, wanted: &str, parse: impl Fn(&[u8]) -> Option<T>) -> Result<T> {
        if !self.skip_space()? || !self.scan(|byte| byte.is_ascii_whitespace())? {
            return Err(self.cut_off());
        }
        parse(&self.text).ok_or_else(|| self.unexpected(wanted, &String::from_utf8_lossy(&self.text.clone())))
    }

    /// The next bytes, lowest first.
    fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.reader.read_exact(&mut bytes).map_err(|_| self.cut_off())?;
        self.offset += N as u64;
        if self.binary.is_some_and(|binary| binary.big_endian) {
            bytes.reverse();
        }
        Ok(bytes)
    }

    pub fn integer(&mut self) -> Result<i64> {
        match self.binary {
            Some(_) => Ok(i32::from_le_bytes(self.bytes()?).into()),
            None => self.word("a whole number", |text| str::from_utf8(text).ok()?.parse().ok()),
        }
    }

    /// The number of a node or an element, or a count.
    pub fn tag(&mut self) -> Result<u64> {
        let digit = |value: u64, byte: &u8| value.checked_mul(10)?.checked_add(char::from(*byte).to_digit(10)?.into());
        match self.binary {
            Some(Binary { width: 4, .. }) => Ok(u32::from_le_bytes(self.bytes()?).into()),
            Some(_) => Ok(u64::from_le_bytes(self.bytes()?)),
            None => self.word("a whole number, zero or more", |text| text.iter().try_fold(0, digit)),
        }
    }

    pub fn real(&mut self) -> Result<f64> {
        match self.binary {
            Some(_) => Ok(f64::from_le_bytes(self.bytes()?)),
            None => self.word("a number", |text| str::from_utf8(text).ok()?.parse().ok()),
        }
    }

    pub fn skip_reals(&mut self, count: usize) -> Result<()> {
        (0..count).try_for_each(|_| self.real().map(drop))
    }

    /// How many `things` follow. Nothing is allocated on the strength of it.
    pub fn count(&mut self, things: &str) -> Result<u64> {
        let count = self.tag()?;
        self.bounded(count, things)
    }

    /// A count that is a line of text even in a binary file.
    pub fn count_line(&mut self, things: &str) -> Result<u64> {
        let line = self.line()?;
        let count = line.parse().map_err(|_| self.unexpected(&format!("the number of {things}"), &line))?;
        self.bounded(count, things)
    }

    /// Each thing takes at least two bytes.
    fn bounded(&self, count: u64, things: &str) -> Result<u64> {
        let left = self.size.saturating_sub(self.offset);
        if count > left / 2 {
            return Err(self.fault(format!(
                "{count} {things} are announced but only {left} bytes follow, so the file is cut off or damaged: {CURE}"
            )));
        }
        Ok(count)
    }
}

/// Text from the file, made short and printable.
pub fn quote(text: &str) -> String {
    format!(
        "`{}`",
        text.chars().take(40).map(|letter| if letter.is_control() { '?' } else { letter }).collect::<String>()
    )
}

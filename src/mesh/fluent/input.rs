//! The brackets and numbers of a Fluent file, with their place for messages.

use crate::mesh::gmsh::quote;

pub type Result<T> = std::result::Result<T, String>;

pub const CURE: &str = "copy or export the mesh again";
const END_OF_BINARY: &[u8] = b"End of Binary Section";

#[derive(Clone)]
pub struct Input<'a> {
    bytes: &'a [u8],
    at: usize,
    /// The index of the section. Its thousands say how numbers are stored: 0 as text, 2 in single and 3 in double precision.
    pub index: u32,
    /// After binary data, lines mean nothing.
    has_binary: bool,
}

impl<'a> Input<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes: bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes), at: 0, index: 0, has_binary: false }
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> String {
        let line = || 1 + self.bytes[..self.at].iter().filter(|&&byte| byte == b'\n').count();
        let place = if self.has_binary { format!("byte {}", self.at) } else { format!("line {}", line()) };
        format!("{place}, in section {}: {cause}", self.index)
    }

    pub fn damaged(&self, cause: impl std::fmt::Display) -> String {
        self.fault(format!("{cause}. The file is damaged: {CURE}"))
    }

    fn cut_off(&self) -> String {
        self.fault(format!("the file is cut off: {CURE}"))
    }

    fn is_binary(&self) -> bool {
        (2000..4000).contains(&self.index)
    }

    /// The next byte that is not a space.
    pub fn peek(&mut self) -> Option<u8> {
        self.at += self.bytes[self.at..].iter().take_while(|byte| byte.is_ascii_whitespace()).count();
        self.bytes.get(self.at).copied()
    }

    /// Takes this bracket if it is next.
    pub fn takes(&mut self, bracket: u8) -> bool {
        let is_next = self.peek() == Some(bracket);
        self.at += usize::from(is_next);
        is_next
    }

    pub fn expect(&mut self, bracket: u8) -> Result<()> {
        if self.takes(bracket) { Ok(()) } else { self.word(&format!("`{}`", char::from(bracket)), |_| None) }
    }

    pub fn word<T>(&mut self, wanted: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T> {
        self.peek();
        let rest = &self.bytes[self.at..];
        let length = rest.iter().position(|byte| byte.is_ascii_whitespace() || b"()".contains(byte));
        let word = String::from_utf8_lossy(&rest[..length.ok_or_else(|| self.cut_off())?]);
        let found = || if word.is_empty() { String::from_utf8_lossy(&rest[..1]) } else { word.clone() };
        let value = parse(&word).filter(|_| !word.is_empty());
        let value = value.ok_or_else(|| self.damaged(format!("expected {wanted} but found {}", quote(&found()))))?;
        self.at += length.unwrap_or(0);
        Ok(value)
    }

    /// Opens the next section, if there is one.
    pub fn next_section(&mut self) -> Result<bool> {
        // Some programs close a section once too often.
        while self.takes(b')') {}
        if self.peek().is_none() {
            return Ok(false);
        }
        self.expect(b'(')?;
        self.index = self.word("the number of a section", |word| word.split('"').next()?.parse().ok())?;
        self.has_binary |= self.is_binary();
        Ok(true)
    }

    fn hexadecimal(&mut self) -> Result<u32> {
        self.word("a hexadecimal number of up to 32 bits", |word| u32::from_str_radix(word, 16).ok())
    }

    /// The zone, its first and last index, and two numbers that depend on the section; zero where they are left out.
    pub fn header(&mut self) -> Result<[u32; 5]> {
        self.expect(b'(')?;
        let (mut header, mut count) = ([0; 5], 0);
        while !self.takes(b')') {
            let number = self.hexadecimal()?;
            header.get_mut(count).into_iter().for_each(|slot| *slot = number);
            count += 1;
        }
        Ok(header)
    }

    /// Reads the records of a section and the bracket that ends them. Some programs put a line end before binary data.
    pub fn body<T>(&mut self, count: usize, record: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect(b'(')?;
        let attempt = |skip: usize| {
            let mut input = Self { at: self.at + skip, ..self.clone() };
            let records = (0..count).map(|_| record(&mut input)).collect::<Result<Vec<T>>>()?;
            input.expect(b')').map(|()| (input, records))
        };
        let may_skip = self.is_binary() && self.bytes.get(self.at) == Some(&b'\n');
        let (input, records) = attempt(0).or_else(|fault| if may_skip { attempt(1) } else { Err(fault) })?;
        *self = input;
        Ok(records)
    }

    fn binary<const N: usize>(&mut self) -> Result<[u8; N]> {
        let bytes = *self.bytes[self.at..].first_chunk().ok_or_else(|| self.cut_off())?;
        self.at += N;
        Ok(bytes)
    }

    pub fn integer(&mut self) -> Result<u32> {
        if self.is_binary() { self.binary().map(u32::from_le_bytes) } else { self.hexadecimal() }
    }

    pub fn real(&mut self) -> Result<f64> {
        match self.index / 1000 {
            2 => self.binary().map(|bytes| f32::from_le_bytes(bytes).into()),
            3 => self.binary().map(f64::from_le_bytes),
            _ => self.word("a number", |word| word.parse().ok()),
        }
    }

    /// Goes on to the end of the section, from within so many of its brackets.
    pub fn close(&mut self, mut depth: usize) -> Result<()> {
        if self.is_binary() && self.peek() != Some(b')') {
            let end = self.bytes[self.at..].windows(END_OF_BINARY.len()).position(|words| words == END_OF_BINARY);
            (self.at, depth) = (self.at + end.ok_or_else(|| self.cut_off())?, 1);
        }
        let (mut is_quoted, mut is_escaped) = (false, false);
        while depth > 0 {
            let byte = *self.bytes.get(self.at).ok_or_else(|| self.cut_off())?;
            match byte {
                // A path in a comment may end with a backslash, and a comment holds no quote.
                _ if is_escaped && self.index > 1 => {}
                b'"' => is_quoted = !is_quoted,
                b'(' if !is_quoted => depth += 1,
                b')' if !is_quoted => depth -= 1,
                _ => {}
            }
            (is_escaped, self.at) = (byte == b'\\' && !is_escaped, self.at + 1);
        }
        Ok(())
    }
}

//! The bytes of a checkpoint, as `docs/results.md` describes them. All numbers are little-endian.

use std::io::{self, Read, Write};

use crc32fast::Hasher;
use serde::{Deserialize, Serialize};

const MAGIC: &[u8; 8] = b"SPINDRFT";
/// Format 1 has the same layout. Its readers know only global transport, and must not take a later state for theirs.
const VERSION: u32 = 2;
const PREAMBLE_BYTES: usize = 16;
const CHECKSUM_BYTES: usize = 4;
const MAX_HEADER_BYTES: usize = 1 << 21;
/// The most values that a node may have.
const MAX_WIDTH: usize = 256;

/// Names what follows. Readers pass over keys, scalars and fields that they do not know.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Header {
    pub program: String,
    /// The fingerprint of the mesh, in hexadecimal.
    pub mesh: String,
    pub nodes: u64,
    pub step: u64,
    pub scalars: Vec<String>,
    pub fields: Vec<Field>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Field {
    pub name: String,
    pub components: u8,
}

impl Field {
    pub fn is(&self, name: &str, components: usize) -> bool {
        self.name == name && usize::from(self.components) == components
    }
}

impl Header {
    /// The 8-byte words of a record: the node's number, then its values.
    pub fn record_words(&self) -> usize {
        1 + self.fields.iter().map(|field| usize::from(field.components)).sum::<usize>()
    }
}

/// Why a file cannot be used.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Flaw {
    #[error("{0}")]
    Damaged(String),
    #[error("it has format {0}, and this program reads only formats 1 to {VERSION}")]
    Version(u32),
}

impl From<io::Error> for Flaw {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => damaged("it is cut short"),
            _ => Self::Damaged(error.to_string()),
        }
    }
}

fn damaged(cause: &str) -> Flaw {
    Flaw::Damaged(cause.into())
}

pub fn to_bytes(words: &[u64]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

pub fn to_words(bytes: &[u8]) -> Vec<u64> {
    bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)).collect()
}

pub struct Writer<W> {
    sink: W,
    checksum: Hasher,
}

impl<W: Write> Writer<W> {
    pub fn start(sink: W, header: &Header, scalars: &[f64]) -> io::Result<Self> {
        let text = serde_json::to_vec(header)?;
        let mut writer = Self { sink, checksum: Hasher::new() };
        writer.write(&[&MAGIC[..], &VERSION.to_le_bytes(), &(text.len() as u32).to_le_bytes(), &text].concat())?;
        writer.write_checksum()?;
        writer.write(&scalars.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<_>>())?;
        Ok(writer)
    }

    /// Appends records, whose numbers must rise.
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.checksum.update(bytes);
        self.sink.write_all(bytes)
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.write_checksum()?;
        Ok(self.sink)
    }

    fn write_checksum(&mut self) -> io::Result<()> {
        self.sink.write_all(&std::mem::take(&mut self.checksum).finalize().to_le_bytes())
    }
}

pub struct Reader<R> {
    source: Checked<R>,
    pub header: Header,
    pub scalars: Vec<f64>,
    unread: u64,
    last_number: Option<u64>,
}

impl<R: Read> Reader<R> {
    /// Reads all but the records from a file of `length` bytes.
    pub fn start(source: R, length: u64) -> Result<Self, Flaw> {
        let mut source = Checked { source, checksum: Hasher::new() };
        let preamble = source.read(PREAMBLE_BYTES)?;
        if !preamble.starts_with(MAGIC) {
            return Err(damaged("it does not start as a checkpoint does"));
        }
        let [version, text_bytes] = [2, 3].map(|word| u32::from_le_bytes(preamble.as_chunks().0[word]));
        if text_bytes as usize > MAX_HEADER_BYTES {
            return Err(damaged("its header is too long"));
        }
        let text = source.read(text_bytes as usize)?;
        source.verify()?;
        if !(1..=VERSION).contains(&version) {
            return Err(Flaw::Version(version));
        }
        let header: Header = serde_json::from_slice(&text).map_err(|error| damaged(&format!("its header: {error}")))?;
        if header.record_words() > 1 + MAX_WIDTH {
            return Err(damaged("its header lists too many fields"));
        }
        let fixed = PREAMBLE_BYTES + text.len() + 8 * header.scalars.len() + 2 * CHECKSUM_BYTES;
        let expected = fixed as u128 + 8 * header.record_words() as u128 * u128::from(header.nodes);
        if expected != u128::from(length) {
            return Err(damaged(&format!("it has {length} bytes instead of {expected}")));
        }
        let scalars = to_words(&source.read(8 * header.scalars.len())?).into_iter().map(f64::from_bits).collect();
        Ok(Self { source, scalars, unread: header.nodes, header, last_number: None })
    }

    /// The next records, at most `limit`. Only when none are left has the checksum of all been verified.
    pub fn records(&mut self, limit: usize) -> Result<Vec<u8>, Flaw> {
        if self.unread == 0 {
            return self.source.verify().map(|()| Vec::new());
        }
        let (count, record_bytes) = (self.unread.min(limit as u64), 8 * self.header.record_words());
        self.unread -= count;
        let bytes = self.source.read(count as usize * record_bytes)?;
        for record in bytes.chunks_exact(record_bytes) {
            let (number, values) = record.as_chunks().0.split_first().expect("a record starts with a number");
            let number = Some(u64::from_le_bytes(*number));
            if number <= self.last_number {
                return Err(damaged("its nodes are out of order"));
            }
            self.last_number = number;
            if values.iter().any(|&value| !f64::from_le_bytes(value).is_finite()) {
                return Err(damaged("it holds a value that is not finite"));
            }
        }
        Ok(bytes)
    }
}

/// A source that keeps the checksum of what was read since the last one.
struct Checked<R> {
    source: R,
    checksum: Hasher,
}

impl<R: Read> Checked<R> {
    fn read(&mut self, count: usize) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; count];
        self.source.read_exact(&mut bytes)?;
        self.checksum.update(&bytes);
        Ok(bytes)
    }

    fn verify(&mut self) -> Result<(), Flaw> {
        let mut stored = [0; CHECKSUM_BYTES];
        self.source.read_exact(&mut stored)?;
        let sound = std::mem::take(&mut self.checksum).finalize() == u32::from_le_bytes(stored);
        if sound { Ok(()) } else { Err(damaged("its checksum is wrong")) }
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    fn header() -> Header {
        let fields = vec![Field { name: "phi".into(), components: 1 }];
        Header { program: "test".into(), mesh: "ab".into(), nodes: 3, step: 7, scalars: vec!["time".into()], fields }
    }

    fn records() -> Vec<u64> {
        [(1, 0.5), (4, -1.0), (u64::MAX, 1e-300)]
            .into_iter()
            .flat_map(|(node, phi)| [node, f64::to_bits(phi)])
            .collect()
    }

    fn file(header: &Header, records: &[u64]) -> Vec<u8> {
        let mut writer = Writer::start(Vec::new(), header, &[0.25]).unwrap();
        writer.write(&to_bytes(records)).unwrap();
        writer.finish().unwrap()
    }

    fn read(bytes: &[u8]) -> Result<(Header, Vec<f64>, Vec<u64>), Flaw> {
        let mut reader = Reader::start(bytes, bytes.len() as u64)?;
        let mut all = Vec::new();
        loop {
            match reader.records(2)? {
                chunk if chunk.is_empty() => return Ok((reader.header, reader.scalars, all)),
                chunk => all.extend(to_words(&chunk)),
            }
        }
    }

    /// Gives a changed header the checksum that lets it reach the checks behind that.
    fn with_header(version: u32, text: &[u8], rest: &[u8]) -> Vec<u8> {
        let head = [&MAGIC[..], &version.to_le_bytes(), &(text.len() as u32).to_le_bytes(), text].concat();
        [&head[..], &crc32fast::hash(&head).to_le_bytes(), rest].concat()
    }

    #[test]
    fn a_file_reads_back() {
        assert_eq!(read(&file(&header(), &records())), Ok((header(), vec![0.25], records())));
    }

    #[test]
    fn every_flipped_bit_and_every_cut_is_damage() {
        let sound = file(&header(), &records());
        for position in 0..sound.len() {
            assert!(matches!(read(&sound[..position]), Err(Flaw::Damaged(_))), "cut at {position}");
            for bit in 0..8 {
                let mut bytes = sound.clone();
                bytes[position] ^= 1 << bit;
                assert!(matches!(read(&bytes), Err(Flaw::Damaged(_))), "bit {bit} of byte {position}");
            }
        }
    }

    #[test]
    fn sound_checksums_do_not_excuse_nonsense() {
        let one = 1f64.to_bits();
        assert!(read(&file(&Header { nodes: u64::MAX, ..header() }, &records())).is_err());
        assert_eq!(read(&file(&header(), &[1, one, 2, one, 2, one])), Err(damaged("its nodes are out of order")));
        assert!(read(&file(&header(), &[1, one, 2, f64::NAN.to_bits(), 3, one])).is_err());
        assert_eq!(read(&with_header(3, b"anything", b"")), Err(Flaw::Version(3)));
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 5000, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn a_fuzzed_header_is_refused_or_describes_the_file(
            edits in prop::collection::vec((any::<prop::sample::Index>(), 0..3usize, "[-0-9e.,:\"\\[\\]{}]{0,20}"), 1..4)
        ) {
            let mut text = serde_json::to_vec(&header()).unwrap();
            let rest = file(&header(), &records()).split_off(PREAMBLE_BYTES + text.len() + CHECKSUM_BYTES);
            for (index, removed, inserted) in edits {
                let start = index.index(text.len());
                text.splice(start..text.len().min(start + removed), inserted.bytes());
            }
            if let Ok((header, _, words)) = read(&with_header(VERSION, &text, &rest)) {
                prop_assert_eq!(words.len() as u64, header.nodes * header.record_words() as u64);
            }
        }
    }
}

//! Tables on disk. The format is described in `docs/formats.md`.

use std::{
    fs::File,
    io::{self, Read, Write},
    path::Path,
};

use puzzles::Size;
use xxhash_rust::xxh3::Xxh3;

use super::{Pattern, PdbError, Table, builder::zeroed, layout::Layout};

const MAGIC: &[u8; 8] = b"TILESPDB";
const VERSION: u32 = 1;
/// Words are hashed in pieces that are still in the cache from being read.
const PIECE: usize = 1 << 15;

fn header(pattern: &Pattern, deepest: u32) -> Vec<u8> {
    let [width, height] = [pattern.size.width(), pattern.size.height()].map(|side| side as u32);
    let fields = [VERSION, width, height, pattern.homes, pattern.region, deepest];
    MAGIC.iter().copied().chain(fields.into_iter().flat_map(u32::to_le_bytes)).collect()
}

impl Table {
    /// Writes the table to `path`, whole or not at all: under another name, then renamed.
    ///
    /// That name ends in `.pdb.partial`, and the file is locked while it is written. One that is not
    /// locked was left by a killed process, and can be removed.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), PdbError> {
        let path = path.as_ref();
        let write = |file: &mut File| {
            let mut checksum = Xxh3::new();
            let mut put = |bytes: &[u8]| {
                checksum.update(bytes);
                file.write_all(bytes)
            };
            put(&header(&self.pattern, self.deepest))?;
            for piece in self.bits.chunks(PIECE) {
                put(bytemuck::cast_slice(
                    &piece.iter().map(|word| word.to_le()).collect::<Vec<_>>(),
                ))?;
            }
            file.write_all(&checksum.digest().to_le_bytes())
        };
        storage::write_whole(path, ".pdb.partial", write)
            .map_err(|source| PdbError::Io { path: path.into(), source })
    }

    /// Reads a table and verifies its checksum. If `expected` is given, it must be of that pattern.
    pub fn load(path: impl AsRef<Path>, expected: Option<&Pattern>) -> Result<Self, PdbError> {
        let path = path.as_ref();
        let damaged = |cause: &str| PdbError::Damaged { path: path.into(), cause: cause.into() };
        let failed = |source: io::Error| match source.kind() {
            io::ErrorKind::UnexpectedEof => damaged("it is cut short"),
            _ => PdbError::Io { path: path.into(), source },
        };
        let mut file = File::open(path).map_err(failed)?;
        let mut head = [0; 32];
        file.read_exact(&mut head).map_err(failed)?;
        let [version, width, height, homes, region, deepest] =
            std::array::from_fn(|field| u32::from_le_bytes(head.as_chunks().0[2 + field]));
        if !head.starts_with(MAGIC) || !(1..1000).contains(&version) {
            return Err(damaged("it does not begin as a table does"));
        }
        if version > VERSION {
            return Err(PdbError::Newer { path: path.into(), version });
        }
        let size = Size::new(width as usize, height as usize).ok();
        let pattern = size.and_then(|size| Pattern::checked(size, homes, region));
        let pattern = pattern.ok_or_else(|| damaged("its header names no pattern"))?;
        if expected.is_some_and(|expected| *expected != pattern) {
            return Err(damaged(&format!("it was built for another goal or partition, {pattern}")));
        }
        let length = file.metadata().map_err(failed)?.len();
        if length < pattern.bytes() / 2 {
            return Err(damaged("it is cut short"));
        }
        let layout = Layout::shared(pattern.size, pattern.tiles());
        let mut bits = zeroed(layout.blocks * layout.words)?;
        let mut checksum = Xxh3::new();
        checksum.update(&head);
        for piece in bits.chunks_mut(PIECE) {
            file.read_exact(bytemuck::cast_slice_mut(piece)).map_err(failed)?;
            checksum.update(bytemuck::cast_slice(piece));
            piece.iter_mut().for_each(|word| *word = u64::from_le(*word));
        }
        let mut stored = [0; 8];
        file.read_exact(&mut stored).map_err(failed)?;
        if u64::from_le_bytes(stored) != checksum.digest() || length != 40 + 8 * bits.len() as u64 {
            return Err(damaged("its checksum does not match"));
        }
        Ok(Self { pattern, layout, bits, deepest })
    }
}

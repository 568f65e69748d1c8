//! What one table is about, in a standard orientation.

use std::{fmt, str::FromStr};

use puzzles::{Size, tiles::Symmetry};

use super::{
    PdbError,
    layout::{Plane, cells_of},
    orders::MOST_TILES,
};

/// The most cells of a board with tables.
pub(super) const MOST_CELLS: usize = 25;

/// The home cells of one group of tiles, and the free region in which the blank must end.
///
/// It prints as a name that suits a file, such as `4x4-00000fe-0000001`: the size, then both sets
/// of cells as bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pattern {
    pub(super) size: Size,
    pub(super) homes: u32,
    pub(super) region: u32,
}

pub(super) fn image(symmetry: Symmetry, size: Size, cells: u32) -> u32 {
    cells_of(cells).map(|cell| 1 << symmetry.cell(size, cell)).sum()
}

impl Pattern {
    /// The standard form of a group, and the symmetry that leads to it.
    pub(super) fn standard(size: Size, homes: u32, blank: usize) -> (Self, Symmetry) {
        let region = Plane::new(size).region(homes, blank);
        let turned = |symmetry: Symmetry| {
            let [homes, region] = [homes, region].map(|cells| image(symmetry, size, cells));
            (Self { size: symmetry.size(size), homes, region }, symmetry)
        };
        let unturned = turned(Symmetry::default());
        Symmetry::all()
            .map(turned)
            .fold(unturned, |least, form| if form.0 < least.0 { form } else { least })
    }

    /// The pattern with these parts, if they are the standard form of one.
    pub(super) fn checked(size: Size, homes: u32, region: u32) -> Option<Self> {
        let pattern = Self { size, homes, region };
        let blank = region.trailing_zeros() as usize;
        let is_sane = size.cells() <= MOST_CELLS
            && (1..=MOST_TILES).contains(&pattern.tiles())
            && (homes | region) >> size.cells() == 0
            && region != 0
            && homes & region == 0;
        (is_sane && Self::standard(size, homes, blank).0 == pattern).then_some(pattern)
    }

    /// The size of the board, which may be turned on its side.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The number of tiles.
    pub fn tiles(&self) -> usize {
        self.homes.count_ones() as usize
    }

    /// The size of the table, within a few percent, found at once. Building takes three times as
    /// much memory.
    pub fn bytes(&self) -> u64 {
        const SAMPLES: u64 = 2000;
        let cells = self.size.cells();
        let tiles = self.tiles();
        let plane = Plane::new(self.size);
        let sets = (0..tiles as u64).fold(1, |sets, i| sets * (cells as u64 - i) / (i + 1));
        let mut random = puzzles::Random::new(0);
        let all: Vec<u32> = (0..cells).map(|cell| 1 << cell).collect();
        let mut sample = || {
            let mut set = 0_u32;
            while (set.count_ones() as usize) < tiles {
                set |= random.choose(&all).unwrap_or(&0);
            }
            plane.regions(set).count() as u64
        };
        let regions: u64 = (0..SAMPLES).map(|_| sample()).sum();
        sets * regions / SAMPLES * (1..=tiles as u64).product::<u64>().next_multiple_of(64) / 8
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{:07x}-{:07x}", self.size, self.homes, self.region)
    }
}

impl FromStr for Pattern {
    type Err = PdbError;

    fn from_str(name: &str) -> Result<Self, PdbError> {
        let bits = |digits| u32::from_str_radix(digits, 16).ok();
        let read = || match name.split('-').collect::<Vec<_>>()[..] {
            [size, homes, region] => Self::checked(size.parse().ok()?, bits(homes)?, bits(region)?),
            _ => None,
        };
        read().ok_or_else(|| PdbError::Partition(format!("{name:?} is not the name of a table")))
    }
}

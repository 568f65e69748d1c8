//! A rectangle of cells, and the rules for moving on it.

use std::{fmt, sync::OnceLock};

use crate::{bitmaps::Bitmap, error::MapError, regions::Regions};

/// A cell as `[x, y]`, from the top left, from 0.
pub type Cell = [u32; 2];

const LONGEST_SIDE: u64 = 1 << 14;
const MOST_CELLS: u64 = 1 << 26;

/// What a cell is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Terrain {
    /// Nothing enters it.
    Wall,
    /// Open ground.
    Ground,
    /// Water, which joins only water.
    Water,
}

/// The steps that there are. A straight step has length 1, and a diagonal one √2.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Movement {
    /// Along rows and columns.
    Four,
    /// Diagonally too, where both cells beside the step are open.
    #[default]
    Eight,
    /// Diagonally too, where at least one cell beside the step is open.
    CuttingCorners,
}

/// A grid map, of at most 16,384 cells a side and 2²⁶ in all. Cells may change between queries.
///
/// ```
/// use grids::{Map, Movement, Router, Terrain};
///
/// let mut map = Map::from_fn(5, 5, |[x, y]| x != 2 || y == 4)?.with_movement(Movement::Four);
/// assert_eq!(Router::new().route(&map, [0, 0], [4, 0])?.cost(), Some(12.0));
/// map.set([2, 4], Terrain::Wall)?;
/// assert!(!map.are_connected([0, 0], [4, 0]));
/// # Ok::<(), grids::MapError>(())
/// ```
#[derive(Clone)]
pub struct Map {
    size: [u32; 2],
    movement: Movement,
    /// Row by row, with a rim of wall.
    pub(crate) terrain: Vec<Terrain>,
    /// In the order of `terrain`; empty while every cell costs 1.
    pub(crate) costs: Vec<f64>,
    /// No cell costs less.
    pub(crate) least_cost: f64,
    pub(crate) bitmaps: [Bitmap; 4],
    regions: OnceLock<Regions>,
}

pub(crate) fn check_size(width: u64, height: u64) -> Result<(), MapError> {
    let fits = [width, height].iter().all(|side| (1..=LONGEST_SIDE).contains(side))
        && width * height <= MOST_CELLS;
    if fits { Ok(()) } else { Err(MapError::Size(width, height)) }
}

impl Map {
    /// A map whose ground is where `is_open` says, with [`Movement::Eight`].
    pub fn from_fn(
        width: u32,
        height: u32,
        mut is_open: impl FnMut(Cell) -> bool,
    ) -> Result<Self, MapError> {
        Self::of_terrain([width, height], |cell| {
            if is_open(cell) { Terrain::Ground } else { Terrain::Wall }
        })
    }

    pub(crate) fn of_terrain(
        size: [u32; 2],
        mut terrain: impl FnMut(Cell) -> Terrain,
    ) -> Result<Self, MapError> {
        check_size(size[0].into(), size[1].into())?;
        let mut map = Self {
            size,
            movement: Movement::default(),
            terrain: vec![Terrain::Wall; (size[0] as usize + 2) * (size[1] as usize + 2)],
            costs: Vec::new(),
            least_cost: 1.0,
            bitmaps: std::array::from_fn(|direction| Bitmap::new(size, direction)),
            regions: OnceLock::new(),
        };
        map.cells().for_each(|cell| map.write(cell, terrain(cell)));
        Ok(map)
    }

    /// The same map with other steps.
    #[must_use]
    pub fn with_movement(self, movement: Movement) -> Self {
        Self { movement, ..self }
    }

    /// The steps that it has.
    pub fn movement(&self) -> Movement {
        self.movement
    }

    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.size[0]
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.size[1]
    }

    /// Every cell, row by row.
    pub fn cells(&self) -> impl Iterator<Item = Cell> + use<> {
        let [width, height] = self.size;
        (0..height).flat_map(move |y| (0..width).map(move |x| [x, y]))
    }

    /// What `cell` is made of. Everything outside the map is wall.
    pub fn terrain(&self, cell: Cell) -> Terrain {
        if self.contains(cell) { self.terrain[self.index(cell)] } else { Terrain::Wall }
    }

    /// Changes a cell.
    pub fn set(&mut self, cell: Cell, terrain: Terrain) -> Result<(), MapError> {
        self.check_inside(cell)?;
        if self.terrain(cell) != terrain {
            self.write(cell, terrain);
            let at = self.index(cell);
            let regions = self.regions.get_mut();
            if regions.is_some_and(|regions| !regions.follow(&self.terrain, at, Terrain::Wall)) {
                self.regions.take();
            }
        }
        Ok(())
    }

    /// Sets what it costs to enter `cell`, which is 1 at first. A step costs that times its length.
    pub fn set_cost(&mut self, cell: Cell, cost: f64) -> Result<(), MapError> {
        self.check_inside(cell)?;
        if !(cost > 0.0 && cost.is_finite()) {
            return Err(MapError::Cost(cost));
        }
        if cost != 1.0 || !self.costs.is_empty() {
            let at = self.index(cell);
            self.costs.resize(self.terrain.len(), 1.0);
            self.costs[at] = cost;
            self.least_cost = self.least_cost.min(cost);
        }
        Ok(())
    }

    /// Whether there is a route between two cells. The first call labels the whole map, and so does
    /// the first after a change that may have split or joined regions. Other calls take no time.
    pub fn are_connected(&self, from: Cell, to: Cell) -> bool {
        let regions =
            self.regions.get_or_init(|| Regions::of(&self.terrain, self.stride(), Terrain::Wall));
        self.contains(from)
            && self.contains(to)
            && regions.are_joined(self.index(from), self.index(to))
    }

    /// An error unless a route can begin or end at `cell`.
    pub fn check_open(&self, cell: Cell) -> Result<(), MapError> {
        self.check_inside(cell)?;
        if self.terrain(cell) == Terrain::Wall { Err(MapError::Wall(cell)) } else { Ok(()) }
    }

    pub(crate) fn check_inside(&self, cell: Cell) -> Result<(), MapError> {
        let last = self.size.map(|side| side - 1);
        if self.contains(cell) { Ok(()) } else { Err(MapError::Outside { cell, last }) }
    }

    #[inline(always)]
    pub(crate) fn contains(&self, [x, y]: Cell) -> bool {
        x < self.size[0] && y < self.size[1]
    }

    #[inline(always)]
    pub(crate) fn stride(&self) -> usize {
        self.size[0] as usize + 2
    }

    #[inline(always)]
    pub(crate) fn index(&self, [x, y]: Cell) -> usize {
        (y as usize + 1) * self.stride() + x as usize + 1
    }

    #[inline]
    fn write(&mut self, cell: Cell, terrain: Terrain) {
        let at = self.index(cell);
        self.terrain[at] = terrain;
        for bitmap in &mut self.bitmaps {
            bitmap.set(cell.map(|place| place as i32), terrain == Terrain::Ground);
        }
    }
}

impl fmt::Debug for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Map")
            .field("size", &self.size)
            .field("movement", &self.movement)
            .finish_non_exhaustive()
    }
}

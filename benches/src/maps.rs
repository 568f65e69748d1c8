//! Maps and queries for the races, with the steps that every contender gets from the same code.

use std::{error::Error, fs, path::Path};

use grids::{Terrain, read_scenario};
use puzzles::Random;
use search_core::Search;

/// A cell, as a newcomer would write it.
pub type Cell = (i32, i32);

/// How many queries of a map are raced, spread evenly from its shortest to its longest.
const QUERIES: usize = 12;
/// The side of a generated map.
const SIDE: i32 = 400;

/// Which cells are free, with a rim of wall around them, and the queries.
#[derive(Debug)]
pub struct Map {
    /// What the tables call it.
    pub name: String,
    /// Starts and goals.
    pub queries: Vec<(Cell, Cell)>,
    stride: i32,
    free: Vec<bool>,
}

impl Map {
    fn new(name: &str, (width, height): Cell, mut is_free: impl FnMut(Cell) -> bool) -> Self {
        let cells = (-1..=height).flat_map(|y| (-1..=width).map(move |x| (x, y)));
        let is_inside = |(x, y)| (0..width).contains(&x) && (0..height).contains(&y);
        let free = cells.map(|cell| is_inside(cell) && is_free(cell)).collect();
        Self { name: name.into(), queries: Vec::new(), stride: width + 2, free }
    }

    /// Every MovingAI map in `folder` that has a scenario `NAME.map.scen` beside it.
    pub fn read_all(folder: &Path) -> Result<Vec<Self>, Box<dyn Error>> {
        let mut files = fs::read_dir(folder)?
            .map(|file| Ok(file?.path()))
            .collect::<std::io::Result<Vec<_>>>()?;
        files.retain(|file| {
            file.with_extension("map.scen").exists() && file.extension() == Some("map".as_ref())
        });
        files.sort();
        files.iter().map(|file| Self::read(file)).collect()
    }

    fn read(file: &Path) -> Result<Self, Box<dyn Error>> {
        let grid = grids::Map::read(fs::File::open(file)?)?;
        let signed = |[x, y]: grids::Cell| (x as i32, y as i32);
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        let is_free = |(x, y): Cell| grid.terrain([x as u32, y as u32]) == Terrain::Ground;
        let mut map = Self::new(&name, signed([grid.width(), grid.height()]), is_free);
        let all = read_scenario(fs::File::open(file.with_extension("map.scen"))?, &grid)?;
        let chosen = all.iter().rev().step_by(all.len().div_ceil(QUERIES));
        map.queries = chosen.map(|query| (signed(query.start), signed(query.goal))).collect();
        Ok(map)
    }

    /// Scattered obstacles, rooms with doors, and open country with large blocks.
    pub fn generated() -> Vec<Self> {
        let mut random = Random::new(1);
        let numbers: Vec<_> = (0..SIDE).collect();
        let mut below = |end: i32| *random.choose(&numbers[..end as usize]).unwrap_or(&0);
        let blocks: Vec<_> =
            (0..90).map(|_| [below(SIDE), below(SIDE), below(60), below(60)]).collect();
        let is_open = |(x, y): Cell| {
            !blocks.iter().any(|&[left, top, wide, high]| {
                (left..left + wide).contains(&x) && (top..top + high).contains(&y)
            })
        };
        let mut maps = vec![
            Self::new("obstacles", (SIDE, SIDE), |_| below(5) > 0),
            Self::new("rooms", (SIDE, SIDE), |(x, y)| x % 20 > 0 && y % 20 > 0 || below(14) == 0),
            Self::new("blocks", (SIDE, SIDE), is_open),
        ];
        for map in &mut maps {
            while map.queries.len() < QUERIES {
                let [from, to] = [(); 2].map(|()| (below(SIDE), below(SIDE)));
                let steps = |&cell: &Cell| map.steps(cell, [1, 1]);
                let route = || Search::from_fns(from, steps, |&cell| cell == to).bfs();
                if map.is_free(from) && route().is_ok_and(|outcome| outcome.solution().is_some()) {
                    map.queries.push((from, to));
                }
            }
        }
        maps
    }

    /// The width and the height.
    pub fn size(&self) -> Cell {
        (self.stride - 2, self.free.len() as i32 / self.stride - 2)
    }

    /// How many numbers [`number`](Self::number) uses.
    pub fn cells(&self) -> usize {
        self.free.len()
    }

    /// A number of the cell's own.
    #[inline(always)]
    pub fn number(&self, (x, y): Cell) -> usize {
        ((y + 1) * self.stride + x + 1) as usize
    }

    /// Whether `cell`, which may be on the rim, is free.
    #[inline(always)]
    pub fn is_free(&self, cell: Cell) -> bool {
        self.free[self.number(cell)]
    }

    /// The straight and the diagonal steps, at these `costs`, that cut no corner. Nothing is
    /// allocated.
    #[inline(always)]
    pub fn steps<C: Copy>(&self, from: Cell, costs: [C; 2]) -> Steps<'_, C> {
        static AROUND: [Cell; 8] =
            [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)];
        Steps { map: self, from, costs, directions: AROUND.iter() }
    }
}

/// The iterator of [`Map::steps`]. It is written out so that it is inlined into every contender.
#[derive(Debug)]
pub struct Steps<'a, C> {
    map: &'a Map,
    from: Cell,
    costs: [C; 2],
    directions: std::slice::Iter<'static, Cell>,
}

impl<C: Copy> Iterator for Steps<'_, C> {
    type Item = (Cell, C);

    #[inline(always)]
    fn next(&mut self) -> Option<(Cell, C)> {
        let (x, y) = self.from;
        loop {
            let &(dx, dy) = self.directions.next()?;
            let next = (x + dx, y + dy);
            if !self.map.is_free(next) {
                continue;
            }
            if dx == 0 || dy == 0 {
                return Some((next, self.costs[0]));
            }
            if self.map.is_free((next.0, y)) && self.map.is_free((x, next.1)) {
                return Some((next, self.costs[1]));
            }
        }
    }
}

/// The numbers of straight and of diagonal steps between two cells of an empty map.
#[inline(always)]
pub fn octile(from: Cell, to: Cell) -> [u32; 2] {
    let (dx, dy) = (from.0.abs_diff(to.0), from.1.abs_diff(to.1));
    [dx.abs_diff(dy), dx.min(dy)]
}

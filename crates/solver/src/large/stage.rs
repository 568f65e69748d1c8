//! Placing one line by beam search, while the tiles of the next lines drift homewards too.
//!
//! A stage follows only the tiles that are due soonest, and ranks states by a *potential*: a
//! weighted sum of their distances from home, in which tiles that are due sooner count for more.

use std::hash::{Hash, Hasher};

use puzzles::{Direction, Size};
use search_core::{Flow, Heuristic, Problem, Search};

use super::{
    frame::Frame,
    traps::{Leavers, single_gaps},
};
use crate::{SolveError, effort::Effort};

/// The most tiles that one stage must bring home; a longer line takes several.
const DUE: usize = 12;

/// The weight of a tile is 1 + `BOOST` × `DECAY` ^ (the lines before its own). These and the prices
/// in [`prices`] were tuned on random boards from 7×7 to 50×50.
const BOOST: f32 = 1.5;
const DECAY: f32 = 0.6;

/// The cells of the followed tiles, and of the blank.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Places<const N: usize> {
    hash: u64,
    blank: u16,
    /// Unused places repeat a cell that the blank never enters.
    cells: [u16; N],
}

impl<const N: usize> Hash for Places<N> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.hash.hash(hasher);
    }
}

impl<const N: usize> Places<N> {
    /// Which followed tile is on `cell`. It has no branch, so that it is vectorised.
    #[inline(always)]
    fn on(&self, cell: u16) -> Option<usize> {
        let found = (1..)
            .zip(&self.cells)
            .fold(0_u16, |found, (tile, &at)| found | if at == cell { tile } else { 0 });
        usize::from(found).checked_sub(1)
    }
}

pub(super) fn mixed(tile: usize, cell: u16) -> u64 {
    let word =
        ((tile as u64) << 16 | u64::from(cell)).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (word ^ word >> 32).wrapping_mul(0xBF58_476D_1CE4_E5B9)
}

struct Stage<'a, const N: usize> {
    size: Size,
    locked: &'a [bool],
    /// The homes of the followed tiles; the first `due` must be reached.
    homes: Vec<u16>,
    due: usize,
    weights: Vec<f32>,
    /// The potential of a tile by its distances from home: across, then down.
    potentials: &'a [f32],
    coordinates: &'a [(u16, u16)],
    /// For each cell that is due, a bit for its place in the line.
    in_line: &'a [u32],
    prices: [u32; 5],
}

impl<const N: usize> Problem for Stage<'_, N> {
    type State = Places<N>;
    type Action = Direction;
    type Cost = u32;

    fn is_goal(&self, places: &Places<N>) -> bool {
        places.cells.iter().zip(&self.homes[..self.due]).all(|(cell, home)| cell == home)
    }

    #[inline]
    fn successors(
        &self,
        places: &Places<N>,
        mut visit: impl FnMut(Direction, Places<N>, u32) -> Flow,
    ) -> Flow {
        for (direction, cell) in
            self.size.neighbours(places.blank.into()).filter(|step| !self.locked[step.1])
        {
            let (from, to) = (cell as u16, places.blank);
            let mut child = Places {
                hash: places.hash ^ mixed(N, from) ^ mixed(N, to),
                blank: from,
                ..*places
            };
            if let Some(tile) = places.on(from) {
                child.cells[tile] = to;
                child.hash ^= mixed(tile, from) ^ mixed(tile, to);
            }
            visit(direction, child, 1)?;
        }
        Ok(())
    }

    fn undoes(&self, direction: &Direction, last: &Direction) -> Option<bool> {
        Some(direction.opposite() == *last)
    }
}

/// The tiles' potential, and with it that of the blank's distance from the next tile that is due.
#[derive(Clone, Copy)]
struct Potential {
    tiles: u32,
    total: u32,
}

impl search_core::Estimate<u32> for Potential {
    fn cost(&self) -> u32 {
        self.total
    }
}

impl<const N: usize> Stage<'_, N> {
    #[inline]
    fn offsets(&self, a: u16, b: u16) -> (usize, usize) {
        let (a, b) = (self.coordinates[usize::from(a)], self.coordinates[usize::from(b)]);
        (a.0.abs_diff(b.0).into(), a.1.abs_diff(b.1).into())
    }

    #[inline]
    fn share(&self, tile: usize, cell: u16) -> u32 {
        let (across, down) = self.offsets(cell, self.homes[tile]);
        (self.weights[tile] * self.potentials[down * self.size.width() + across]) as u32
    }

    /// Adds what distances do not show: the blank's way to the next tile, two kinds of trap, the
    /// tiles that are still to come, and the next one's way home.
    #[inline]
    fn with_line(&self, tiles: u32, places: &Places<N>) -> Potential {
        let mut astray = 0_u32;
        let mut blank = 0;
        let mut leavers = Leavers::default();
        for (tile, (&cell, &home)) in places.cells.iter().zip(&self.homes[..self.due]).enumerate() {
            astray |= u32::from(cell != home) << tile;
            blank |= u32::from(places.blank == home) << tile;
            leavers.add(self.in_line[usize::from(cell)]);
        }
        if astray == 0 {
            return Potential { tiles, total: tiles };
        }
        let next = astray.trailing_zeros() as usize;
        let (across, down) = self.offsets(places.blank, places.cells[next]);
        let (wide, far) = self.offsets(self.homes[next], places.cells[next]);
        let counts = [
            (across + down) as u32,
            single_gaps(astray, blank),
            leavers.count,
            self.due as u32 - astray.trailing_zeros(),
            (far + wide) as u32,
        ];
        Potential {
            tiles,
            total: tiles
                + counts.iter().zip(self.prices).map(|(count, price)| count * price).sum::<u32>(),
        }
    }
}

impl<const N: usize> Heuristic<Places<N>, Direction, u32> for Stage<'_, N> {
    type Estimate = Potential;

    fn estimate(&self, places: &Places<N>) -> Potential {
        self.with_line(
            (0..self.homes.len()).map(|tile| self.share(tile, places.cells[tile])).sum(),
            places,
        )
    }

    #[inline]
    fn update(
        &self,
        parent: &Places<N>,
        before: &Potential,
        _: &Direction,
        child: &Places<N>,
    ) -> Potential {
        let moved =
            |tile| before.tiles + self.share(tile, parent.blank) - self.share(tile, child.blank);
        self.with_line(parent.on(child.blank).map_or(before.tiles, moved), child)
    }
}

/// Places as much of the frame's next line as beams of `width` can.
pub(super) fn place_line(
    frame: &mut Frame,
    width: usize,
    effort: &mut Effort<'_>,
) -> Result<(), SolveError> {
    let (across, down) = frame.extent();
    match across * down {
        // No cell number is left over to mark an unused place on the very largest board.
        ..=49 if frame.size.cells() < Size::MOST_CELLS => place::<48>(frame, width, effort),
        50..=200 if frame.size.cells() < Size::MOST_CELLS => place::<104>(frame, width, effort),
        ..=200 => Ok(()),
        _ => place::<48>(frame, width, effort),
    }
}

/// The prices of what [`Stage::with_line`] counts, where width and height add up to `span`. On a
/// board that is large for its `width`, a beam would lose itself among the far tiles, so it is paid to take them in turn.
fn prices(span: f32, width: usize) -> [f32; 5] {
    if span <= 44.0 && 16.0 * width as f32 >= span * span {
        [1.0, 3.0, 6.0, 0.0, 0.0]
    } else {
        [0.2 * span, 3.0, 6.0, span * span, 0.8 * span]
    }
}

fn place<const N: usize>(
    frame: &mut Frame,
    width: usize,
    effort: &mut Effort<'_>,
) -> Result<(), SolveError> {
    let size = frame.size;
    let line = frame.line(frame.corner).0;
    // Squares favour the tiles that are far from home. The unit keeps every sum within 32 bits.
    let span = frame.extent().0 + frame.extent().1;
    let unit = (1e7 / (span as f32).powi(2)).min(64.0);
    let potential = |(x, y): (usize, usize)| unit * (x * x + y * y + (x + y).min(1)) as f32;
    let potentials: Vec<f32> =
        (0..size.cells()).map(|cell| potential(size.coordinates(cell))).collect();
    let prices = prices(span as f32, width).map(|price| (price * unit * (1.0 + BOOST)) as u32);
    let coordinates: Vec<_> = (0..size.cells())
        .map(|cell| size.coordinates(cell))
        .map(|(x, y)| (x as u16, y as u16))
        .collect();
    let mut done = 0;
    let mut in_line = vec![0; size.cells()];
    while done < line.len() {
        let due = if line.len() - done <= DUE {
            line.len() - done
        } else {
            DUE.min(line.len() - done - 3)
        };
        let mut followed: Vec<_> =
            (0..).zip(&line[done..]).map(|(at, &home)| (home, usize::from(at >= due))).collect();
        let mut corner = frame.line(frame.corner).2;
        let mut later = 1;
        while followed.len() < N && corner.0 < size.width() && corner.1 < size.height() {
            let (line, _, next) = frame.line(corner);
            followed.extend(
                line.into_iter().filter(|&home| home + 1 < size.cells()).map(|home| (home, later)),
            );
            (corner, later) = (next, later + 1);
        }
        followed.truncate(N);
        (0..due).for_each(|at| in_line[line[done + at]] = 1 << at);
        let homes: Vec<_> = followed.iter().map(|&(home, _)| home as u16).collect();
        let weights =
            followed.iter().map(|&(_, later)| 1.0 + BOOST * DECAY.powi(later as i32)).collect();
        let cells = std::array::from_fn(|tile| {
            homes.get(tile).map_or(u16::MAX, |&home| frame.places[usize::from(home)] as u16)
        });
        let stage = Stage::<N> {
            size,
            locked: &frame.locked,
            homes,
            due,
            weights,
            potentials: &potentials,
            coordinates: &coordinates,
            in_line: &in_line,
            prices,
        };

        // Rules would take fewer moves than this.
        let longest = (due * (6 * (frame.extent().0 + frame.extent().1) + 20)) as u32;
        let search = Search::new(&stage, Places { hash: 0, blank: frame.blank() as u16, cells });
        let outcome =
            search.heuristic(&stage).limits(effort.limits(u64::MAX).depth(longest)).beam(width)?;
        effort.stats += outcome.stats();
        let Some(path) = outcome.into_solution() else { break };
        path.actions().iter().for_each(|&direction| frame.play(direction));
        line[done..done + due].iter().for_each(|&home| frame.locked[home] = true);
        done += due;
    }
    Ok(())
}

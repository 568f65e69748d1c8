//! Placing one line by beam search, while the tiles of the next lines drift homewards too.
//!
//! A stage follows only the tiles that are due soonest, and ranks states by a *potential*: a
//! weighted sum of their distances from home, in which tiles that are due sooner count for more.

use std::hash::{Hash, Hasher};

use puzzles::{Direction, Size};
use search_core::{Flow, Heuristic, Problem, Search};

use super::frame::Frame;
use crate::{SolveError, effort::Effort};

/// The most tiles that one stage must bring home; a longer line takes several.
const DUE: usize = 12;

pub(crate) fn knob(name: &str, default: f32) -> f32 {
    std::env::var(name).map_or(default, |v| v.parse().unwrap())
}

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

fn mixed(tile: usize, cell: u16) -> u64 {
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
    pull: f32,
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
        for (way, cell) in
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
            visit(way, child, 1)?;
        }
        Ok(())
    }

    fn undoes(&self, way: &Direction, last: &Direction) -> Option<bool> {
        Some(way.opposite() == *last)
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
    fn share(&self, tile: usize, cell: u16) -> u32 {
        let (at, home) =
            (self.size.coordinates(cell.into()), self.size.coordinates(self.homes[tile].into()));
        (self.weights[tile]
            * self.potentials[at.1.abs_diff(home.1) * self.size.width() + at.0.abs_diff(home.0)])
            as u32
    }

    #[inline]
    fn with_blank(&self, tiles: u32, places: &Places<N>) -> Potential {
        let astray =
            places.cells.iter().zip(&self.homes[..self.due]).find(|(cell, home)| cell != home);
        let steps =
            astray.map_or(0, |(&cell, _)| self.size.distance(places.blank.into(), cell.into()));
        Potential { tiles, total: tiles + (self.pull * steps as f32) as u32 }
    }
}

impl<const N: usize> Heuristic<Places<N>, Direction, u32> for Stage<'_, N> {
    type Estimate = Potential;

    fn estimate(&self, places: &Places<N>) -> Potential {
        self.with_blank(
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
        self.with_blank(parent.on(child.blank).map_or(before.tiles, moved), child)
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

fn place<const N: usize>(
    frame: &mut Frame,
    width: usize,
    effort: &mut Effort<'_>,
) -> Result<(), SolveError> {
    let (size, line) = (frame.size, frame.line(frame.corner).0);
    let (power, round) = (knob("POW", 1.3), knob("ROUND", 1.5));
    let potential = |cell| {
        let (x, y) = size.coordinates(cell);
        64.0 * ((x as f32).powf(round) + (y as f32).powf(round)).powf(power / round)
    };
    let potentials: Vec<f32> = (0..size.cells()).map(potential).collect();
    let (boost, decay, pull) = (knob("BOOST", 4.0), knob("DECAY", 0.5), knob("PULL", 0.5));
    let mut done = 0;
    while done < line.len() {
        let due = if line.len() - done <= DUE {
            line.len() - done
        } else {
            DUE.min(line.len() - done - 3)
        };
        let mut followed: Vec<_> =
            (0..).zip(&line[done..]).map(|(at, &home)| (home, usize::from(at >= due))).collect();
        let (mut corner, mut later) = (frame.line(frame.corner).2, 1);
        while followed.len() < N && corner.0 < size.width() && corner.1 < size.height() {
            let (line, _, next) = frame.line(corner);
            followed.extend(
                line.into_iter().filter(|&home| home + 1 < size.cells()).map(|home| (home, later)),
            );
            (corner, later) = (next, later + 1);
        }
        followed.truncate(N);
        let homes: Vec<_> = followed.iter().map(|&(home, _)| home as u16).collect();
        let weights =
            followed.iter().map(|&(_, later)| 1.0 + boost * decay.powi(later as i32)).collect();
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
            pull: pull * 64.0 * (1.0 + boost),
        };

        // Rules would take fewer moves than this.
        let longest = (due * (6 * (frame.extent().0 + frame.extent().1) + 20)) as u32;
        let search = Search::new(&stage, Places { hash: 0, blank: frame.blank() as u16, cells });
        let outcome =
            search.heuristic(&stage).limits(effort.limits(u64::MAX).depth(longest)).beam(width)?;
        effort.stats.add(&outcome.stats());
        let Some(path) = outcome.into_solution() else { break };
        path.actions().iter().for_each(|&way| frame.play(way));
        line[done..done + due].iter().for_each(|&home| frame.locked[home] = true);
        done += due;
    }
    Ok(())
}

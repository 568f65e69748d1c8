//! Whether a blocks world can be solved, decided from the shape of the agent's room.

use search_core::Problem;

use super::{BlocksWorld, Cell, Placement};
use crate::tiles::is_odd;

/// What is known, without search, of whether the goal can be reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Solvability {
    /// It can.
    Yes,
    /// It cannot.
    No,
    /// Only a search can tell: one cell cuts the room in two, and it is no plain corridor.
    Unknown,
}

/// The cells that the agent can reach, in depth-first order.
struct Room {
    cells: Vec<usize>,
    contains: Vec<bool>,
    has_cut: bool,
}

impl BlocksWorld {
    /// Whether the start can reach a goal. It never guesses.
    ///
    /// In a corridor the tiles keep their order, and in a ring their cyclic order. In any other
    /// room that no single cell cuts in two, every even permutation can be reached (Wilson 1974).
    pub fn solvability(&self) -> Solvability {
        let verdict = |holds| if holds { Solvability::Yes } else { Solvability::No };
        let mut room = self.room(self.start().agent());
        let inside = |cell: u16| room.contains[usize::from(cell)];
        let mut blocks = self.start().blocks().iter().zip(self.homes());
        let mut goals = self.goals().filter(|goal| inside(goal.agent() as u16));
        if self.is_goal(self.start()) {
            return Solvability::Yes;
        }
        if blocks.any(|(&at, &home)| at != home && !(inside(at) && inside(home))) {
            return Solvability::No;
        }
        let whites =
            room.cells.len() - 1 - self.homes().iter().filter(|&&home| inside(home)).count();
        if room.cells.iter().any(|&cell| self.beside(cell).count() > 2) {
            // Two white tiles can trade places unseen, which makes up for an odd permutation.
            return match goals.any(|goal| whites > 1 || self.parities_agree(&room, &goal)) {
                true if room.has_cut => Solvability::Unknown,
                holds => verdict(holds),
            };
        }
        let goals: Vec<_> = goals.collect();
        let end = room.cells.iter().copied().find(|&cell| self.beside(cell).count() < 2);
        room = end.map_or(room, |end| self.room(end));
        let order = |state: &Placement| {
            let grid = self.grid(state);
            let tiles = room.cells.iter().map(|&cell| grid.cells()[cell]);
            let mut tiles: Vec<_> = tiles.filter(|&tile| tile != Cell::Agent).collect();
            if end.is_none() {
                let highest = (0..tiles.len()).max_by_key(|&at| tiles[at]);
                tiles.rotate_left(highest.unwrap_or(0));
            }
            tiles
        };
        let start = order(self.start());
        verdict(goals.iter().any(|goal| order(goal) == start))
    }

    /// Whether the swaps that lead to `goal` are as odd as the agent's steps, with the white
    /// tiles taken in the order of their cells.
    fn parities_agree(&self, room: &Room, goal: &Placement) -> bool {
        let mut cells = room.cells.clone();
        cells.sort_unstable();
        let is_odd = |state: &Placement| {
            let grid = self.grid(state);
            let mut order: Vec<_> = (0..cells.len()).collect();
            order.sort_by_key(|&at| grid.cells()[cells[at]]);
            is_odd(order)
        };
        let odd_steps = self.size().distance(self.start().agent(), goal.agent()) % 2 == 1;
        (is_odd(self.start()) != is_odd(goal)) == odd_steps
    }

    /// Walks the room from `first`, finding cut cells as Hopcroft and Tarjan (1973) do.
    fn room(&self, first: usize) -> Room {
        let count = self.size().cells();
        let mut room = Room { cells: vec![first], contains: vec![false; count], has_cut: false };
        let mut number = vec![0; count];
        let mut lowest = vec![0; count];
        let mut path = vec![(first, self.beside(first))];
        room.contains[first] = true;
        while let Some((cell, beside)) = path.last_mut() {
            let cell = *cell;
            match beside.next() {
                Some(next) if room.contains[next] => lowest[cell] = lowest[cell].min(number[next]),
                Some(next) => {
                    room.has_cut |= cell == first && room.cells.len() > 1;
                    (number[next], lowest[next]) = (room.cells.len(), room.cells.len());
                    room.contains[next] = true;
                    room.cells.push(next);
                    path.push((next, self.beside(next)));
                }
                None => {
                    path.pop();
                    if let Some(&(parent, _)) = path.last() {
                        room.has_cut |= parent != first && lowest[cell] >= number[parent];
                        lowest[parent] = lowest[parent].min(lowest[cell]);
                    }
                }
            }
        }
        room
    }
}

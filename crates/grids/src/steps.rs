//! A map as a search problem, one cell at a time, and its heuristic.

use search_core::{Flow, Heuristic, Problem, Promise, Reversible};

use crate::map::{Cell, Map, Movement, Terrain};

/// √2 to 36 binary places. Sums of such steps are exact up to a length of 131,072, so routes that
/// are equally long tie exactly, and A* follows one of them to its end.
pub(crate) const DIAGONAL: f64 =
    (std::f64::consts::SQRT_2 * (1_u64 << 36) as f64) as u64 as f64 / (1_u64 << 36) as f64;

/// The search for a route to one cell, by single steps. Every algorithm runs on it.
///
/// ```
/// use grids::{Map, Steps};
/// use search_core::Search;
///
/// let map: Map = "...\n.#.\n...".parse()?;
/// let steps = Steps::new(&map, [2, 2]);
/// let outcome = Search::new(steps, [0, 0]).heuristic(steps.distance()).weighted_astar(1.5)?;
/// assert_eq!(outcome.solution().unwrap().cost(), 4.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Steps<'a> {
    map: &'a Map,
    goal: Cell,
}

impl<'a> Steps<'a> {
    /// The routes on `map` that end at `goal`.
    pub fn new(map: &'a Map, goal: Cell) -> Self {
        Self { map, goal }
    }

    /// The heuristic for them.
    pub fn distance(self) -> Distance {
        Distance::to(self.map, self.goal)
    }

    /// Visits each neighbour of `cell` with the length of the step.
    #[inline(always)]
    fn neighbours(&self, cell: Cell, mut visit: impl FnMut(Cell, f64) -> Flow) -> Flow {
        const AROUND: [[i32; 2]; 8] =
            [[0, -1], [-1, 0], [1, 0], [0, 1], [-1, -1], [1, -1], [-1, 1], [1, 1]];
        let map = self.map;
        let kind = map.terrain(cell);
        if kind == Terrain::Wall {
            return Ok(());
        }
        let at = map.index(cell);
        let is_open = |[dx, dy]: [i32; 2]| {
            map.terrain[at.wrapping_add_signed(dx as isize + dy as isize * map.stride() as isize)]
                == kind
        };
        let mut open =
            (0..8).fold(0_u32, |bits, place| bits | u32::from(is_open(AROUND[place])) << place);
        // For each diagonal step, whether the cell beside it in its column, and in its row, is open.
        let in_column = ((open & 1) * 0b0011_0000) | ((open >> 3 & 1) * 0b1100_0000);
        let in_row = ((open >> 1 & 1) * 0b0101_0000) | ((open >> 2 & 1) * 0b1010_0000);
        open &= match map.movement() {
            Movement::Four => 0b1111,
            Movement::Eight => 0b1111 | in_column & in_row,
            Movement::CuttingCorners => 0b1111 | in_column | in_row,
        };
        while open != 0 {
            let place = open.trailing_zeros() as usize % 8;
            let [dx, dy] = AROUND[place];
            visit(
                [cell[0].wrapping_add_signed(dx), cell[1].wrapping_add_signed(dy)],
                [1.0, DIAGONAL][place / 4],
            )?;
            open &= open - 1;
        }
        Ok(())
    }

    #[inline(always)]
    fn cost_of_entering(&self, cell: Cell) -> f64 {
        self.map.costs.get(self.map.index(cell)).copied().unwrap_or(1.0)
    }
}

impl Problem for Steps<'_> {
    type State = Cell;
    type Action = ();
    type Cost = f64;

    #[inline(always)]
    fn is_goal(&self, cell: &Cell) -> bool {
        *cell == self.goal
    }

    #[inline(always)]
    fn successors(&self, &cell: &Cell, mut visit: impl FnMut((), Cell, f64) -> Flow) -> Flow {
        self.neighbours(
            cell,
            #[inline(always)]
            |next, length| visit((), next, length * self.cost_of_entering(next)),
        )
    }

    fn step_cost(&self) -> Option<f64> {
        (self.map.movement() == Movement::Four && self.map.costs.is_empty()).then_some(1.0)
    }

    #[inline(always)]
    fn rank_count(&self) -> Option<usize> {
        Some(self.map.terrain.len())
    }

    #[inline(always)]
    fn rank(&self, &cell: &Cell) -> Option<usize> {
        Some(self.map.index(cell))
    }
}

impl Reversible for Steps<'_> {
    fn predecessors(&self, &cell: &Cell, mut visit: impl FnMut((), Cell, f64) -> Flow) -> Flow {
        self.neighbours(cell, |before, length| {
            visit((), before, length * self.cost_of_entering(cell))
        })
    }
}

/// What a route would cost if there were no walls: octile distance with eight neighbours, and
/// Manhattan distance with four.
#[derive(Clone, Copy, Debug)]
pub struct Distance {
    goal: Cell,
    straight: f64,
    diagonal: f64,
}

impl Distance {
    /// The distance on `map` to `goal`.
    pub fn to(map: &Map, goal: Cell) -> Self {
        let diagonal = if map.movement() == Movement::Four { 2.0 } else { DIAGONAL };
        Self { goal, straight: map.least_cost, diagonal: diagonal * map.least_cost }
    }

    /// The distance from `cell`.
    #[inline(always)]
    pub fn from(&self, [x, y]: Cell) -> f64 {
        let (dx, dy) = (x.abs_diff(self.goal[0]), y.abs_diff(self.goal[1]));
        self.straight * f64::from(dx.abs_diff(dy)) + self.diagonal * f64::from(dx.min(dy))
    }
}

impl<S: Copy + Into<Cell>> Heuristic<S, (), f64> for Distance {
    type Estimate = f64;

    #[inline(always)]
    fn estimate(&self, &state: &S) -> f64 {
        self.from(state.into())
    }

    fn promise(&self) -> Promise {
        Promise::Consistent
    }
}

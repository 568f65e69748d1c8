//! Boards as a network's inputs.
//!
//! A model knows one goal. It serves any other whose blank a symmetry takes to the same cell: the
//! board is turned, and each tile renamed after the home that it then has.

use heuristics::pdb::{Lookups, Partition, PatternDatabase, PdbError};
use puzzles::{
    Direction,
    tiles::{Board, Symmetry, TileState},
};
use search_core::{Batch, Estimate, Heuristic};

use super::Inputs;
use crate::{Features, Input, LearnError, Shape, error::unsupported};

/// The most cells of a board that a model can be made for.
const MOST_CELLS: usize = 144;

/// The groups of tiles of one way of a partition, in order.
type Way = Vec<Vec<usize>>;

/// One way to see a board as the model's.
#[derive(Clone, Debug)]
pub(super) struct View {
    /// By cell and tile, their flag.
    pub(super) flags: Vec<u16>,
    /// For each sum that the model knows, which of the database's it is.
    pub(super) sums: Vec<usize>,
}

/// The [`Features`] of a model.
#[derive(Clone, Debug)]
pub struct Encoder {
    pub(super) inputs: Inputs,
    pub(super) shape: Shape,
    pub(super) cells: usize,
    /// By cell and tile, the steps from home; 0 for the blank.
    pub(super) steps: Vec<u8>,
    pub(super) views: Vec<View>,
    pub(super) tables: Tables,
}

fn splits(text: Option<&str>) -> Vec<Way> {
    let group = |text: &str| text.split(',').flat_map(str::parse).collect();
    text.iter()
        .flat_map(|text| text.split('+'))
        .map(|split| split.split('/').map(group).collect())
        .collect()
}

fn text(splits: &[Way]) -> String {
    let group =
        |tiles: &Vec<usize>| tiles.iter().map(|tile| format!("{tile},")).collect::<String>();
    let split = |split: &Way| split.iter().map(group).collect::<Vec<_>>().join("/");
    splits.iter().map(split).collect::<Vec<_>>().join("+")
}

/// The inputs that a network must have for settled `inputs` on boards of `cells`.
pub(super) fn shape(inputs: &Inputs, cells: usize) -> Shape {
    let values = usize::from(inputs.manhattan) + usize::from(inputs.misplaced);
    Shape::new(
        usize::from(inputs.cells) * cells * cells,
        values + splits(inputs.tables.as_deref()).len(),
    )
}

impl Encoder {
    /// Shows boards that are bound for `goal` to a model of settled `inputs` that knows `known`.
    pub(super) fn new(
        inputs: &Inputs,
        known: &Board,
        goal: &Board,
        tables: impl FnOnce(&Partition) -> Result<PatternDatabase, PdbError>,
    ) -> Result<Self, LearnError> {
        let size = goal.size();
        let cells = goal.size().cells();
        let homes = goal.cells();
        let turns = Symmetry::all().filter(|turn| turn.size(size) == known.size());
        if turns.clone().next().is_none() {
            return unsupported(format!("the model is for {} boards, not {size}", known.size()));
        }
        if cells > MOST_CELLS {
            return unsupported(format!(
                "a model can have boards of at most {MOST_CELLS} cells, so not {size}"
            ));
        }
        let shape = shape(inputs, cells);
        if shape.inputs() == 0 {
            return unsupported("a model needs at least one input");
        }
        let mut views = Vec::new();
        let mut all_ways = Vec::new();
        for turn in turns.filter(|turn| turn.cell(size, goal.blank()) == known.blank()) {
            let names: Vec<_> =
                homes.iter().map(|&home| known.tile(turn.cell(size, home))).collect();
            let mut sums = Vec::new();
            for split in splits(inputs.tables.as_deref()) {
                let renamed =
                    |group: &Vec<_>| (0..cells).filter(|&t| group.contains(&names[t])).collect();
                let mut split: Way = split.iter().map(renamed).collect();
                split.sort();
                // A mirror image can use only the ways that are there.
                all_ways.extend(views.is_empty().then(|| split.clone()));
                sums.push(all_ways.iter().position(|known| *known == split));
            }
            let flag = |at: usize| (turn.cell(size, at / cells) * cells + names[at % cells]) as u16;
            let flags = (0..cells * cells).map(flag).collect();
            views.extend(sums.into_iter().collect::<Option<_>>().map(|sums| View { flags, sums }));
        }
        views.truncate(1 + usize::from(inputs.mirror));
        if views.is_empty() {
            return unsupported(format!(
                "the model was trained for the goal {known}, and no turn or mirror puts its blank where the goal {goal} has it"
            ));
        }
        let database = match all_ways.is_empty() {
            true => None,
            false => Some(tables(&Partition::parse(&text(&all_ways), goal)?)?),
        };
        let steps = |at: usize| match at % cells {
            0 => 0,
            tile => size.distance(at / cells, homes[tile]) as u8,
        };
        let steps = (0..cells * cells).map(steps).collect();
        Ok(Self { inputs: inputs.clone(), shape, cells, steps, views, tables: Tables(database) })
    }
}

impl<S: TileState> Features<S, Carried> for Encoder {
    fn shape(&self) -> Shape {
        self.shape
    }

    #[inline]
    fn views(&self) -> usize {
        self.views.len()
    }

    #[inline]
    fn describe(&self, state: &S, carried: &Carried, view: usize, input: &mut Input) {
        let view = &self.views[view];
        let mut manhattan = 0;
        let mut misplaced = 0_u16;
        for at in (0..self.cells).map(|cell| cell * self.cells + state.tile(cell)) {
            manhattan += u16::from(self.steps[at]);
            misplaced += u16::from(self.steps[at] > 0);
            if self.inputs.cells {
                input.flag(view.flags[at].into());
            }
        }
        if manhattan == 0 {
            input.goal();
        }
        if self.inputs.manhattan {
            input.value(manhattan.into());
        }
        if self.inputs.misplaced {
            input.value(misplaced.into());
        }
        let sums = self.tables.sums(carried);
        let bound = f32::from(sums.iter().fold(manhattan, |bound, &sum| sum.max(bound)));
        if self.inputs.excess {
            input.bound(bound);
        }
        for sum in view.sums.iter().map(|&split| f32::from(sums[split])) {
            input.value(if self.inputs.excess { sum - f32::from(manhattan) } else { sum });
        }
    }
}

/// The tables among a model's inputs, if it has any.
#[derive(Clone, Debug)]
pub struct Tables(Option<PatternDatabase>);

impl Tables {
    /// The estimate of each split of the tiles.
    #[inline]
    pub(super) fn sums<'a>(&self, carried: &'a Carried) -> &'a [u16] {
        let both = self.0.as_ref().zip(carried.0.as_ref());
        both.map_or(&[], |(database, lookups)| database.sums(lookups))
    }
}

/// Where a board is in the [`Tables`].
#[derive(Clone, Debug)]
pub struct Carried(Option<Lookups>);

impl Estimate<u32> for Carried {
    #[inline]
    fn cost(&self) -> u32 {
        self.0.as_ref().map_or(0, Lookups::cost)
    }
}

impl<S: TileState> Heuristic<S, Direction, u32> for Tables {
    type Estimate = Carried;
    const BATCHED: bool = true;

    fn estimate(&self, state: &S) -> Carried {
        Carried(self.0.as_ref().map(|database| database.estimate(state)))
    }

    #[inline]
    fn update(&self, parent: &S, before: &Carried, split: &Direction, child: &S) -> Carried {
        let both = self.0.as_ref().zip(before.0.as_ref());
        Carried(both.map(|(database, before)| database.update(parent, before, split, child)))
    }

    #[inline]
    fn finish(&self, batch: &mut impl Batch<S, Carried>) {
        if let Some(database) = &self.0 {
            look_up(database, batch);
        }
    }
}

/// Beside a network the look-ups cost little, so they are compiled once for all kinds of batch.
fn look_up<S: TileState>(database: &PatternDatabase, batch: &mut dyn Batch<S, Carried>) {
    struct Inner<'a, S>(&'a mut dyn Batch<S, Carried>);

    impl<S> Batch<S, Lookups> for Inner<'_, S> {
        fn size(&self) -> usize {
            self.0.size()
        }

        fn entry(&mut self, index: usize) -> (&S, &mut Lookups) {
            match self.0.entry(index) {
                (state, Carried(Some(lookups))) => (state, lookups),
                _ => unreachable!("tables make only look-ups"),
            }
        }
    }
    database.finish(&mut Inner(batch));
}

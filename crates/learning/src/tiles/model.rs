//! A network for sliding tiles, with the goal and the inputs that it was trained for.

use std::path::Path;

use heuristics::pdb::{Partition, PatternDatabase, PdbError};
use puzzles::{
    Size,
    tiles::{Board, Packed16, SlidingTiles, TileState},
};
use search_core::Limits;
use serde::{Deserialize, Serialize};

use super::{
    Inputs, Labels,
    encoder::{Encoder, Tables, shape},
    label_file::board,
};
use crate::{Evaluation, LearnError, Learned, Network, error::unsupported};

/// `models/README.md` has the commands that made them.
const SHIPPED: [(usize, &[u8]); 4] = [
    (4, include_bytes!("../../models/4x4.model")),
    (5, include_bytes!("../../models/5x5.model")),
    (6, include_bytes!("../../models/6x6.model")),
    (7, include_bytes!("../../models/7x7.model")),
];

/// A [`Model`] at work, for any [`TileState`].
pub type ModelHeuristic = Learned<Encoder, Tables>;

/// A network for boards of one size, of up to 144 cells.
///
/// It serves the goal that it was trained for, and any other whose blank a turn or a mirror takes
/// to the same cell, such as blank first for blank last.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    goal: Board,
    inputs: Inputs,
    network: Network,
}

#[derive(Serialize, Deserialize)]
struct Subject {
    size: String,
    goal: String,
    inputs: Inputs,
}

impl Model {
    /// The model of a `network` that was trained on these `inputs`, from labels for `goal`.
    pub fn new(goal: &Board, inputs: &Inputs, network: Network) -> Result<Self, LearnError> {
        let inputs = inputs.settled(goal)?;
        if network.shape() != shape(&inputs, goal.size().cells()) {
            return unsupported(format!("the network {network} was trained on other inputs"));
        }
        Ok(Self { goal: goal.clone(), inputs, network })
    }

    /// The model that comes with the crate for square boards of 4×4 to 7×7 whose blank ends in a corner.
    pub fn shipped(size: Size) -> Result<Self, LearnError> {
        match SHIPPED.iter().find(|(side, _)| (size.width(), size.height()) == (*side, *side)) {
            Some((_, bytes)) => {
                Network::from_bytes(bytes).and_then(Self::of).map_err(LearnError::Unsupported)
            }
            None => unsupported(format!(
                "models are shipped for 4x4, 5x5, 6x6 and 7x7 boards; for {size}, train one of your own"
            )),
        }
    }

    /// Reads a model, and verifies its checksum.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, LearnError> {
        let path = path.as_ref();
        Self::of(Network::read(path)?).map_err(|cause| LearnError::file(path, cause))
    }

    fn of((network, subject): (Network, String)) -> Result<Self, String> {
        let Ok(Subject { size, goal, inputs }) = serde_json::from_str(&subject) else {
            return Err(format!("it was trained for {subject:?}, not for sliding tiles"));
        };
        let goal = board(&goal, size.parse().map_err(|error| format!("{error}"))?)?;
        if network.shape() != shape(&inputs, goal.size().cells()) {
            return Err("it is damaged: its network does not fit its inputs".into());
        }
        Ok(Self { goal, inputs, network })
    }

    /// Writes it to `path`, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), LearnError> {
        let size = self.goal.size().to_string();
        let goal = self.goal.to_string();
        let subject = serde_json::to_string(&Subject { size, goal, inputs: self.inputs.clone() });
        let subject =
            subject.map_err(|error| LearnError::file(path.as_ref(), error.to_string()))?;
        self.network.save(path, &subject)
    }

    /// The goal that it was trained for.
    pub fn goal(&self) -> &Board {
        &self.goal
    }

    /// What it sees.
    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// Its network.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The heuristic for `goal`. `tables` is called if the inputs have any;
    /// [`PatternDatabase::build`] will do.
    pub fn heuristic(
        &self,
        goal: &Board,
        tables: impl FnOnce(&Partition) -> Result<PatternDatabase, PdbError>,
    ) -> Result<ModelHeuristic, LearnError> {
        Ok(Encoder::new(&self.inputs, &self.goal, goal, tables)?.guiding(self.network.clone()))
    }

    /// Judges it on the boards of `labels`, by A* on one thread with `weight` on its estimates.
    pub fn evaluate(
        &self,
        labels: &Labels,
        weight: f64,
        limits: &Limits<u32>,
        tables: impl FnOnce(&Partition) -> Result<PatternDatabase, PdbError>,
    ) -> Result<Evaluation, LearnError> {
        let heuristic = self.heuristic(labels.goal(), tables)?;
        match labels.goal().size().cells() {
            ..=16 => evaluate::<Packed16>(&heuristic, labels, weight, limits),
            _ => evaluate::<Board>(&heuristic, labels, weight, limits),
        }
    }
}

impl Encoder {
    pub(super) fn guiding(&self, network: Network) -> ModelHeuristic {
        Learned::over(network, self.clone(), self.tables.clone())
    }
}

fn evaluate<S: TileState>(
    heuristic: &ModelHeuristic,
    labels: &Labels,
    weight: f64,
    limits: &Limits<u32>,
) -> Result<Evaluation, LearnError> {
    let puzzle = SlidingTiles::<S>::new(labels.goal())?;
    let starts = labels.iter().map(|(board, moves)| Ok((puzzle.state(board)?, moves.len() as u32)));
    let starts = starts.collect::<Result<Vec<_>, LearnError>>()?;
    Ok(Evaluation::of(&puzzle, heuristic, starts, |search| {
        search.limits(limits.clone()).weighted_astar(weight)
    })?)
}

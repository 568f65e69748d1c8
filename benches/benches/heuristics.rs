//! The admissible heuristics side by side, on uniformly random 4×4 boards.

use std::{error::Error, fmt::Write, time::Instant};

use heuristics::{
    pdb::{Partition, PatternDatabase},
    tiles::{LinearConflict, Manhattan, Misplaced, WalkingDistance},
};
use puzzles::{
    Direction, Random,
    tiles::{Goal, Packed16, SlidingTiles},
};
use search_core::{Estimate, Heuristic, PruneParent, Search, Stats};

/// The weak heuristics can only be afforded on the first few boards.
const FEW: usize = 8;
const MANY: usize = 100;

struct Table {
    puzzle: SlidingTiles<Packed16>,
    boards: Vec<Packed16>,
    text: String,
}

impl Table {
    /// Adds a row, for which IDA* with the parent pruned solves the first `solved` boards.
    fn row(
        &mut self,
        name: &str,
        size: &str,
        solved: usize,
        heuristic: impl Heuristic<Packed16, Direction, u32>,
    ) -> Result<(), Box<dyn Error>> {
        let sum: u32 = self.boards.iter().map(|board| heuristic.estimate(board).cost()).sum();
        write!(
            self.text,
            "| {name} | {size} | {:.2} |",
            f64::from(sum) / self.boards.len() as f64
        )?;
        let mut total = Stats::default();
        for (count, &board) in (1..=solved).zip(&self.boards) {
            total += Search::new(&self.puzzle, board)
                .heuristic(&heuristic)
                .duplicates(PruneParent)
                .idastar()?
                .stats();
            if [FEW, MANY].contains(&count) {
                let milliseconds = total.elapsed.as_secs_f64() * 1e3 / count as f64;
                write!(self.text, " {} | {milliseconds:.1} |", total.generated / count as u64)?;
            }
        }
        Ok(writeln!(
            self.text,
            "{}",
            " | |".repeat(usize::from(solved < FEW) + usize::from(solved < MANY))
        )?)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let goal = Goal::BlankFirst.board("4x4".parse()?)?;
    let mut random = Random::new(1);
    let puzzle = SlidingTiles::new(&goal)?;
    let boards = (0..1000).map(|_| puzzle.state(&random.board(&goal))).collect::<Result<_, _>>()?;
    let text = format!(
        "| heuristic | tables | mean estimate | nodes, first {FEW} | ms | nodes, first {MANY} | ms |\n|---|---|---|---|---|---|---|\n"
    );
    let mut table = Table { puzzle, boards, text };
    table.row("misplaced", "", 0, Misplaced::new(&goal))?;
    table.row("Manhattan", "", FEW, Manhattan::new(&goal))?;
    table.row("linear conflict", "", FEW, LinearConflict::new(&goal))?;
    table.row("walking distance", "", FEW, WalkingDistance::new(&goal)?)?;
    for name in ["5-5-5", "6-6-3", "7-7-1", "7-8"] {
        let partition = Partition::parse(name, &goal)?;
        let began = Instant::now();
        let megabytes =
            partition.patterns().iter().map(|pattern| pattern.bytes()).sum::<u64>() as f64 / 1e6;
        let reflected = PatternDatabase::build(&partition.clone().with_reflections())?;
        let size = format!("{megabytes:.1} MB, {:.2} s", began.elapsed().as_secs_f64());
        table.row(&format!("{name}, reflected"), &size, MANY, reflected)?;
        if name == "7-8" {
            table.row(
                "7-8, not reflected",
                "the same",
                MANY,
                PatternDatabase::build(&partition)?,
            )?;
        }
    }
    Ok(benches::scoreboard::publish("heuristics.md", &table.text)?)
}

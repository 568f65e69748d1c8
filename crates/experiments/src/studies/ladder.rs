//! `ladder`.

use heuristics::tiles::{Manhattan, Misplaced};
use puzzles::tiles::Goal;
use search_core::Zero;

use super::{
    Lab, Preset,
    lab::Puzzle,
    wording::{figure, mean},
};
use crate::{
    Cell,
    Measure::{self, Expanded, Frontier},
    Plot, Report, Results, StudyError, Style, Table,
};

pub(super) const PRESET: Preset = Preset {
    name: "ladder",
    title: "The difficulty ladder",
    question: "When does a heuristic begin to pay on the 8-puzzle, and what if there is no solution?",
    run,
};

const BOARDS: [&str; 6] =
    ["123456780", "123456708", "120453786", "012453786", "871602543", "123456870"];
/// The place of the hardest solvable board.
const HARD: f64 = 4.0;
/// Each contender, and what a course report found on that board: expanded, and largest frontier.
const CONTENDERS: [(&str, [f64; 2]); 3] = [
    ("uniform cost", [92_458.0, 25_158.0]),
    ("A*, misplaced", [5579.0, 3270.0]),
    ("A*, Manhattan", [447.0, 273.0]),
];

fn run(lab: &Lab<'_>, report: Report) -> Result<Option<Report>, StudyError> {
    let puzzle = Puzzle::new(3, &Goal::BlankLast)?;
    let misplaced = Misplaced::new(&puzzle.goal);
    let manhattan = Manhattan::new(&puzzle.goal);
    let mut study = puzzle
        .study("runs")
        .contender(CONTENDERS[0].0, |start, limits| {
            puzzle.search(start, Zero, limits).uniform_cost()
        })
        .contender(CONTENDERS[1].0, |start, limits| {
            puzzle.search(start, &misplaced, limits).astar()
        })
        .contender(CONTENDERS[2].0, |start, limits| {
            puzzle.search(start, &manhattan, limits).astar()
        });
    for (place, board) in (0..).zip(BOARDS) {
        study =
            study.instances(place, [puzzle.state(&board.parse().map_err(StudyError::set_up)?)?]);
    }
    Ok(lab.whole([study.run(lab.execution)?]).map(|[results]| write_up(report, &results)))
}

fn write_up(report: Report, results: &Results) -> Report {
    let firsts = results.runs().iter().step_by(CONTENDERS.len());
    let names: Vec<_> = firsts
        .map(|run| run.cost.map_or("unsolvable".into(), |moves| format!("{moves}")))
        .collect();
    let plot = |measure: Measure| {
        let plot = Plot::new("moves needed", &measure.to_string()).log_y().categories(&names);
        CONTENDERS.iter().fold(plot, |plot, (name, _)| {
            let places = (0..BOARDS.len()).map(|place| place as f64);
            plot.series(
                name,
                Style::Bars,
                places.map(|place| (place, mean(results, name, place, measure))),
            )
        })
    };
    let columns =
        ["board", "moves", "contender", "expanded", "published", "largest frontier", "published"];
    let table = results.runs().iter().zip(CONTENDERS.iter().cycle()).fold(
        Table::new(columns),
        |table, (run, (_, theirs))| {
            let [expanded, frontier] =
                theirs.map(|x| Cell::number((run.size == HARD).then_some(x), 0));
            let texts = [&run.description, &names[run.size as usize], &run.contender]
                .map(|text| text.as_str().into());
            table.row(texts.into_iter().chain([
                (run.expanded as f64).into(),
                expanded,
                (run.max_frontier as f64).into(),
                frontier,
            ]))
        },
    );
    let all = |place| {
        let [blind, weak, strong] =
            CONTENDERS.map(|(name, _)| figure(mean(results, name, place, Expanded), 0));
        format!(
            "{blind} nodes by uniform cost, {weak} with misplaced tiles and {strong} with Manhattan distance"
        )
    };
    report
        .finding(format!(
            "At 4 moves the search expands {}. At 22 moves it expands {}.",
            all(HARD - 1.0), all(HARD)
        ))
        .finding(format!(
            "On the unsolvable board, every board that can be reached must be ruled out. The search expands {}. A \
             parity test, which is off here, answers without expanding any.",
            all(HARD + 1.0)
        ))
        .method(
            "Graph search on six 3×3 boards, with the blank last in the goal. Ties go to the deeper node. \
             The published counts are from a course report; they depend on how ties are broken, so only \
             their scale can be compared. A board that is the goal expands nothing, and has no bar.",
        )
        .plot("expanded", "Nodes expanded", &plot(Expanded))
        .plot("frontier", "The largest frontier", &plot(Frontier))
        .table("ladder", "Every run", &table)
        .data(results)
}

#[cfg(test)]
mod tests {
    use super::{super::wording::invented, *};

    #[test]
    fn opposite_runs_give_opposite_verdicts() {
        let verdict = |nodes: [u64; 3]| {
            let of_board =
                |place| (0..3).map(move |at| (CONTENDERS[at].0, f64::from(place), nodes[at]));
            let runs: Vec<_> = (0..6).flat_map(of_board).collect();
            write_up(Report::new("", ""), &invented(&runs)).findings().concat()
        };
        let words = "900 nodes by uniform cost, 50 with misplaced tiles and 7 with";
        assert_eq!(verdict([900, 50, 7]).matches(words).count(), 3);
        assert_eq!(verdict([7, 50, 900]).matches("900 with Manhattan").count(), 3);
    }
}

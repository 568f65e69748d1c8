//! Races against `pathfinding`, on one thread, through the public API.

use std::{error::Error, process::Command};

use benches::{
    fifteen::Node,
    grids::{Map, Numbered, SIDE},
    scoreboard::{Scoreboard, publish},
};
use criterion::Criterion;
use heuristics::{
    pdb::{Partition, PatternDatabase},
    tiles::Manhattan,
};
use ordered_float::OrderedFloat;
use pathfinding::prelude as peer;
use puzzles::{
    Random,
    tiles::{Board, Goal, Packed16, SlidingTiles},
};
use search_core::{Cost, Limits, Outcome, Promise, PruneParent, Search, SearchError};

const PEER: &str = "pathfinding";

fn cost<S, A, C: Cost>(outcome: Result<Outcome<S, A, C>, SearchError>) -> Option<C> {
    Some(outcome.ok()?.solution()?.cost())
}

struct Fifteen {
    goal: Board,
    puzzle: SlidingTiles<Packed16>,
    manhattan: Manhattan,
}

impl Fifteen {
    fn new() -> Result<Self, Box<dyn Error>> {
        let goal = Goal::BlankFirst.board("4x4".parse()?)?;
        Ok(Self { puzzle: SlidingTiles::new(&goal)?, manhattan: Manhattan::new(&goal), goal })
    }

    fn search(&self, board: &Board) -> Search<&SlidingTiles<Packed16>, &Manhattan> {
        Search::new(&self.puzzle, self.puzzle.state(board).expect("a 4x4 board"))
            .heuristic(&self.manhattan)
    }

    /// The first `count` random boards for which IDA* generates `least` to twice as many nodes.
    fn boards(&self, count: usize, least: u64) -> Result<Vec<Board>, Box<dyn Error>> {
        let tables = PatternDatabase::build(&Partition::parse("6-6-3", &self.goal)?)?;
        let takes = |outcome: Result<Outcome<_, _, u32>, _>, nodes| {
            outcome.is_ok_and(|o| o.limit().is_none() && o.stats().generated >= nodes)
        };
        let suits = |board: &Board| {
            let search = |nodes| {
                self.search(board).duplicates(PruneParent).limits(Limits::new().nodes(nodes))
            };
            // Tables rule out the hopeless boards cheaply.
            takes(search(least / 50).heuristic(&tables).idastar(), 0)
                && takes(search(2 * least).idastar(), least)
        };
        let mut random = Random::new(1);
        Ok(std::iter::repeat_with(|| random.board(&self.goal)).filter(suits).take(count).collect())
    }
}

/// The most megabytes that a process holds while `who` solves `board`. Linux alone says.
fn peak_memory(who: &str, board: &Board) -> Option<f64> {
    let child = Command::new(std::env::current_exe().ok()?)
        .args(["--peak", who, &board.to_string()])
        .output()
        .ok()?;
    String::from_utf8(child.stdout).ok()?.trim().parse().ok()
}

#[allow(clippy::print_stdout)]
fn print_peak_memory(who: &str, board: &Board) -> Result<(), Box<dyn Error>> {
    let found = if who == PEER {
        Node::new(board).peer_astar()
    } else {
        cost(Fifteen::new()?.search(board).astar())
    };
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find(|line| line.starts_with("VmHWM")).filter(|_| found.is_some());
    println!(
        "{}",
        line.and_then(|line| line.split_whitespace().nth(1)).ok_or("no peak")?.parse::<f64>()?
            / 1e3
    );
    Ok(())
}

fn fifteen(criterion: &mut Criterion, scores: &mut Scoreboard) -> Result<(), Box<dyn Error>> {
    let ours = Fifteen::new()?;
    let all = |boards: &[Board], solve: &dyn Fn(&Board) -> Option<u32>| {
        boards.iter().map(solve).collect::<Vec<_>>()
    };
    let boards = ours.boards(2, 25_000_000)?;
    scores.race(
        criterion,
        "A* on 4x4",
        &mut [
            ("ours", &mut || all(&boards, &|board| cost(ours.search(board).astar()))),
            (PEER, &mut || all(&boards, &|board| Node::new(board).peer_astar())),
        ],
    );
    let peak = |who| boards.iter().map(|board| peak_memory(who, board)).sum::<Option<f64>>();
    if let (Some(ours), Some(theirs)) = (peak("ours"), peak(PEER)) {
        scores.note("A* on 4x4, mean peak memory", PEER, [ours / 2.0, theirs / 2.0], "MB");
    }
    let idastar = |board: &Board, threads| {
        cost(ours.search(board).duplicates(PruneParent).parallel_idastar(threads))
    };
    let boards = ours.boards(8, 3_000_000)?;
    scores.race(
        criterion,
        "IDA* on 4x4",
        &mut [
            ("ours", &mut || all(&boards, &|board| idastar(board, 1))),
            (PEER, &mut || all(&boards, &|board| Node::new(board).peer_idastar())),
            ("a loop for this puzzle alone", &mut || {
                all(&boards, &|board| Node::new(board).bare_idastar())
            }),
        ],
    );
    let boards = ours.boards(3, 50_000_000)?;
    scores.race(
        criterion,
        "IDA* on 4x4, two threads",
        &mut [
            ("ours", &mut || all(&boards, &|board| idastar(board, 2))),
            ("one thread", &mut || all(&boards, &|board| idastar(board, 1))),
        ],
    );
    Ok(())
}

fn maps(criterion: &mut Criterion, scores: &mut Scoreboard) {
    const CLOSURES: &str = "ours by closures";
    let is_goal = |&cell: &u32| cell == Map::GOAL;
    let rounded = |cost: f64| (cost * 1e6).round() as u64;
    for (name, map) in [("maze", Map::maze(1)), ("obstacles", Map::obstacles(1))] {
        let whole = || Search::new(Numbered(|cell| map.straight(cell)), Map::START);
        let real = || Search::new(Numbered(|cell| map.diagonal(cell)), Map::START);
        let (straight, diagonal) =
            (|&cell: &u32| map.straight(cell), |&cell: &u32| map.diagonal(cell));
        let wrapped =
            |&cell: &u32| map.diagonal(cell).map(|(next, cost)| (next, OrderedFloat(cost)));
        let (steps, length) =
            (|&cell: &u32| Map::steps_to_goal(cell), |&cell: &u32| Map::length_to_goal(cell));
        assert!(cost(whole().bfs()).is_some(), "the {name} has no path");
        scores.race(
            criterion,
            &format!("A*, {name}, whole"),
            &mut [
                ("ours", &mut || cost(whole().estimate(Promise::Consistent, steps).astar())),
                (PEER, &mut || Some(peer::astar(&Map::START, straight, steps, is_goal)?.1)),
                (CLOSURES, &mut || {
                    cost(
                        Search::from_fns(Map::START, straight, is_goal)
                            .estimate(Promise::Consistent, steps)
                            .astar(),
                    )
                }),
            ],
        );
        scores.race(
            criterion,
            &format!("Dijkstra, {name}, whole"),
            &mut [
                ("ours", &mut || cost(whole().uniform_cost())),
                (PEER, &mut || Some(peer::dijkstra(&Map::START, straight, is_goal)?.1)),
                (CLOSURES, &mut || {
                    cost(Search::from_fns(Map::START, straight, is_goal).uniform_cost())
                }),
            ],
        );
        scores.race(
            criterion,
            &format!("A*, {name}, f64"),
            &mut [
                ("ours", &mut || {
                    cost(real().estimate(Promise::Consistent, length).astar()).map(rounded)
                }),
                (PEER, &mut || {
                    Some(rounded(
                        *peer::astar(
                            &Map::START,
                            wrapped,
                            |cell| OrderedFloat(length(cell)),
                            is_goal,
                        )?
                        .1,
                    ))
                }),
                (CLOSURES, &mut || {
                    cost(
                        Search::from_fns(Map::START, diagonal, is_goal)
                            .estimate(Promise::Consistent, length)
                            .astar(),
                    )
                    .map(rounded)
                }),
            ],
        );
        scores.race(
            criterion,
            &format!("Dijkstra, {name}, f64"),
            &mut [
                ("ours", &mut || cost(real().uniform_cost()).map(rounded)),
                (PEER, &mut || Some(rounded(*peer::dijkstra(&Map::START, wrapped, is_goal)?.1))),
                (CLOSURES, &mut || {
                    cost(Search::from_fns(Map::START, diagonal, is_goal).uniform_cost())
                        .map(rounded)
                }),
            ],
        );
    }
}

fn eight(criterion: &mut Criterion, scores: &mut Scoreboard) -> Result<(), Box<dyn Error>> {
    let (board, goal): (Board, Board) = ("867254301".parse()?, "123456780".parse()?);
    let puzzle = SlidingTiles::<Packed16>::new(&goal)?;
    let (start, end) = (puzzle.state(&board)?, Node::new(&goal));
    scores.race(
        criterion,
        "BFS over the 8-puzzle",
        &mut [
            ("ours", &mut || cost(Search::new(&puzzle, start).bfs())),
            (PEER, &mut || {
                Some(
                    peer::bfs(&Node::new(&board), |node| node.children::<3>(), |node| *node == end)?
                        .len() as u32
                        - 1,
                )
            }),
        ],
    );
    Ok(())
}

fn tiny(criterion: &mut Criterion, scores: &mut Scoreboard) {
    let (map, mut random) = (Map::obstacles(2), Random::new(3));
    let steps = |&cell: &u32| map.straight(cell);
    let distance = |a: u32, b: u32| (a % SIDE).abs_diff(b % SIDE) + (a / SIDE).abs_diff(b / SIDE);
    let ours = |(from, to): (u32, u32)| {
        Search::from_fns(from, steps, move |&cell| cell == to)
            .estimate(Promise::Consistent, move |&cell| distance(cell, to))
    };
    let free: Vec<_> = (SIDE + 1..SIDE * (SIDE - 1) - 1)
        .flat_map(|cell| map.straight(cell))
        .map(|step| step.0)
        .collect();
    let mut query = || {
        let from = *random.choose(&free)?;
        let to = random.walk(&Numbered(|cell| map.straight(cell)), &from, 12);
        (ours((from, to)).astar().ok()?.stats().generated < 50).then_some((from, to))
    };
    let queries: Vec<_> = std::iter::repeat_with(&mut query).flatten().take(10_000).collect();
    let theirs = |&(from, to): &(u32, u32)| {
        Some(peer::astar(&from, steps, |&cell| distance(cell, to), |&cell| cell == to)?.1)
    };
    scores.race(
        criterion,
        "10,000 tiny queries",
        &mut [
            ("ours", &mut || {
                queries.iter().map(|&query| cost(ours(query).astar())).sum::<Option<u32>>()
            }),
            (PEER, &mut || queries.iter().map(theirs).sum()),
        ],
    );
}

fn main() -> Result<(), Box<dyn Error>> {
    if let [_, flag, who, board] = &std::env::args().collect::<Vec<_>>()[..]
        && flag == "--peak"
    {
        return print_peak_memory(who, &board.parse()?);
    }
    let (mut criterion, mut scores) =
        (Criterion::default().without_plots().configure_from_args(), Scoreboard::default());
    maps(&mut criterion, &mut scores);
    eight(&mut criterion, &mut scores)?;
    tiny(&mut criterion, &mut scores);
    fifteen(&mut criterion, &mut scores)?;
    Ok(publish("races.md", &scores.table())?)
}

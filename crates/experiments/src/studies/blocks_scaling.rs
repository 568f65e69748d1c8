//! `blocks-scaling`.

use heuristics::blocks::Manhattan;
use puzzles::blocks::{BlocksWorld, Cell as Square, Grid};
use search_core::{Algorithm, Duplicates, Limits, Search, TieBreak};

use super::{
    Lab, Preset,
    wording::{compared, figure, mean, stated},
};
use crate::{
    Measure::{Cost, Frontier, Generated},
    Report, Results, Study, StudyError, Table,
};

pub(super) const PRESET: Preset = Preset {
    name: "blocks-scaling",
    title: "How search scales in the blocks world",
    question: "How do nodes and memory grow with the depth, the grid and the number of blocks?",
    run,
};

const KINDS: [(&str, Duplicates); 2] = [("tree", Duplicates::None), ("graph", Duplicates::Full)];
const FIXED: [(&str, Algorithm); 3] =
    [("BFS", Algorithm::Bfs), ("IDS", Algorithm::IterativeDeepening), ("A*", Algorithm::AStar)];

fn search(
    world: &BlocksWorld,
    duplicates: Duplicates,
    limits: Limits<u32>,
) -> Search<&BlocksWorld, Manhattan> {
    let search = Search::new(world, world.start().clone()).heuristic(Manhattan::new(world));
    search.duplicates(duplicates).ties(TieBreak::Oldest).limits(limits)
}

fn study(name: &str, seeds: u32, nodes: u64) -> Study<'static, BlocksWorld> {
    let mut study =
        Study::new(name).describing(|world: &BlocksWorld| world.grid(world.start()).to_string());
    for (kind, duplicates) in KINDS {
        for (name, algorithm) in FIXED {
            study = study.contender(&format!("{name}, {kind}"), move |world, limits| {
                search(world, duplicates, limits).run(algorithm)
            });
        }
        study =
            study.random_contender(&format!("DFS, {kind}"), seeds, move |world, limits, seed| {
                search(world, duplicates, limits).shuffle(seed).dfs()
            });
    }
    study.limits(Limits::new().nodes(nodes))
}

/// The start and goal with `blocks` in rows of three from the bottom left, which are to stand in
/// towers of three from the second column on. Three on 4×4 are the classic problem.
fn grids(side: usize, blocks: usize) -> Result<[Grid; 2], StudyError> {
    let [mut start, mut goal] = [(); 2].map(|()| vec![vec![Square::White; side]; side]);
    start[side - 1][side - 1] = Square::Agent;
    for block in 0..blocks {
        let tower = block / 3;
        let place = block % 3;
        let name = Square::Block(block as u16 + 1);
        start[side - 1 - tower][place] = name;
        goal[side - (blocks - 3 * tower).min(3) + place][1 + tower] = name;
    }
    let grid = |rows: &[Vec<_>]| Grid::from_rows(rows).map_err(StudyError::set_up);
    Ok([grid(&start)?, grid(&goal)?])
}

fn world([start, goal]: &[Grid; 2]) -> Result<BlocksWorld, StudyError> {
    BlocksWorld::new(start, goal).map_err(StudyError::set_up)
}

fn run(lab: &Lab<'_>, report: Report) -> Result<Option<Report>, StudyError> {
    let seeds = lab.pick(3, 30, 100);
    let nodes = lab.pick(200_000, 3_000_000, 30_000_000);
    // On large grids a random walk takes millions of steps.
    let fewer = lab.pick(2, 8, 30);
    let classic = grids(4, 3)?;
    let start = world(&classic)?;
    let mut by_depth = study("depth", seeds, 10_000_000);
    let outcome =
        search(&start, Duplicates::Full, Limits::new()).bfs().map_err(StudyError::set_up)?;
    let states = outcome.solution().map_or(&[][..], |path| path.states());
    for (depth, state) in (0..).zip(states.iter().rev()).skip(1) {
        by_depth = by_depth
            .solved_instances(depth, [(world(&[start.grid(state), classic[1].clone()])?, depth)]);
    }
    let mut by_side = study("grid", fewer, nodes);
    let mut by_blocks = study("blocks", fewer, nodes);
    for side in 4..=lab.pick(6_u8, 10, 12) {
        by_side = by_side.instances(side, [world(&grids(side.into(), 3)?)?]);
    }
    for blocks in 1..=lab.pick(4_u8, 6, 6) {
        by_blocks = by_blocks.instances(blocks, [world(&grids(4, blocks.into())?)?]);
    }
    let results =
        [by_depth.run(lab.execution)?, by_side.run(lab.execution)?, by_blocks.run(lab.execution)?];
    let report = report
        .method(format!(
            "The classic problem goes from {} to {} in 14 moves. Each state of its solution is a start, \
             which gives depths 1 to 14. Then the grid grows around three blocks, and then the 4×4 \
             grid gets more blocks, under a limit of {} nodes.",
            classic[0], classic[1], figure(nodes as f64, 0)
        ))
        .method(format!(
            "Tree search notices no repeated state, and graph search every one. BFS tests for the goal \
             when it generates a node, IDS begins at limit 0, and A* adds up the blocks' Manhattan \
             distances and breaks ties first in, first out. DFS takes children in random order, with \
             {seeds} seeds at each depth and {fewer} elsewhere; whiskers are 95% intervals. Memory is the \
             largest frontier, or the longest path for DFS and IDS. Graph search holds the states that \
             it has expanded as well."
        ));
    Ok(lab.whole(results).map(|results| write_up(report, &results)))
}

fn write_up(mut report: Report, [depth, grid, blocks]: &[Results; 3]) -> Report {
    let (nodes, at) = (
        |name| stated(depth, name, 14.0, Generated),
        |name, measure| stated(depth, name, 14.0, measure),
    );
    let growth =
        |name| (mean(depth, name, 14.0, Generated) / mean(depth, name, 4.0, Generated)).powf(0.1);
    let reach = |results: &Results, name: &str| {
        let solved = results
            .summaries()
            .into_iter()
            .filter(|at| at.contender == name && at.unfinished() == 0);
        figure(solved.map(|at| at.size).reduce(f64::max), 0)
    };
    report = report
        .finding(format!(
            "From depth 4 on, each move multiplies the nodes of tree search by {:.1} for BFS, {:.1} for IDS \
             and {:.1} for A*. At depth 14 they generate {}, {} and {}.",
            growth("BFS, tree"), growth("IDS, tree"), growth("A*, tree"),
            nodes("BFS, tree"), nodes("IDS, tree"), nodes("A*, tree")
        ))
        .finding(format!(
            "Noticing repeated states saves {} the heuristic: graph BFS generates {} nodes, and tree A* {}. \
             With both, graph A* generates {}.",
            compared(
                mean(depth, "BFS, graph", 14.0, Generated), mean(depth, "A*, tree", 14.0, Generated),
                ["more nodes than", "as many nodes as", "fewer nodes than"]
            ),
            nodes("BFS, graph"), nodes("A*, tree"), nodes("A*, graph")
        ))
        .finding(format!(
            "At depth 14, tree BFS has {} nodes waiting at once, and IDS holds {}. Random tree DFS \
             generates {} nodes, and its solutions have {} moves.",
            at("BFS, tree", Frontier), at("IDS, tree", Frontier), nodes("DFS, tree"), at("DFS, tree", Cost)
        ))
        .finding(format!(
            "Within the limit, graph A* solves grids up to a side of {}, and up to {} blocks. Tree IDS reaches {} blocks.",
            reach(grid, "A*, graph"), reach(blocks, "A*, graph"), reach(blocks, "IDS, tree")
        ));
    for (results, axis) in
        [(depth, "depth"), (grid, "side of the grid"), (blocks, "number of blocks")]
    {
        for (measure, file, what) in [(Generated, "nodes", "Nodes"), (Frontier, "memory", "Memory")]
        {
            for (kind, _) in KINDS {
                let plot = results.only(|run| run.contender.ends_with(kind)).plot(measure, axis);
                let name = format!("{}-{file}-{kind}", results.name());
                report = report.plot(&name, &format!("{what} of {kind} search, by {axis}"), &plot);
            }
        }
        report = report.data(results);
    }
    let mut table = Table::new(["depth", "BFS", "IDS", "A*"]);
    for size in (1..=14).map(f64::from) {
        let counts =
            FIXED.map(|(name, _)| mean(depth, &format!("{name}, tree"), size, Generated).into());
        table = table.row([size.into()].into_iter().chain(counts));
    }
    let deepest = depth.only(|run| run.size == 14.0).table(&[Generated, Frontier, Cost], "depth");
    report.table("depth-table", "Nodes generated by tree search, the start included", &table).table(
        "classic",
        "The classic problem",
        &deepest,
    )
}

#[cfg(test)]
mod tests {
    use super::{super::wording::invented, *};

    #[test]
    fn opposite_runs_give_opposite_verdicts() {
        let verdict = |graph, informed| {
            let runs = invented(&[("BFS, graph", 14.0, graph), ("A*, tree", 14.0, informed)]);
            write_up(Report::new("", ""), &[(); 3].map(|()| runs.clone())).findings().concat()
        };
        assert!(verdict(10, 1000).contains("saves more nodes than"));
        assert!(verdict(1000, 10).contains("saves fewer nodes than"));
    }
}

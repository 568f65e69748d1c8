//! A study of a new domain: measuring one litre with three jugs of growing size.

use experiments::{Execution, Measure, Report, Study};
use search_core::{Limits, Search};

/// Every way to fill, empty or pour jugs of these `sizes`.
fn steps(sizes: [u32; 3], held: [u32; 3]) -> impl Iterator<Item = ([u32; 3], u32)> {
    let with =
        move |jug, litres| std::array::from_fn(|at| if at == jug { litres } else { held[at] });
    let pour = move |from: usize, to: usize| {
        let litres = held[from].min(sizes[to] - held[to]);
        let mut after = held;
        (after[from], after[to]) = (held[from] - litres, held[to] + litres);
        after
    };
    let each = move |j| [with(j, 0), with(j, sizes[j]), pour(j, (j + 1) % 3), pour(j, (j + 2) % 3)];
    (0..3).flat_map(each).map(|after| (after, 1))
}

fn main() -> Result<(), experiments::StudyError> {
    let folder = std::env::args().nth(1).unwrap_or("target/jugs".into());
    let search =
        |sizes| Search::from_fns([0; 3], move |&at| steps(sizes, at), |at| at.contains(&1));
    let mut study = Study::new("jugs")
        .limits(Limits::new().nodes(200_000))
        .contender("BFS", |&sizes, limits| search(sizes).limits(limits).bfs())
        .contender("IDS", |&sizes, limits| search(sizes).limits(limits).iterative_deepening())
        .random_contender("DFS", 5, |&sizes, limits, seed| {
            search(sizes).limits(limits).shuffle(seed).dfs()
        });
    for size in [7, 13, 29, 53, 101, 211] {
        study = study.instances(size, (2..12).map(|more| [size, size + more, 2 * size + 3]));
    }
    let results = study.run(&Execution::in_folder(&folder))?;
    Report::new("Water jugs", "Which blind search measures one litre with the least work?")
        .plot("nodes", "Nodes", &results.plot(Measure::Generated, "smallest jug").log_x())
        .table(
            "means",
            "Means",
            &results.table(&[Measure::Generated, Measure::Cost], "smallest jug"),
        )
        .data(&results)
        .write(&folder)
        .map(drop)
}

//! `routes`.

use std::{collections::BTreeMap, fs, path::Path};

use grids::{Cell, Distance, Jumps, Map, Router, Steps, read_scenario};
use puzzles::Random;
use search_core::Search;

use super::{
    Lab, Preset,
    wording::{figure, mean, times},
};
use crate::{
    Measure::{Cost, Expanded, Milliseconds},
    Report, Results, Study, StudyError,
};

pub(super) const PRESET: Preset = Preset {
    name: "routes",
    title: "Routes on grid maps",
    question: "How do Dijkstra's algorithm, A* and jump point search scale with the length of a route?",
    run,
};

const DIJKSTRA: &str = "Dijkstra";
const ASTAR: &str = "A*";
const JUMPS: &str = "jump points";
const LENGTH: &str = "length of the route";

/// A named map, with the starts and goals of its queries.
struct Site {
    name: String,
    map: Map,
    queries: Vec<[Cell; 2]>,
}

/// Scattered obstacles, and rooms with doors.
fn generated(side: u32, queries: usize, seed: u64) -> Result<Vec<Site>, StudyError> {
    let mut random = Random::new(seed);
    let numbers: Vec<u32> = (0..side).collect();
    let mut below = |end: u32| random.choose(&numbers[..end as usize]).copied().unwrap_or(0);
    let obstacles = Map::from_fn(side, side, |_| below(10) > 0);
    let rooms = Map::from_fn(side, side, |[x, y]| x % 16 > 0 && y % 16 > 0 || below(10) == 0);
    let mut sites = Vec::new();
    for (name, map) in [("obstacles", obstacles), ("rooms", rooms)] {
        let map = map.map_err(StudyError::set_up)?;
        // Uniform goals would give hardly any short routes, so the reach varies too.
        let query = |number: usize| {
            let reach = side >> (number % 5);
            let start = [below(side), below(side)];
            [start, start.map(|at| (at + below(reach)).min(side - 1))]
        };
        let drawn = (0..20 * queries).map(query);
        let connected = drawn.filter(|&[start, goal]| map.are_connected(start, goal));
        sites.push(Site { name: name.into(), queries: connected.take(queries).collect(), map });
    }
    Ok(sites)
}

/// Every `NAME.map` in `folder` that has a `NAME.map.scen`, with evenly spaced queries.
fn read(folder: &Path, queries: usize) -> Result<Vec<Site>, StudyError> {
    let fault = |path: &Path, cause: &dyn std::fmt::Display| {
        StudyError::Unsupported(format!("{}: {cause}", path.display()))
    };
    let open = |path: &Path| fs::File::open(path).map_err(|error| fault(path, &error));
    let entries = fs::read_dir(folder).map_err(|error| fault(folder, &error))?;
    let mut files: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    files.retain(|file| file.extension() == Some("map".as_ref()));
    files.sort();
    if files.is_empty() {
        return Err(fault(folder, &"it holds no NAME.map with a NAME.map.scen beside it"));
    }
    let site = |file: &Path| {
        let map = Map::read(open(file)?).map_err(|error| fault(file, &error))?;
        let scenario = file.with_extension("map.scen");
        let all =
            read_scenario(open(&scenario)?, &map).map_err(|error| fault(&scenario, &error))?;
        let chosen = all.iter().step_by(all.len().div_ceil(queries).max(1));
        let queries = chosen.map(|query| [query.start, query.goal]).collect();
        let name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Site { name, map, queries })
    };
    files.iter().map(|file| site(file)).collect()
}

fn run(lab: &Lab<'_>, report: Report) -> Result<Option<Report>, StudyError> {
    let queries = lab.pick(20, 300, 2000);
    let sites = match &lab.execution.maps {
        Some(folder) => read(folder, queries)?,
        None => generated(lab.pick(64, 512, 512), queries, lab.seed())?,
    };
    let mut by_length = BTreeMap::<u32, Vec<_>>::new();
    let mut router = Router::new();
    for (number, site) in sites.iter().enumerate() {
        for &[start, goal] in &site.queries {
            let route = router.route(&site.map, start, goal).map_err(StudyError::set_up)?;
            if let Some(cost) = route.cost().filter(|&cost| cost > 0.0) {
                by_length
                    .entry(1 << cost.log2().round() as u32)
                    .or_default()
                    .push((number, start, goal));
            }
        }
    }
    let sites = &sites;
    let mut study = Study::<(usize, Cell, Cell), f64>::new("runs")
        .describing(|&(site, start, goal)| format!("{} {start:?} to {goal:?}", sites[site].name))
        .timed();
    for (length, queries) in by_length {
        study = study.instances(length, queries);
    }
    let results = study
        .contender(DIJKSTRA, |&(site, start, goal), limits| {
            Search::new(Steps::new(&sites[site].map, goal), start).limits(limits).uniform_cost()
        })
        .contender(ASTAR, |&(site, start, goal), limits| {
            let steps = Steps::new(&sites[site].map, goal);
            Search::new(steps, start).heuristic(steps.distance()).limits(limits).astar()
        })
        .reporting_contender(JUMPS, |&(site, start, goal), limits| {
            let map = &sites[site].map;
            let Ok(jumps) = Jumps::new(map, start, goal) else {
                // Jump points are not valid on a map with water.
                return Ok(runner::Summary::new(
                    search_core::Status::GaveUp,
                    None,
                    0.0,
                    Default::default(),
                ));
            };
            let search = Search::new(&jumps, jumps.start()).heuristic(Distance::to(map, goal));
            let route = grids::Route::from(search.limits(limits).astar()?);
            Ok(runner::Summary::new(
                route.status(),
                route.cost(),
                route.lower_bound(),
                route.stats(),
            ))
        })
        .run(lab.execution)?;
    let Some([results]) = lab.whole([results]) else { return Ok(None) };
    let names: Vec<_> = sites.iter().map(|site| site.name.as_str()).collect();
    Ok(Some(
        findings(report, &results)
            .method(format!(
                "Up to {queries} queries on each of these maps: {}. Steps go to eight neighbours and \
                 cut no corner. A* and jump point search (Harabor and Grastien 2011) estimate by octile \
                 distance. Routes are grouped by the power of two nearest to their length. Runs are made \
                 one at a time, and each allocates its own memory. Whiskers are 95% intervals.",
                names.join(", ")
            ))
            .plot("nodes", "Nodes expanded, by length", &results.plot(Expanded, LENGTH).log_x())
            .plot("time", "Time, by length", &results.plot(Milliseconds, LENGTH).log_x())
            .table("means", "Means", &results.table(&[Cost, Expanded, Milliseconds], "length"))
            .data(&results),
    ))
}

fn findings(report: Report, results: &Results) -> Report {
    let longest = results.runs().iter().map(|run| run.size).fold(0.0, f64::max);
    [(ASTAR, DIJKSTRA), (JUMPS, ASTAR)].into_iter().fold(report, |report, (one, other)| {
        let [nodes, time] = [Expanded, Milliseconds]
            .map(|measure| [one, other].map(|name| mean(results, name, longest, measure)));
        report.finding(format!(
            "On the longest routes, of about {} steps, the search by {one} expands {} nodes as {other}, and takes {} time.",
            figure(longest, 0),
            times(nodes, "as many"),
            times(time, "as much"),
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::{super::wording::invented, *};

    #[test]
    fn opposite_runs_give_opposite_findings() {
        let finding = |nodes| {
            let results = invented(&[(DIJKSTRA, 8.0, 100), (ASTAR, 8.0, nodes)]);
            findings(Report::new("", ""), &results).findings()[0].clone()
        };
        assert!(finding(25).contains("25.0% as many nodes"));
        assert!(finding(400).contains("4.0 times as many nodes"));
    }
}

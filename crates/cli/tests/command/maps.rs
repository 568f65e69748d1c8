//! `route`, `agents` and `pancakes`.

use std::fs;

use crate::{Ran, tiles, tiles_in};

/// Runs `arguments` beside a map and a scenario, and returns the picture too.
fn on(map: &str, scenario: &str, arguments: &str) -> (Ran, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("map"), map).unwrap();
    fs::write(folder.path().join("scen"), scenario).unwrap();
    let ran = tiles_in(folder.path(), &format!("{arguments}|--map|map|--json"), "");
    assert_eq!(fs::read_to_string(folder.path().join("map")).unwrap(), map);
    (ran, fs::read_to_string(folder.path().join("out.svg")).unwrap_or_default())
}

const BLOCK: &str = "....\n.##.\n....\n";

#[test]
fn every_optimal_algorithm_goes_round_the_block() {
    for algorithm in ["auto", "jps", "astar", "ucs", "fringe", "idastar", "bidirectional"] {
        let arguments = format!("route|--from|0,1|--to|3,1|--svg|out.svg|--algorithm|{algorithm}");
        let (ran, picture) = on(BLOCK, "", &arguments);
        assert_eq!(ran.status, 0, "{algorithm}: {}", ran.err);
        assert_eq!(ran.json()[0]["cost"].as_f64(), Some(5.0), "{algorithm}");
        assert!(picture.contains("<svg"));
    }
}

#[test]
fn a_route_that_cannot_be_is_named_and_the_map_is_never_overwritten() {
    assert_eq!(on(".#.\n", "", "route|--from|0,0|--to|2,0").0.status, 1);
    assert_eq!(on(BLOCK, "", "route|--from|0,0|--to|9,0").0.status, 2);
    assert_eq!(on(BLOCK, "", "route|--from|0,0|--to|3,0|--svg|map").0.status, 2);
    let ran = on(BLOCK, "0 0 3 0\n0 0 3 7\n", "route|--scen|scen").0;
    assert!(ran.status == 2 && ran.err.contains("line 2"), "{}", ran.err);
}

#[test]
fn two_agents_pass_by_a_siding_and_not_without_one() {
    let swap = "0 0 2 0\n2 0 0 0\n";
    for algorithm in ["auto", "cbs", "icts", "astar"] {
        let arguments = format!("agents|--scen|scen|--svg|out.svg|--algorithm|{algorithm}");
        let (ran, picture) = on("...\n#.#\n", swap, &arguments);
        assert_eq!(ran.json()[0]["cost"].as_f64(), Some(7.0), "{algorithm}");
        assert!(ran.json()[0]["optimal"] == true && picture.contains("<animate"));
        assert_eq!(on("...\n", swap, &arguments).0.status, 1, "{algorithm}");
    }
}

#[test]
fn pancakes_are_sorted_in_the_fewest_flips() {
    let ran = tiles("pancakes|1 3 2|--json", "");
    assert_eq!(ran.json()[0]["cost"].as_f64(), Some(3.0), "{}", ran.err);
}

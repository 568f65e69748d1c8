//! Proofs that are resumed, shared between jobs and joined, and the tables for them.

use std::fs;

use crate::tiles_in;

#[test]
fn parts_that_are_stopped_and_resumed_join_into_the_optimum() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str, input: &str| tiles_in(folder.path(), arguments, input);
    let board = run("random|--size|6x3|--walk|36|--seed|4", "").out;
    let plain = run("solve|--json|--algorithm|idastar|--heuristic|manhattan", &board);
    let part = |part: u32, limit: &str| {
        run(
            &format!("solve|--json|--optimal|--part|{part}/2|--output|{part}|--resume{limit}"),
            &board,
        )
    };
    for number in [1, 2] {
        assert_eq!(part(number, "|--max-nodes|100").status, 3);
    }
    assert_eq!(part(1, "").status, 0);
    let half = run("merge|1|2", "");
    assert!(half.status == 3 && half.out.contains("2/2"), "{}", half.out);
    assert_eq!(part(2, "").status, 0);
    let whole = &run("merge|2|1|--json", "").json()[0];
    assert_eq!((&whole["optimal"], &whole["length"]), (&true.into(), &plain.json()[0]["length"]));

    let other_split = run("solve|--optimal|--part|1/3|--output|1|--resume", &board);
    assert_eq!(other_split.status, 2, "{}", other_split.err);
}

#[test]
fn tables_stay_within_the_memory_that_is_allowed() {
    let folder = tempfile::tempdir().unwrap();
    let build = |memory: &str| {
        tiles_in(folder.path(), &format!("tables|build|--size|4x4|--max-memory|{memory}"), "")
    };
    let refused = build("1K");
    assert!(refused.status == 2 && refused.err.contains("raise --max-memory"));
    assert_eq!(build("20M").status, 0);
    let files = fs::read_dir(folder.path().join("cache")).unwrap();
    let bytes: u64 = files.map(|file| file.unwrap().metadata().unwrap().len()).sum();
    assert!((1_000_000..20_000_000).contains(&bytes), "{bytes}");
}

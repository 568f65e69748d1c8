//! JSON fields, exit statuses and messages.

use std::fs;

use serde_json::json;

use crate::{tiles, tiles_in};

#[test]
fn json_has_its_fields_and_no_others() {
    let ran = tiles(
        "solve|--json|--algorithm|bfs|--max-nodes|100",
        "120453786\n123456870\n123456788\n867254301\n",
    );
    let fields = |line: &serde_json::Value| {
        line.as_object().unwrap().keys().cloned().collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        ran.json().iter().map(fields).collect::<Vec<_>>(),
        [
            "board expanded generated goal index length lower_bound max_frontier moves optimal seconds status version",
            "board expanded generated goal index max_frontier reason seconds status version",
            "error index status version",
            "board expanded generated goal index limit lower_bound max_frontier seconds status version",
        ]
    );
    let column = |field| json!(ran.json().iter().map(|line| &line[field]).collect::<Vec<_>>());
    assert_eq!(column("status"), json!(["solved", "unsolvable", "invalid", "limit"]));
    assert_eq!((column("index"), &ran.json()[0]["moves"]), (json!([1, 2, 3, 4]), &json!("DD")));
    assert!(ran.err.contains("standard input, line 3: tile 8 appears twice"));
}

#[test]
fn the_worst_outcome_sets_the_exit_status() {
    let [solved, unsolvable, hard, invalid] =
        ["120453786\n", "123456870\n", "867254301\n", "123456788\n"];
    for (boards, status) in [
        (vec![solved], 0),
        (vec![unsolvable, solved], 1),
        (vec![hard, unsolvable], 3),
        (vec![hard, invalid], 2),
    ] {
        assert_eq!(tiles("solve|--algorithm|bfs|--max-nodes|100", &boards.concat()).status, status);
    }
    let ran = tiles("solve|867254301|--algorithm|beam|--width|1|--heuristic|zero|--json", "");
    assert_eq!((ran.status, &ran.json()[0]["status"]), (3, &json!("gave-up")));
}

#[test]
fn bad_usage_is_explained() {
    for (arguments, cause) in [
        ("solve|412503", "could be 3x2 or 2x3; say which with --size"),
        ("solve|1230|--goal|spiral", "--goal is last, first, snail"),
        ("solve|1230|--goal|120453786", "the board is 2x2, but the goal is 3x3"),
        ("solve|1230|--algorithm|dls", "needs --depth-limit"),
        ("solve|1230|--weight|2", "goes with --algorithm"),
        ("solve|1230|--max-memory|lots", "512M"),
        ("solve|1230|--timeout=-1", "seconds"),
        ("solve|--file|missing.txt", "missing.txt"),
        ("blocks|--start|AA@", "--start: A appears a second time"),
        ("tables|build|--size|5x5|--partition|9-9-6", "MB"),
        ("random|--size|999x999", "65,536"),
    ] {
        let ran = tiles(arguments, "");
        assert!(ran.status == 2 && ran.err.contains(cause), "{arguments}: {}", ran.err);
    }
}

#[test]
fn a_search_that_runs_out_of_memory_says_what_to_try() {
    let ran = tiles("solve|867254301|--algorithm|bfs|--max-memory|200K", "");
    assert!(
        ran.status == 3 && ran.out.contains("memory limit") && ran.out.contains("idastar"),
        "{}",
        ran.out
    );
}

#[test]
fn what_is_printed_as_a_board_reads_back() {
    let boards = tiles("random|--size|4x3|--count|3|--seed|1|--depth|9", "").out;
    assert_eq!(boards, tiles("random|--size|4x3|--count|3|--seed|1|--depth|9", "").out);
    assert!(tiles("solve|--json", &boards).json().iter().all(|line| line["length"] == 9));
    let shown = tiles("solve|012453786|--show", "").out;
    let lengths = tiles("solve|--json", shown.split("Solved").next().unwrap()).json();
    assert!(lengths.iter().map(|line| line["length"].as_u64().unwrap()).eq([4, 3, 2, 1, 0]));
}

#[test]
fn a_trace_has_a_line_for_each_generated_node() {
    for arguments in [
        "solve|012453786",
        "solve|012453786|--algorithm|idastar",
        "blocks|--start|.A../.B../.C../.@..",
    ] {
        let ran = tiles(&format!("{arguments}|--trace|--json"), "");
        assert_eq!(
            ran.json()[0]["generated"],
            ran.err.lines().filter(|line| line.contains(" g=")).count()
        );
    }
}

#[test]
fn verify_says_where_moves_go_wrong() {
    for (moves, status, says) in [
        ("DD", 0, "Right"),
        ("3 6", 0, "Right"),
        ("DR", 1, "move 2"),
        ("D", 1, "not the goal"),
        ("UU", 1, "--moves tile"),
    ] {
        let ran = tiles(&format!("verify|120453786|--solution|{moves}"), "");
        assert!(ran.status == status && ran.out.contains(says), "{moves}: {}", ran.out);
    }
    assert_eq!(tiles("verify|120453786|--solution|DZ", "").status, 2);
}

#[test]
fn tables_are_built_listed_verified_and_removed() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments| tiles_in(folder.path(), arguments, "");
    assert_eq!(run("tables|build|--size|4x4|--partition|5-5-5").status, 0);
    assert!(run("tables|list").out.contains("2 tables") && run("tables|verify").status == 0);
    let file = fs::read_dir(folder.path().join("cache")).unwrap().next().unwrap().unwrap();
    fs::write(file.path(), "TILESPDB").unwrap();
    let ran = run("tables|verify");
    assert!(ran.status == 2 && ran.err.contains(file.file_name().to_str().unwrap()));
    assert!(
        run("tables|remove|--size|3x3").out.contains("0 tables")
            && run("tables|remove|--all").out.contains("2 tables")
    );
}

#[test]
fn the_other_subcommands_answer() {
    assert_eq!(
        tiles("explore|--size|2x2|--json", "").json()[0]["layers"],
        json!([1, 2, 2, 2, 2, 2, 1])
    );
    assert_eq!(tiles("blocks|--json", "").json()[0]["length"], 14);
    assert_eq!(tiles("play", "move down\nprintState").out, "312 b45 678\n");
    assert!(tiles("play", "\nmove up").err.contains("standard input, line 2"));
    assert!(tiles("completions|bash", "").out.contains("--max-nodes"));
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(tiles_in(folder.path(), "solve|120453786|--svg|a.svg", "").status, 0);
    assert_eq!(
        fs::read_to_string(folder.path().join("a.svg"))
            .unwrap()
            .matches("<animateTransform")
            .count(),
        2
    );
}

#[test]
fn all_shortest_solutions_are_counted_and_anytime_search_reports_its_steps() {
    // The far side of the 2×2 ring is six moves away in either direction.
    let all = &tiles("solve|0 3/2 1|--all|5|--json", "").json()[0];
    assert_eq!((&all["count"], all["solutions"].as_array().unwrap().len()), (&json!(2), 2));
    assert!(tiles("blocks|--all|1", "").out.contains("Shortest solutions: "));
    let anytime = &tiles("solve|867254301|--algorithm|anytime|--weight|9|--json", "").json()[0];
    let steps = anytime["improvements"].as_array().unwrap();
    assert!(steps.len() > 1 && steps[steps.len() - 1][0] == 31 && anytime["optimal"] == true);
}

//! Files and options as people write them.

use std::fs;

use crate::{tiles, tiles_in};

fn length(arguments: &str, input: &str) -> serde_json::Value {
    tiles(&format!("{arguments}|--json"), input).json()[0]["length"].clone()
}

#[test]
fn a_goal_comes_from_the_input_a_pair_or_a_file() {
    let pair = "283164705\n123804765";
    assert_eq!(length("solve", "goal: 123804765\nstart: 283164705"), 5);
    assert_eq!(length("solve|--pairs", pair), 5);
    assert!(tiles("solve", pair).err.contains("add --pairs"));
    assert_eq!(tiles("solve|--goal|first", "283164705 -> 123804765").status, 2);
    assert_eq!(length("solve|1 2 3/4 0 5|--goal|1 2 3 4 5 0", ""), 1);

    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("goal.txt"), "Goal:\r\n1 2 3\r\n8 0 4\r\n7 6 5\r\n").unwrap();
    let solved = tiles_in(folder.path(), "solve|283164705|--goal|goal.txt|--json", "");
    assert_eq!(solved.json()[0]["goal"], "snail");
    assert_eq!(length("solve", &solved.out), 5);
}

#[test]
fn the_blocks_world_is_read_from_a_file() {
    for text in [
        "A@\n..\n\n..\nA.",
        "A@/..\n../A.",
        "Goal:\n..\nA.\nStart:\nA@\n..",
        "start = 'A@/..'\ngoal = '../A.'",
    ] {
        assert_eq!(length("blocks|--file|-", text), 3, "{text}");
    }
}

#[test]
fn options_are_understood_as_people_type_them() {
    for options in [
        "--max-nodes|1e6",
        "--max-nodes|1,000",
        "--max-nodes|2M",
        "--algorithm|a*",
        "--algorithm|IDA*",
    ] {
        assert_eq!(length(&format!("solve|120453786|{options}"), ""), 2, "{options}");
    }
    let played =
        tiles("play", "setState 1b2 345 678\nsolve A-star h1\nsetState 1b2 345 678\nsolve beam 5");
    assert_eq!(played.status, 0, "{}", played.err);
}

#[test]
fn a_refusal_says_what_to_type() {
    for (arguments, advice) in [
        (
            "solve|bords.txt",
            "\"bords.txt\" is neither a board nor an existing file; name one file of boards with --file",
        ),
        ("random|--size|3x3|--depth|1000", "more than 31 moves"),
        ("random|--size|4x4|--depth|81", "more than 80 moves"),
    ] {
        let ran = tiles(arguments, "");
        assert!(ran.status == 2 && ran.err.contains(advice), "{}", ran.err);
    }
}

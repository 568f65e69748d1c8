//! Results and inputs are never lost, and never taken for another task's.

use std::fs;

use crate::{command, tiles_in};

const BOARDS: &str = "120453786\n871602543\n";

#[test]
fn resuming_another_task_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str, input| {
        tiles_in(folder.path(), &format!("solve|--output|r|--resume{arguments}"), input)
    };
    assert_eq!(run("", BOARDS).status, 0);
    let with_goals = fs::read_to_string(folder.path().join("r")).unwrap();
    for text in [with_goals.clone(), with_goals.replace("\"goal\":\"last\",", "")] {
        fs::write(folder.path().join("r"), &text).unwrap();
        let other_goal = run("|--goal|first", BOARDS);
        assert!(
            other_goal.status == 2
                && other_goal.err.contains("\"last\", but the goal is now \"first\"")
        );
        let other_board = run("", "120453786\n123456708\n");
        assert!(other_board.status == 2 && other_board.err.contains("from board 2 on"));
        assert_eq!(run("|--goal|123456780", BOARDS).status, 0);
        assert_eq!(fs::read_to_string(folder.path().join("r")).unwrap(), text);
    }
}

#[test]
fn a_proof_is_made_for_what_was_only_solved() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| {
        tiles_in(
            folder.path(),
            &format!("solve|871602543|--json|--output|r|--resume{arguments}"),
            "",
        )
    };
    assert_eq!(run("|--algorithm|rules").json()[0]["optimal"], false);
    assert_eq!(run("|--optimal").json()[0]["optimal"], true);
    let nothing_left = run("|--optimal");
    assert_eq!((nothing_left.status, nothing_left.out.as_str()), (0, ""));
}

#[test]
fn zeros_after_a_power_cut_are_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("r");
    tiles_in(folder.path(), "solve|--output|r", BOARDS);
    let mut bytes = fs::read(&path).unwrap();
    let torn = bytes.len() - 30;
    bytes[torn..].fill(0);
    fs::write(&path, bytes).unwrap();
    let resumed = tiles_in(folder.path(), "solve|--json|--output|r|--resume", BOARDS);
    assert_eq!((resumed.status, resumed.json().len()), (0, 1));
    assert_eq!(fs::read_to_string(&path).unwrap().replace('\0', "\n").lines().count(), 2);
}

#[test]
fn no_output_overwrites_an_input() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("b.txt");
    fs::write(&path, "120453786").unwrap();
    fs::hard_link(&path, folder.path().join("link")).unwrap();
    for arguments in [
        "solve|--file|b.txt|--svg|b.txt",
        "solve|b.txt|--svg|./link",
        "solve|b.txt|--output|b.txt|--resume",
        "solve|123456708|--goal|b.txt|--svg|b.txt",
        "solve|b.txt|--output|new|--svg|new",
        "blocks|--file|b.txt|--svg|b.txt",
    ] {
        let ran = tiles_in(folder.path(), arguments, "");
        assert!(
            ran.status == 2 && ran.err.contains("--svg") | ran.err.contains("--output"),
            "{arguments}"
        );
    }
    let piped =
        command(folder.path(), "solve|--svg|b.txt").stdin(fs::File::open(&path).unwrap()).output();
    assert_eq!(piped.unwrap().status.code(), Some(2));
    assert_eq!(fs::read_to_string(&path).unwrap(), "120453786");
}

#[test]
fn a_job_waits_for_the_table_that_another_is_building() {
    let folder = tempfile::tempdir().unwrap();
    let solve = "solve|871602543|--json|--heuristic|pdb:8";
    assert_eq!(tiles_in(folder.path(), solve, "").status, 0);
    let table = fs::read_dir(folder.path().join("cache")).unwrap().next().unwrap().unwrap().path();
    fs::remove_file(&table).unwrap();
    let lock = fs::File::create(table.with_extension("pdb.lock")).unwrap();
    lock.lock().unwrap();
    let waited = tiles_in(folder.path(), &format!("{solve}|--algorithm|astar|--timeout|0.5"), "");
    assert!(waited.json()[0]["limit"] == "time" && !table.exists());
    drop(lock);
    assert!(tiles_in(folder.path(), solve, "").status == 0 && table.exists());
}

//! Shards, resuming, pipes and interrupts.

use std::{
    fs,
    io::{BufRead, BufReader},
};

use crate::{command, tiles, tiles_in};

#[test]
fn shards_resume_after_a_torn_line_and_together_cover_the_input() {
    let (folder, boards) =
        (tempfile::tempdir().unwrap(), tiles("random|--size|3x3|--count|50|--seed|1", "").out);
    let mut indices = Vec::new();
    for shard in 1..=3 {
        let (arguments, path) = (
            format!("solve|--shard|{shard}/3|--output|{shard}.jsonl|--resume"),
            folder.path().join(format!("{shard}.jsonl")),
        );
        assert_eq!(tiles_in(folder.path(), &arguments, &boards).status, 0);
        let text = fs::read_to_string(&path).unwrap();
        fs::write(&path, &text[..text.len() / 2]).unwrap();
        assert!(tiles_in(folder.path(), &arguments, &boards).out.contains("done earlier"));
        let index = |line| {
            serde_json::from_str::<serde_json::Value>(line).unwrap()["index"].as_u64().unwrap()
        };
        indices.extend(fs::read_to_string(&path).unwrap().lines().map(index));
    }
    indices.sort_unstable();
    assert!(indices.into_iter().eq(1..=50));
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = tempfile::tempdir().unwrap();
    for arguments in [
        "random|--size|3x3|--count|1000000000",
        "solve|867254301|--algorithm|ids|--duplicates|none|--trace",
    ] {
        let mut child = command(folder.path(), arguments).spawn().unwrap();
        assert!(BufReader::new(child.stdout.take().unwrap()).lines().next().is_some());
        let done = child.wait_with_output().unwrap();
        assert!(done.status.success() && done.stderr.is_empty(), "{done:?}");
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_prints_what_is_known() {
    let folder = tempfile::tempdir().unwrap();
    let mut child =
        command(folder.path(), "solve|867254301|--algorithm|ids|--duplicates|none|--trace|--json")
            .spawn()
            .unwrap();
    // The first line of the trace shows that the search, and so the handler, is there.
    let mut trace = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(trace.next().is_some());
    let signal = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    trace.for_each(drop);
    let done = child.wait_with_output().unwrap();
    let result: serde_json::Value = serde_json::from_slice(&done.stdout).unwrap();
    assert_eq!((done.status.code(), result["limit"].as_str()), (Some(3), Some("cancelled")));
}

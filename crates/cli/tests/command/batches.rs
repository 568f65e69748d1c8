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

//! Gathering, resuming and joining labels.

use std::{
    fs,
    path::Path,
    sync::atomic::{AtomicUsize, Ordering},
};

use learning::tiles::{Labels, draw};
use puzzles::{
    Direction,
    tiles::{Board, Goal, SlidingTiles},
};
use search_core::Search;

use crate::{GO_ON, goal, labels, solve};

const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/version-1.labels");

/// The labels of four boards in `path`, and how many of them had to be solved.
fn gather(path: &Path) -> (Labels, usize) {
    let (goal, solved) = (goal(&Goal::BlankLast, "3x3"), AtomicUsize::new(0));
    let counting = |board: &Board| {
        solved.fetch_add(1, Ordering::Relaxed);
        solve(&goal, board)
    };
    let boards = draw(&goal, Some(6..=12), 1).take(4);
    (Labels::gather(&goal, boards, Some(path), counting, |_| GO_ON).unwrap(), solved.into_inner())
}

#[test]
fn every_board_on_a_path_has_its_true_distance() {
    let labels = labels(40, 2);
    let puzzle = SlidingTiles::<Board>::new(labels.goal()).unwrap();
    let all = Search::new(&puzzle, labels.goal().clone()).explore().unwrap();
    for (board, moves) in labels.iter() {
        for done in 0..moves.len() {
            let along = board.after(&moves[..done]).unwrap();
            assert_eq!(all.distance(&along), Some((moves.len() - done) as u32));
        }
    }
    assert!(labels.len() == 40 && labels.clone().without(&labels).is_empty());
}

#[test]
fn a_file_cut_anywhere_resumes_and_solves_only_what_it_lacks() {
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    let ((whole, _), text) = (gather(&path), fs::read_to_string(&path).unwrap());
    for cut in 0..=text.len() {
        fs::write(&path, &text[..cut]).unwrap();
        let kept = text[..cut].matches('}').count().saturating_sub(1);
        assert_eq!(gather(&path), (whole.clone(), 4 - kept));
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
}

#[test]
fn files_join_without_repeats_even_when_they_are_concatenated() {
    let folder = tempfile::tempdir().unwrap();
    let [a, b, c, all] = ["a", "b", "c", "all"].map(|name| folder.path().join(name));
    for (path, count, seed) in [(&a, 5, 1), (&b, 8, 1), (&c, 3, 2)] {
        labels(count, seed).save(path).unwrap();
    }
    let joined = Labels::read(&[&a, &b, &c]).unwrap();
    assert_eq!(
        (joined.len(), joined.states()),
        (11, labels(8, 1).states() + labels(3, 2).states())
    );
    fs::write(&all, [a, b, c].map(|path| fs::read(path).unwrap()).concat()).unwrap();
    assert_eq!(Labels::read(&[all]).unwrap(), joined);
}

#[test]
fn damaged_newer_and_mismatched_files_are_named_and_left_alone() {
    let (path, good) = (
        tempfile::NamedTempFile::new().unwrap().into_temp_path(),
        fs::read_to_string(STORED).unwrap(),
    );
    let known = goal(&Goal::BlankLast, "3x3");
    for (text, words) in [
        (good.replacen("\"moves\":\"", "\"moves\":\"U", 1), "line 2: it is damaged"),
        (good.replace("\"labels\":1", "\"labels\":2"), "line 1: labels of version 2"),
        (
            good.replacen("1 2 3/4 5 6/7 8 0", "0 1 2/3 4 5/6 7 8", 1),
            "line 1: these labels are for",
        ),
        (good.lines().skip(1).collect::<Vec<_>>().join("\n"), "line 1: a file of labels begins"),
        ("my notes".into(), "line 1: this is no line"),
    ] {
        fs::write(&path, &text).unwrap();
        let errors = [
            Labels::read(&[Path::new(STORED), &path]),
            Labels::gather(&known, [], Some(&path), |_| None, |_| GO_ON),
        ];
        for error in errors.map(|result| result.unwrap_err().to_string()) {
            assert!(error.contains(words) && error.contains(path.to_str().unwrap()), "{error}");
        }
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
}

#[test]
fn moves_that_miss_the_goal_are_refused() {
    let goal = goal(&Goal::BlankLast, "3x3");
    let wrong = |_: &Board| Some(vec![Direction::Up]);
    assert!(Labels::gather(&goal, draw(&goal, None, 1).take(1), None, wrong, |_| GO_ON).is_err());
}

#[test]
fn labels_of_format_version_1_open_whole() {
    let stored = Labels::read(&[STORED]).unwrap();
    let lengths: Vec<_> = stored.iter().map(|(_, moves)| moves.len()).collect();
    assert_eq!((stored.goal(), &lengths[..]), (&goal(&Goal::BlankLast, "3x3"), &[2, 4][..]));
}

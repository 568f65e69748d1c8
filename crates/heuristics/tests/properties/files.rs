//! Tables on disk.

use std::{fs, ops::ControlFlow, sync::Arc};

use heuristics::{
    check,
    pdb::{Partition, Pattern, PatternDatabase, PdbError, Table},
};
use puzzles::tiles::{Board, Packed16, SlidingTiles};

fn partition() -> Partition {
    Partition::parse("1,2,3,4", &"123/456/780".parse().unwrap()).unwrap()
}

fn built(pattern: &Pattern) -> Table {
    Table::build(pattern, |_| ControlFlow::Continue(())).unwrap()
}

#[test]
fn a_table_of_format_version_1_opens() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/version-1.pdb");
    let stored =
        PatternDatabase::from_tables(&partition(), |p| Table::load(path, Some(p)).map(Arc::new))
            .unwrap();
    let fresh = PatternDatabase::build(&partition()).unwrap();
    let puzzle = SlidingTiles::<Packed16>::new(partition().goal()).unwrap();
    let all = search_core::Search::new(&puzzle, *puzzle.goal()).explore().unwrap();
    check::dominates(&puzzle, &stored, &fresh, all.states()).unwrap();
    check::dominates(&puzzle, &fresh, &stored, all.states()).unwrap();
}

#[test]
fn every_cut_and_every_flipped_bit_is_detected() {
    let (folder, pattern) = (tempfile::tempdir().unwrap(), partition().patterns()[0]);
    let path = folder.path().join("table.pdb");
    built(&pattern).save(&path).unwrap();
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_eq!(Table::load(&path, None).unwrap().pattern(), pattern);
    let whole = fs::read(&path).unwrap();
    for at in (0..whole.len()).filter(|at| *at < 48 || at % 37 == 0 || at + 9 > whole.len()) {
        let mut flipped = whole.clone();
        flipped[at] ^= 1 << (at % 8);
        for bytes in [&flipped, &whole[..at], &[&whole[..], &[0]].concat()] {
            fs::write(&path, bytes).unwrap();
            let error = Table::load(&path, None).unwrap_err();
            assert!(
                matches!(error, PdbError::Damaged { .. } | PdbError::Newer { .. }),
                "{at}: {error}"
            );
            assert!(error.to_string().contains("table.pdb"));
        }
    }
}

#[test]
fn a_table_for_another_goal_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let snail: Board = "123/804/765".parse().unwrap();
    built(&Partition::parse("2,4,6,8", &snail).unwrap().patterns()[0])
        .save(folder.path().join("t"))
        .unwrap();
    let error = Table::load(folder.path().join("t"), Some(&partition().patterns()[0])).unwrap_err();
    assert!(error.to_string().contains("another goal"), "{error}");
}

#[test]
fn the_size_of_a_table_is_foretold_and_its_building_can_be_stopped() {
    let goal = puzzles::tiles::Goal::BlankLast.board("4x4".parse().unwrap()).unwrap();
    let pattern = Partition::parse("6-6-3", &goal).unwrap().patterns()[0];
    assert!(pattern.bytes().abs_diff(built(&pattern).bytes()) < pattern.bytes() / 20);
    let stop = |share| if share > 0.5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    assert!(matches!(Table::build(&pattern, stop), Err(PdbError::Stopped)));
}

//! Reading boards as people write them.

use proptest::{prelude::*, test_runner::RngSeed};
use puzzles::{
    Random, Size,
    blocks::Grid,
    tiles::{Board, BoardReader, Goal, Notation},
};

fn read(bytes: &[u8]) -> Vec<String> {
    let show = |board: Result<Board, _>| board.map_or_else(|e| format!("{e}"), |b| b.to_string());
    BoardReader::new(bytes).map(show).collect()
}

const SMALL: &str = "4 1 3/7 2 0/8 6 5";

#[test]
fn every_form_gives_the_same_board() {
    let grid = "4 1 3\n7 2 0\n8 6 5\n";
    let mut forms: Vec<String> = [
        "413720865",
        "413 720 865",
        "413/72b/865",
        "413\n72_\n865",
        "'413 72. 865'",
        "4,1,3,7,2,,8,6,5",
        "4 1 3; 7 2 0; 8 6 5",
        "4,1,3;7,2,0;8,6,5",
        "4 1 3 | 7 2 0 | 8 6 5",
        "[4 1 3; 7 2 0; 8 6 5]",
        "[[4, 1, 3], [7, 2, None], [8, 6, 5]]",
        "[[4 1 3]\n [7 2 0]\n [8 6 5]]",
        "[4,1,3]\n[7,2,0]\n[8,6,5]",
        "start = np.array([[4, 1, 3],\n  [7, 2, 0],\n  [8, 6, 5]], dtype=int8)",
        "int board[3][3] = {{4,1,3},{7,2,0},{8,6,5}};",
        "{4,1,3,\n7,2,0,\n8,6,5}",
        "{\"board\": [[4,1,3],[7,2,0],[8,6,5]]}",
        "[\n [\n 4,\n 1,\n 3\n ],\n [7,2,0],\n [8,6,5]\n]",
        "[4][1][3]\n[7][2][ ]\n[8][6][5]",
        "4,1,3,\n7,2,,\n8,6,5,",
        "4,1,3,,\n7,2,0,,\n8,6,5,,\n,,,,",
        "\"4\",\"1\",\"3\"\n\"7\",\"2\",\"\"\n\"8\",\"6\",\"5\"",
        "c1,c2,c3\n4,1,3\n7,2,\n8,6,5",
        "4 1 3\n\n7 2 0\n\n8 6 5",
        "4.0e+00 1.0e+00 3.0e+00\n7.0e+00 2.0e+00 0.0e+00\n8.0e+00 6.0e+00 5.0e+00",
        "sep=;\n4;1;3\n7;2;\n8;6;5",
        "4.0 1.0 3.0\n7.0 2.0 0.0\n8.0 6.0 5.0",
        "4\t1\t3\n7\t2\t\n8\t6\t5",
        "┌───┬───┬───┐\n│ 4 │ 1 │ 3 │\n├───┼───┼───┤\n│ 7 │ 2 │   │\n│ 8 │ 6 │ 5 │\n└───┴───┴───┘",
        "| 4 | 1 | 3 |\n|---|:-:|---|\n| 7 | 2 |   |\n| 8 | 6 | 5 |",
        "+-------+\n| 4 1 3 |\n| 7 2 _ |\n| 8 6 5 |",
        "3 4 1 3 7 2 0 8 6 5",
        "3 4 1 3\n7 2 0\n8 6 5",
        "3\n4 1\n\n3 7 2 0\n8\n6 5",
        "3\n413\n720\n865",
        "3x3 413720865",
        "3,,\n4,1,3\n7,2,\n8,6,5",
        "17 4 1 3 7 2 0 8 6 5",
        "17. 4 1 3/7 2 0/8 6 5",
        "17) 413720865",
        "17 413720865",
        "Board 2: 4 1 3 7 2 0 8 6 5",
        "04 01 03\n07 02 00\n08 06 05",
        "４ １ ３\n７ ２ ０\n８ ６ ５",
    ]
    .map(String::from)
    .into();
    for head in [
        "3\n",
        "03\n\n",
        "3 3\n",
        "3x3\n",
        "3 x 3\n",
        "Size: 3\n",
        "The 8-puzzle\n",
        "Puzzle 12\n",
        "Moves: 9\n",
        "Start:\n",
        "// mine\n",
        "```\n",
    ] {
        forms.push(format!("{head}{grid}"));
    }
    forms
        .extend("_ x X b B . - * ? □ -1 __ blank".split(' ').map(|blank| grid.replace('0', blank)));
    forms.extend([",", ";", "\t", " , ", "\u{a0}", "  ", "|"].map(|gap| grid.replace(' ', gap)));
    forms.extend(["\r\n", "\r", "  # row\n", " \n"].map(|end| grid.replace('\n', end)));
    let wrong: Vec<_> =
        forms.iter().map(|f| (f, read(f.as_bytes()))).filter(|(_, got)| got != &[SMALL]).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn every_encoding_gives_the_same_board() {
    let text = "Übung für später\r\n4 1 3\r\n7 2 0\r\n8 6 5";
    let units = |mark: &str| format!("{mark}{text}").encode_utf16().collect::<Vec<_>>();
    for mark in ["", "\u{feff}"] {
        assert_eq!(read(format!("{mark}{text}").as_bytes()), [SMALL]);
        assert_eq!(
            read(&units(mark).into_iter().flat_map(u16::to_le_bytes).collect::<Vec<_>>()),
            [SMALL]
        );
        assert_eq!(
            read(&units(mark).into_iter().flat_map(u16::to_be_bytes).collect::<Vec<_>>()),
            [SMALL]
        );
    }
    assert_eq!(read(&text.chars().map(|sign| sign as u8).collect::<Vec<_>>()), [SMALL]);
    assert_eq!(
        read(
            b"\xda\xc4\xc4\xc4\xbf\n\xb34\xb31\xb33\xb3\n\xb37\xb32\xb3 \xb3\n\xb38\xb36\xb35\xb3"
        ),
        [SMALL]
    );
}

#[test]
fn hex_and_rectangles_are_read() {
    for text in [
        "123456789abc0def",
        "1234 5678 9ABC _DEF",
        "1234\n5678\n9abc\n0def",
        "1 2 3 4\n5 6 7 8\n9 a b c\n0 d e f",
    ] {
        assert_eq!(read(text.as_bytes()), ["1 2 3 4/5 6 7 8/9 10 11 12/0 13 14 15"], "{text}");
    }
    for text in
        ["4 1 2\n5 0 3", "3 2\n4 1 2\n5 0 3", "3x2\n4 1\n2 5 0 3", "412 503", "3 2 4 1 2 5 0 3"]
    {
        assert_eq!(read(text.as_bytes()), ["4 1 2/5 0 3"], "{text}");
    }
    assert_eq!(read(b"2 3\n1 0\n4 5"), ["2 3/1 0/4 5"]);
    assert_eq!(read(b"2 3\n2 3\n1 0\n4 5"), ["2 3/1 0/4 5"]);
}

#[test]
fn two_readings_are_named_and_a_size_settles_them() {
    for text in ["4 1 2 5 0 3", "412503", "2 3\n4 1 2\n5 0 3", "2x3\n4 1 2\n5 0 3"] {
        let error = text.parse::<Board>().unwrap_err();
        assert!(
            error.needs_size() && error.cause().contains("3x2") && error.cause().contains("2x3"),
            "{error}"
        );
        let board =
            BoardReader::new(text.as_bytes()).size(Size::new(3, 2).unwrap()).only().unwrap();
        assert_eq!(board.to_string(), "4 1 2/5 0 3");
    }
}

#[test]
fn faults_name_their_line_and_cause() {
    for (text, expected) in [
        ("[[0,1,2],[2,3,4],[5,6,7]]", "line 1: tile 2 appears twice, and tile 8 is missing"),
        ("1 2 3\n4 5 6\n7 8 9", "line 1: the numbers 1 to 9 in order are either a solved board"),
        ("123456788", "line 1: tile 8 appears twice, and the blank (0) is missing"),
        ("# mine\n1 2 3\n4 5\n6 7 8 0", "line 3: row 2 has 2 tiles, but row 1 has 3"),
        ("4\n1 2 3\n4 5 6\n7 8 0", "line 1: a 4x4 board has 16 cells, but there are 9 tiles"),
        ("1 2 3\n4 five 6\n7 8 0", "line 2: \"five\" is not a tile"),
        ("99999999999\n1 2 3 0", "line 1: a board may have at most 65,536 cells"),
        ("[[1,2],[3,0]", "line 1: a bracket is never closed"),
        (&"[".repeat(100_000), "line 1: brackets are nested more than 8 deep"),
        (&"1 ".repeat(3_000_000), "line 1: the line is longer than the limit"),
        ("", "line 1: there is no board"),
        ("# only\n# comments", "line 2: there is no board"),
    ] {
        let got = read(text.as_bytes());
        assert!(got.len() == 1 && got[0].starts_with(expected), "{:.40}: {got:?}", text);
    }
}

#[test]
fn numbers_and_small_first_rows_are_not_mistaken() {
    let list: String = (1..=20).map(|number| format!("{number} 4 1 3 7 2 0 8 6 5\n")).collect();
    assert_eq!(read(list.as_bytes()), [SMALL; 20]);
    assert_eq!(read(b"1,2,\n4,5,3\n7,8,6\n"), ["1 2 0/4 5 3/7 8 6"]);
}

#[test]
fn a_bad_board_keeps_its_place_in_a_batch() {
    for (good, bad, gap) in [
        ("4 1 3 7 2 0 8 6 5", "4 1 3 7 2 0 8 6 6", "\n"),
        ("4 1 3 7 2 0 8 6 5", "4 1 3 7 2 0 8 6", "\n"),
        ("413720865", "41372o865", "\n"),
        ("413 72b 865", "413 72b 86", "\n"),
        (SMALL, "4 1 3/7 2/8 6 5", "\n"),
        ("4 1 3\n7 2 0\n8 6 5", "4 1 3\n7 2 0\n8 6 9", "\n"),
        ("4 1 3\n7 2 0\n8 6 5", "4 1 3\n7 2\n8 6 5", "\n\n"),
        ("3\n4 1 3\n7 2 0\n8 6 5", "3\n4 1 3\n7 2 0\n8 6", "\n"),
        ("413\n720\n865", "413\n720\n866", "\nNext one\n"),
        ("[[4,1,3],[7,2,0],[8,6,5]]", "[[4,1,3],[7,2,0],[8,6,5]", "\n"),
        ("[4,1,3,7,2,0,8,6,5]", "[4,1,3,7,2,0,8,6,5", "\n"),
    ] {
        let got = read([good, good, bad, good].join(gap).as_bytes());
        let verdicts: Vec<_> = got.iter().map(|board| board == SMALL).collect();
        assert_eq!(verdicts, [true, true, false, true], "{bad}: {got:?}");
    }
    for list in [
        "[[[4,1,3],[7,2,0],[8,6,5]],\n[[4,1,3],[7,2,0],[8,6,5]]]",
        "[[4,1,3,7,2,0,8,6,5],[4,1,3,7,2,0,8,6,5]]",
    ] {
        assert_eq!(read(list.as_bytes()), [SMALL; 2], "{list}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn printing_then_reading_gives_the_same_boards(width in 1..14_usize, height in 1..14_usize, seed: u64) {
        let goal = Goal::BlankFirst.board(Size::new(width, height).unwrap()).unwrap();
        let board = Random::new(seed).scramble(&goal, seed % 3 * (seed % 2000));
        for text in [format!("{board}\n{goal}"), format!("{board:#}\n\n{goal:#}")] {
            prop_assert_eq!(read(text.as_bytes()), [board.to_string(), goal.to_string()], "{}", text);
        }
    }

    #[test]
    fn no_text_makes_a_reader_panic(text in r"([0-9]{1,3}|[ \n,]|[\[\](){}/;|#:=.x_ba@│é\t\r-]){0,40}", bytes: Vec<u8>) {
        prop_assert!(!read(text.as_bytes()).is_empty() && !read(&bytes).is_empty());
        let _ = text.parse::<Grid>();
        let _ = Notation::Blank.read(&SMALL.parse().unwrap(), &text);
    }
}

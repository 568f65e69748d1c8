//! Starts with their goals, judges' files and tables; and what must not be passed over.

use puzzles::{
    letters,
    tiles::{Notation, Task, TaskReader},
};

const START: &str = "2 8 3/1 6 4/7 0 5";
const GOAL: &str = "1 2 3/8 0 4/7 6 5";
const OTHER: &str = "1 2 0/4 5 3/7 8 6";

fn shown(reader: TaskReader<'_>) -> Vec<String> {
    let show = |task: Task| match task.goal {
        Some(goal) => format!("{} to {goal}", task.start),
        None => task.start.to_string(),
    };
    reader.map(|task| task.map_or_else(|error| error.to_string(), show)).collect()
}

/// Reads `form`, in which `<s>`, `<g>` and `<o>` are three boards as grids, `[s]` and so on the same
/// as nested lists, `(s)` as flat ones, and `$s` at one character a tile.
fn read(form: &str) -> Vec<String> {
    let mut text = form.to_owned();
    for (name, board) in [('s', START), ('g', GOAL), ('o', OTHER)] {
        let commas = board.replace(' ', ",");
        text = text
            .replace(&format!("<{name}>"), &board.replace('/', "\n"))
            .replace(&format!("[{name}]"), &format!("[[{}]]", commas.replace('/', "], [")))
            .replace(&format!("({name})"), &board.replace('/', " "))
            .replace(&format!("${name}"), &board.replace([' ', '/'], ""));
    }
    shown(TaskReader::new(text.as_bytes()))
}

fn assert_all_read_as(forms: &[&str], expected: &[&str]) {
    let wrong: Vec<_> =
        forms.iter().map(|form| (form, read(form))).filter(|(_, got)| got != expected).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_labelled_start_and_goal_are_one_task() {
    let forms = [
        "Start:\n<s>\nGoal:\n<g>",
        "Goal:\n<g>\n\nStart:\n<s>",
        "Initial state\n<s>\n\nFinal state\n<g>",
        "INITIAL\n<s>\nEND\n<g>",
        "<s>\nTarget configuration:\n<g>",
        "# start\n<s>\n# goal\n<g>",
        "(s)  # start\n(g)  # goal",
        "3\nStart:\n<s>\nGoal:\n<g>",
        "Start and goal:\n<s>\n\n<g>",
        "Start    Goal\n2 8 3    1 2 3\n1 6 4    8 0 4\n7 0 5    7 6 5",
        "start: $s\ngoal: $g",
        "start: $s goal: $g",
        "from: (s), to: (g)",
        "start $s\ngoal $g",
        "The start is (s).\nThe goal is (g).",
        "$s -> $g",
        "start = [s]\ngoal = [g]",
        "goal_state = np.array([g])\ninitial_state = np.array([s])",
        "start = '$s'\ngoal = '$g'",
        "start=[s]; goal=[g]",
        "int startState[3][3] = [s];\nint goalState[3][3] = [g];",
        "start:\n  - [2, 8, 3]\n  - [1, 6, 4]\n  - [7, 0, 5]\ngoal:\n  - [1, 2, 3]\n  - [8, 0, 4]\n  - [7, 6, 5]",
        r#"{"start": [s], "goal": [g]}"#,
        r#"{"id": 7, "goal": "$g", "board": "$s", "solution": [6, 8, 2, 1, 8], "size": [3, 3]}"#,
        "{\n  \"name\": \"a # b\",\n  \"initial\": [s],\n\n  \"target\": \"1 2 3/8 0 4/7 6 5\"\n}",
        "start,goal\n$s,$g",
        "id;goal;start;moves\n4;(g);(s);5",
        "start,goal\n\"[s]\",\"[g]\"",
    ];
    assert_all_read_as(&forms, &[&format!("{START} to {GOAL}")]);
}

#[test]
fn a_goal_serves_the_boards_that_it_stands_with() {
    let both = [START, OTHER].map(|start| format!("{start} to {GOAL}"));
    let forms = [
        "Goal:\n<g>\n\n<s>\n\n<o>",
        "start: $s\nstart: $o\ngoal: $g",
        r#"{"goal": [g], "puzzles": [{"board": "$s"}, {"board": "$o"}]}"#,
        "{\"goal\": [g], \"start\": [s]}\n{\"start\": [o], \"goal\": [g]}",
    ];
    assert_all_read_as(&forms, &[&both[0], &both[1]]);
    assert_all_read_as(&["{\"start\": [s]}\n{\"goal\": [g], \"start\": [o]}"], &[START, &both[1]]);
    assert_all_read_as(
        &["# the goal is the usual one\n$s\n$o", "Goal: solve these\n$s\n$o", "$s\nEND\n$o"],
        &[START, OTHER],
    );
    assert_all_read_as(&["Goal:\n<g>"], &[GOAL]);
    assert!(read("$s\n$o\ngoal: $g")[1].contains("put it before its boards"));
    assert!(read("start: $s\ngoal: $g\ngoal: $o")[1].starts_with("line 3: this goal has no start"));
}

#[test]
fn pairs_need_no_labels() {
    let text = format!("{START}\n{GOAL}\n{OTHER}");
    let read = shown(TaskReader::new(text.as_bytes()).pairs(true));
    assert!(
        read[0] == format!("{START} to {GOAL}")
            && read[1].starts_with("line 3: the boards come in pairs")
    );
}

#[test]
fn habits_of_courses_and_judges_are_read() {
    let one = [
        "1 2 9\n4 5 3\n7 8 6",
        "1 2  \n4 5 3\n7 8 6",
        "1 2 0\n\n4 5 3\n\n7 8 6\n\n",
        "3\n\n1 2 0\n\n4 5 3\n\n7 8 6",
        "1-2-0-4-5-3-7-8-6",
        "120-453-786",
        "8\n<o>",
        "1\n\n1 2 x 4 5 3 7 8 6",
        "3x3:1,2,0,4,5,3,7,8,6",
        "(o): 2",
        "easy $o",
        "id,board,moves\n1,\"(o)\",2",
        "id,board,moves\n1,1,2,0,4,5,3,7,8,6,2",
        "id,t1,t2,t3,t4,t5,t6,t7,t8,t9,h\n5,1,2,0,4,5,3,7,8,6,2",
        "| name | puzzle |\n|---|---|\n| easy one | $o |",
        "3 3\nstarting positions for each tile:\n2\n0\n1\n5\n3\n4\n8\n6\n7",
        r#"{"index":1,"status":"solved","board":"1 2 0/4 5 3/7 8 6","moves":"DD","improvements":[[4,2],[2,2]],"version":1}"#,
    ];
    assert_all_read_as(&one, &[OTHER]);
    let two = [
        "$s,$o",
        "(s) (o)",
        "(s): (o)",
        "2\n<s>\n<o>",
        "2\n\n<s>\n\n<o>",
        "2\n$s\n$o",
        "2\n3\n<s>\n3\n<o>",
        r#"["$s", "$o"]"#,
    ];
    assert_all_read_as(&two, &[START, OTHER]);
    assert_all_read_as(&["1 2 3\n4   5\n7 8 6"], &["1 2 3/4 0 5/7 8 6"]);
    assert_all_read_as(&["  2 3\n1 4 5\n7 8 6"], &["0 2 3/1 4 5/7 8 6"]);
    assert_all_read_as(&["8\n0\n<o>"], &[&format!("{OTHER} to 0 1 2/3 4 5/6 7 8")]);
    assert_eq!(read(&format!("12\n{}", "$o\n".repeat(12))), [OTHER; 12]);
}

#[test]
fn nothing_is_dropped_in_silence() {
    for (form, expected) in [
        ("$s\n#REF!,2,3,4,5,6,7,0,8", "line 2: \"#REF!\" is a spreadsheet's error"),
        ("$s\n1,2,#N/A,4,5,6,7,0,8", "line 2: \"#NA\" is a spreadsheet's error"),
        ("$s\n# 1 2 3 4 5 6 7 8", "line 2: this is either a comment, or a board whose blank is #"),
        ("$s\n#12 (o)", "line 2: this is either a comment, or a board after its number"),
        (
            "$s\n$o is the one that I would like to see solved",
            "line 2: this is either a title or a board",
        ),
        ("1 2 0\n4 5 3\nsix 7 8", "line 3: \"six\" is not a tile"),
        ("1 2 3\n4 5\n7 8 6", "line 2: row 2 has 2 tiles, and its spaces do not show"),
        ("5\n$s\n$o", "line 1: 5 is neither the side of the first board nor the number of boards"),
        ("2x3\n1 2 3\n0 4 5", "line 1: the size says 2x3, but the rows show 3x2"),
        ("2x3 1 2 3/0 4 5", "line 1: the size says 2x3, but the rows show 3x2"),
        ("id,board\n1,$s\n2,12045378", "line 3: "),
        ("12045378o,$s", "line 1: "),
    ] {
        assert!(read(form).iter().any(|got| got.starts_with(expected)), "{form}: {:?}", read(form));
    }
    assert_all_read_as(&["#(o)\n# (o)\n$s"], &[START]);
}

#[test]
fn moves_are_read_in_the_usual_notations() {
    let board = "1 2 3/4 5 6/0 7 8".parse().unwrap();
    for text in [
        "RR",
        "R2",
        "r^2",
        "Rx2",
        "right2",
        "7L 8L",
        "7L8L",
        "7 left, 8 left",
        "7 8",
        "1. right\n2. right",
        "Move 1: R\nMove 2: R",
        "['R', 'R']",
    ] {
        let (moves, fault) = Notation::Blank.read(&board, text);
        assert_eq!((letters(&moves).as_str(), fault), ("RR", None), "{text}");
    }
    assert!(Notation::Blank.read(&board, "7R").1.unwrap().to_string().contains("tile 7 right"));
    assert_eq!(Notation::Blank.read(&board, "R99999999999").0.len(), 2);
}

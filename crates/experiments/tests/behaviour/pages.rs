//! Plots, tables and pages.

use std::fs;

use experiments::{Execution, Measure, Plot, Report, Results, Study, Style, Table};
use search_core::Search;

#[test]
fn text_stays_text_in_every_file() {
    let (folder, text) = (tempfile::tempdir().unwrap(), "=1+1<script>\"&\u{1}");
    let results = Study::new("runs")
        .instances(1, [text])
        .describing(|text| text.to_string())
        .contender(text, |_, _| Search::from_fns(0, |&at| [(at + 1, 1_u32)], |&at| at == 2).bfs())
        .run(&Execution::new())
        .unwrap();
    Report::new(text, text)
        .finding(text)
        .method(text)
        .plot("plot", text, &results.plot(Measure::Generated, text).categories([text, text]))
        .table("table", text, &results.table(&[Measure::Cost], text))
        .data(&results)
        .write(folder.path())
        .unwrap();
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    for markup in ["index.html", "plot.svg"].map(read) {
        assert!(!markup.contains("<script") && markup.contains("&lt;script"), "{markup}");
    }
    assert!(!read("plot.svg").contains('\u{1}') && !read("index.html").contains("://"));
    for csv in ["runs.csv", "runs.summary.csv", "table.csv"].map(read) {
        assert!(csv.contains("'=1+1") && !csv.replace("'=", "").contains('='), "{csv}");
    }
    assert_eq!(Results::read(folder.path().join("runs.csv")).unwrap(), results);
}

#[test]
fn any_numbers_can_be_plotted() {
    let numbers = [0.0, -1.0, 1.0, 1e-300, 1e-50, 1e50, f64::MAX, f64::NAN, f64::INFINITY];
    for (a, b) in numbers.iter().flat_map(|&a| numbers.map(|b| (a, b))) {
        let plain = Plot::new("x", "y");
        for plot in [plain.clone(), plain.log_x().log_y()] {
            for style in [Style::Line, Style::Dots, Style::Bars, Style::Guide] {
                let svg = plot
                    .clone()
                    .series("s", style, [(a, b), (b, a)])
                    .histogram("h", style, a, [b])
                    .svg();
                assert!(svg.trim_end().ends_with("</svg>") && !svg.contains("NaN"), "{a} {b}");
            }
        }
    }
}

#[test]
fn a_log_axis_spaces_powers_evenly() {
    let powers = (0..4).map(|n| (f64::from(n), 10_f64.powi(n)));
    let svg = Plot::new("x", "y").log_y().series("s", Style::Line, powers).svg();
    let line =
        svg.lines().find(|line| line.contains("<polyline") && line.contains("#0072B2")).unwrap();
    let points = line.split("points=\"").nth(1).unwrap().split_whitespace().take(4);
    let heights: Vec<i32> =
        points.map(|point| point.split([',', '"']).nth(1).unwrap().parse().unwrap()).collect();
    let rises: Vec<_> = heights.windows(2).map(|pair| pair[0] - pair[1]).collect();
    assert!(rises.iter().all(|rise| *rise > 50 && rise.abs_diff(rises[0]) <= 1), "{rises:?}");
}

#[test]
fn a_report_refuses_names_that_would_escape_or_collide() {
    let (folder, table) = (tempfile::tempdir().unwrap(), Table::new(["a"]));
    let report = Report::new("title", "question").table("one", "", &table);
    for name in ["../two", "One", ""] {
        assert!(report.clone().table(name, "", &table).write(folder.path()).is_err());
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

//! Drawing a plot with `plotters`.

use plotters::{
    coord::Shift,
    element::DashedPathElement,
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

use super::{Finished, Plot, Series, Style, axis::Axis};

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;
type Pixel = (i32, i32);

const WIDTH: i32 = 820;
/// The height without the legend, and that of each of its rows.
const HEIGHT: i32 = 400;
const ROW: i32 = 22;
/// The room for the upright axis.
const LEFT: i32 = 100;
/// With more points than this, a line has no marks and dots are small.
const FEW: usize = 40;
/// Okabe and Ito's (2008), without the yellow, which is lost on white.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(213, 94, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
/// Corners around a point. Five shapes and seven colours give 35 different marks.
const SHAPES: [&[Pixel]; 5] = [
    &[(-2, -4), (2, -4), (4, -2), (4, 2), (2, 4), (-2, 4), (-4, 2), (-4, -2)],
    &[(0, -6), (5, 4), (-5, 4)],
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -6), (5, 0), (0, 6), (-5, 0)],
    &[(0, 6), (5, -4), (-5, -4)],
];

/// How one series is drawn.
#[derive(Clone, Copy)]
struct Pen<'a, 'b> {
    canvas: &'a Canvas<'b>,
    colour: RGBColor,
    shape: &'static [Pixel],
}

impl<'a, 'b> Pen<'a, 'b> {
    fn new(canvas: &'a Canvas<'b>, number: usize) -> Self {
        Self {
            canvas,
            colour: COLOURS[number % COLOURS.len()],
            shape: SHAPES[number % SHAPES.len()],
        }
    }

    fn line(self, points: impl Into<Vec<Pixel>>, width: u32) -> Drawn {
        self.canvas.draw(&PathElement::new(points, self.colour.stroke_width(width)))
    }

    fn stroke(self, style: Style, points: Vec<Pixel>) -> Drawn {
        match style {
            Style::Line => self.line(points, 2),
            Style::Guide => {
                self.canvas.draw(&DashedPathElement::new(points, 7, 5, self.colour.stroke_width(2)))
            }
            _ => Ok(()),
        }
    }

    fn mark(self, (x, y): Pixel, finished: Finished) -> Drawn {
        let corners: Vec<_> = self.shape.iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
        match finished {
            Finished::All => self.canvas.draw(&Polygon::new(corners, self.colour.filled())),
            Finished::Some => {
                self.canvas.draw(&Polygon::new(corners.clone(), WHITE.filled()))?;
                self.line([&corners[..], &corners[..2]].concat(), 2)
            }
            Finished::None => self.canvas.draw(&Cross::new((x, y), 5, self.colour.stroke_width(2))),
        }
    }

    fn bar(self, corners: [Pixel; 2], is_filled: bool) -> Drawn {
        let style = if is_filled { self.colour.filled() } else { self.colour.stroke_width(2) };
        self.canvas.draw(&Rectangle::new(corners, style))
    }
}

/// A line of the legend: a series by its number, or else what a mark means.
enum Key<'a> {
    Series(usize, &'a Series),
    Mark(Finished, &'static str),
}

impl Key<'_> {
    fn text(&self) -> String {
        plain(match self {
            Self::Series(_, series) => &series.name,
            Self::Mark(_, text) => text,
        })
    }
}

/// `text` without what XML forbids, and cut to fit the picture.
fn plain(text: &str) -> String {
    let is_allowed = |sign: &char| !sign.is_control() && !('\u{fffe}'..='\u{ffff}').contains(sign);
    text.chars().filter(is_allowed).take(80).collect()
}

/// The keys, each with its place beneath the axes.
fn legend(plot: &Plot) -> Vec<(Pixel, Key<'_>)> {
    let is_used =
        |mark| plot.series.iter().flat_map(|s| &s.points).any(|point| point.finished == mark);
    let marks = [
        (Finished::Some, "hollow: the mean of only the runs that finished"),
        (Finished::None, "no run finished; this is where they stopped"),
    ];
    let marks =
        marks.into_iter().filter(|mark| is_used(mark.0)).map(|(mark, text)| Key::Mark(mark, text));
    let mut next = (LEFT, HEIGHT + ROW);
    let series = plot.series.iter().enumerate();
    let keys = series.map(|(number, series)| Key::Series(number, series)).chain(marks);
    keys.map(|key| {
        // No font is at hand to measure with, and none is much wider than this.
        let width = 52 + 7 * key.text().chars().count() as i32;
        if next.0 > LEFT && next.0 + width > WIDTH {
            next = (LEFT, next.1 + ROW);
        }
        next.0 += width;
        ((next.0 - width, next.1), key)
    })
    .collect()
}

fn draw_key(canvas: &Canvas<'_>, (x, y): Pixel, key: &Key<'_>) -> Drawn {
    match *key {
        Key::Mark(mark, _) => {
            Pen { colour: RGBColor(90, 90, 90), ..Pen::new(canvas, 0) }.mark((x + 14, y), mark)?
        }
        Key::Series(number, series) => {
            let pen = Pen::new(canvas, number);
            pen.stroke(series.style, vec![(x, y), (x + 28, y)])?;
            match series.style {
                Style::Bars => pen.bar([(x + 6, y - 6), (x + 24, y + 6)], true)?,
                Style::Dots if series.points.len() > FEW => {
                    canvas.draw(&Circle::new((x + 14, y), 3, pen.colour.filled()))?
                }
                Style::Guide => {}
                _ if series.points.len() > FEW => {}
                _ => pen.mark((x + 14, y), Finished::All)?,
            }
        }
    }
    let style = TextStyle::from(("sans-serif", 16)).pos(Pos::new(HPos::Left, VPos::Center));
    canvas.draw_text(&key.text(), &style, (x + 34, y))
}

/// The two axes, and the room along the first for one bar of each series.
fn axes(plot: &Plot) -> (Axis, Axis, f64) {
    let points = || plot.series.iter().flat_map(|series| &series.points);
    let bars =
        plot.series.iter().filter(|series| series.style == Style::Bars).flat_map(|s| &s.points);
    let mut places: Vec<_> = bars.map(|p| if plot.is_log[0] { p.x.log10() } else { p.x }).collect();
    places.sort_by(f64::total_cmp);
    let gaps = places.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 1e-9);
    let room = gaps.reduce(f64::min).unwrap_or(1.0);
    let has_bars = !places.is_empty();
    let along = match plot.categories.is_empty() {
        true => Axis::new(
            &points().map(|p| p.x).collect::<Vec<_>>(),
            plot.is_log[0],
            has_bars.then_some(0.6 * room),
        ),
        false => {
            Axis::of_names(&plot.categories.iter().map(|name| plain(name)).collect::<Vec<_>>())
        }
    };
    let tops = points()
        .flat_map(|point| point.interval)
        .map(|interval| interval.1)
        .filter(|top| top.abs() < 1e100);
    let mut heights: Vec<_> = points().map(|point| point.y).chain(tops).collect();
    let least = heights.iter().copied().fold(f64::INFINITY, f64::min);
    heights.extend(has_bars.then_some(if plot.is_log[1] { least / 2.0 } else { 0.0 }));
    let mut up = Axis::new(&heights, plot.is_log[1], None);
    if has_bars && !plot.is_log[1] && least >= 0.0 {
        up.range.start = 0.0;
    }
    (along, up, if plot.categories.is_empty() { room } else { 1.0 })
}

fn draw_series(pen: Pen<'_, '_>, series: &Series, pixel: impl Fn(f64, f64, f64) -> Pixel) -> Drawn {
    let style = series.style;
    let is_crowded = series.points.len() > FEW;
    let is_reached = |point: &super::Point| point.finished != Finished::None;
    for stretch in
        series.points.split(|point| !is_reached(point)).filter(|stretch| stretch.len() > 1)
    {
        pen.stroke(style, stretch.iter().map(|point| pixel(point.x, 0.5, point.y)).collect())?;
    }
    for point in &series.points {
        let at = pixel(point.x, 0.5, point.y);
        match style {
            Style::Bars if is_reached(point) => {
                pen.bar(
                    [pixel(point.x, 0.05, point.y), pixel(point.x, 0.95, 0.0)],
                    point.finished == Finished::All,
                )?;
            }
            Style::Dots if is_crowded && is_reached(point) => {
                pen.canvas.draw(&Circle::new(at, 3, pen.colour.mix(0.6).filled()))?;
            }
            Style::Guide => continue,
            Style::Line if is_crowded && point.finished == Finished::All => continue,
            _ => {}
        }
        if let Some((low, high)) = point.interval.filter(|(low, high)| low < high) {
            let pen = if style == Style::Bars { Pen { colour: BLACK, ..pen } } else { pen };
            pen.line([low, high].map(|y| pixel(point.x, 0.5, y)), 1)?;
        }
        if !is_reached(point) || style == Style::Line || style == Style::Dots && !is_crowded {
            pen.mark(at, point.finished)?;
        }
    }
    Ok(())
}

fn draw(canvas: &Canvas<'_>, plot: &Plot) -> Drawn {
    canvas.fill(&WHITE)?;
    let (along, up, room) = axes(plot);
    let top = canvas.split_vertically(HEIGHT).0;
    let mut chart = ChartBuilder::on(&top);
    chart.margin_top(12).margin_right(30).x_label_area_size(50).y_label_area_size(LEFT);
    let mut chart = chart.build_cartesian_2d(along.clone(), up.clone())?;
    let [x, y] = [0, 1]
        .map(|at| plain(&plot.labels[at]) + if plot.is_log[at] { " (log scale)" } else { "" });
    let mut mesh = chart.configure_mesh();
    mesh.x_desc(x).y_desc(y).bold_line_style(RGBColor(228, 231, 235));
    mesh.label_style(("sans-serif", 15)).axis_desc_style(("sans-serif", 17)).draw()?;
    let bars = |series: &[Series]| {
        series.iter().filter(|series| series.style == Style::Bars).count() as f64
    };
    for (number, series) in plot.series.iter().enumerate() {
        // `across` is the place within a bar's width.
        let pixel = |x: f64, across: f64, y: f64| {
            let share = (bars(&plot.series[..number]) + across) / bars(&plot.series);
            let x = if series.style == Style::Bars {
                along.shifted(x, 0.84 * room * (share - 0.5))
            } else {
                x
            };
            chart.backend_coord(&(x, up.clamp(y)))
        };
        draw_series(Pen::new(canvas, number), series, pixel)?;
    }
    legend(plot).iter().try_for_each(|(at, key)| draw_key(canvas, *at, key))?;
    canvas.present()
}

fn height(plot: &Plot) -> i32 {
    legend(plot).last().map_or(HEIGHT, |key| key.0.1 + ROW)
}

pub(super) fn svg(plot: &Plot) -> String {
    let mut text = String::new();
    let size = (WIDTH as u32, height(plot) as u32);
    // Drawing into a string cannot fail.
    let _ = draw(&SVGBackend::with_string(&mut text, size).into_drawing_area(), plot);
    text
}

pub(super) fn titled_svg(plot: &Plot, title: &str) -> String {
    /// The height of the strip that holds the title.
    const STRIP: i32 = 32;
    let title = plain(title);
    // A letter is a little over half as wide as it is high.
    let size = (WIDTH * 17 / 10 / title.chars().count().max(1) as i32).clamp(6, 16);
    let picture = svg(plot);
    let body = picture.split_once('>').map_or("", |(_, body)| body);
    let height = height(plot) + STRIP;
    format!(
        "<svg width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 -{STRIP} {WIDTH} {height}\" \
         xmlns=\"http://www.w3.org/2000/svg\">\n\
         <rect y=\"-{STRIP}\" width=\"{WIDTH}\" height=\"{STRIP}\" fill=\"#FFFFFF\"/>\n\
         <text x=\"{}\" y=\"-8\" text-anchor=\"middle\" font-family=\"sans-serif\" \
         font-size=\"{size}\" font-weight=\"bold\">{}</text>{body}",
        WIDTH / 2,
        html_escape::encode_text(&title)
    )
}

//! Figures as SVG.

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result};
use percolation::ensemble::Point;
use percolation::fit::Window;
use plotters::coord::Shift;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

const COLOURS: [RGBColor; 4] =
    [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115), RGBColor(90, 90, 90)];
const FONT: &str = "sans-serif";

pub struct Panel {
    title: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
}

pub struct Series {
    label: String,
    /// x, y and the error of y.
    points: Vec<(f64, f64, f64)>,
    line: bool,
}

#[derive(Clone)]
pub struct Axis {
    label: &'static str,
    log: bool,
    /// In decades on a logarithmic axis.
    span: Range<f64>,
}

impl Panel {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, series: Vec::new() }
    }

    pub fn with(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }
}

impl Series {
    pub fn dots(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        Self { label: label.into(), points: points.into_iter().collect(), line: false }
    }

    /// Measured points, through a map of size and value that is linear in the value.
    pub fn measured(points: &[Point], map: impl Fn(f64, f64) -> f64) -> Self {
        let mapped = |point: &Point| {
            let (size, value) = (point.size as f64, point.value);
            (size, map(size, value), (map(size, value + point.error) - map(size, value)).abs())
        };
        Self::dots("measured", points.iter().map(mapped))
    }

    pub fn fitted(label: String, window: Window, curve: impl Fn(f64) -> f64) -> Self {
        let size = |step| {
            window.first as f64 * (window.last as f64 / window.first as f64).powf(f64::from(step) / 100.0)
        };
        Self { line: true, ..Self::dots(label, (0..=100).map(size).map(|size| (size, curve(size), 0.0))) }
    }
}

impl Axis {
    pub fn linear(label: &'static str) -> Self {
        Self { label, log: false, span: 0.0..1.0 }
    }

    pub fn log(label: &'static str) -> Self {
        Self { log: true, ..Self::linear(label) }
    }

    fn scaled(&self, value: f64) -> f64 {
        if self.log { value.log10() } else { value }
    }

    fn around(&self, values: impl Iterator<Item = f64>) -> Self {
        let shown = values.map(|value| self.scaled(value)).filter(|value| value.is_finite());
        let (low, high) = shown
            .map(|value| (value, value))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((0.0, 1.0));
        let margin = if high - low > 1e-12 { 0.05 * (high - low) } else { 0.5 };
        Self { span: low - margin..high + margin, ..*self }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, limit: (i32, i32)) -> i32 {
        // An error bar that reaches below zero runs to the foot of a logarithmic axis.
        RangedCoordf64::from(self.span.clone())
            .map(&self.scaled(value).max(self.span.start).min(self.span.end), limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if !self.log || hint.max_num_points() == 0 {
            return RangedCoordf64::from(self.span.clone()).key_points(hint);
        }
        let multiples: &[f64] = if self.span.end - self.span.start < 2.5 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let decades = self.span.start.floor() as i32..=self.span.end as i32;
        let ticks =
            decades.flat_map(|decade| multiples.iter().map(move |multiple| multiple * 10f64.powi(decade)));
        ticks.filter(|tick| self.span.contains(&tick.log10())).collect()
    }

    fn range(&self) -> Range<f64> {
        if self.log { 10f64.powf(self.span.start)..10f64.powf(self.span.end) } else { self.span.clone() }
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        if self.log { format!("{value:.0e}") } else { ((value * 1e10).round() / 1e10 + 0.0).to_string() }
    }
}

/// Draws the panels side by side.
pub fn draw(path: &Path, panels: &[Panel]) -> Result<()> {
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, (620 * panels.len() as u32, 460)).into_drawing_area();
        page.fill(&WHITE)?;
        for (area, panel) in page.split_evenly((1, panels.len())).iter().zip(panels) {
            draw_panel(area, panel)?;
        }
        page.present()?;
    }
    std::fs::write(path, svg).with_context(|| format!("{}: cannot write", path.display()))
}

fn draw_panel(area: &DrawingArea<SVGBackend<'_>, Shift>, panel: &Panel) -> Result<()> {
    let points = || panel.series.iter().flat_map(|series| &series.points);
    let lowest = |y: f64, error: f64| if panel.y.log { y } else { y - error };
    let x = panel.x.around(points().map(|point| point.0));
    let y = panel.y.around(points().flat_map(|&(_, y, error)| [y, lowest(y, error), y + error]));
    let mut chart = ChartBuilder::on(area)
        .caption(&panel.title, (FONT, 20))
        .margin(14)
        .x_label_area_size(44)
        .y_label_area_size(72)
        .build_cartesian_2d(x, y)?;
    let mut mesh = chart.configure_mesh();
    mesh.x_desc(panel.x.label).y_desc(panel.y.label).label_style((FONT, 16));
    mesh.light_line_style(TRANSPARENT).bold_line_style(BLACK.mix(0.1)).draw()?;

    for (series, colour) in panel.series.iter().zip(COLOURS.into_iter().cycle()) {
        let shown = series.points.iter().copied().filter(|point| panel.y.scaled(point.1).is_finite());
        if series.line {
            let line =
                chart.draw_series(LineSeries::new(shown.map(|(x, y, _)| (x, y)), colour.stroke_width(2)))?;
            line.label(&series.label)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 16, y)], colour.stroke_width(2)));
        } else {
            let bar =
                |(x, y, error): (f64, f64, f64)| PathElement::new([(x, y - error), (x, y + error)], colour);
            chart.draw_series(shown.clone().filter(|point| point.2 > 0.0).map(bar))?;
            let dots = chart.draw_series(shown.map(|(x, y, _)| Circle::new((x, y), 3, colour.filled())))?;
            dots.label(&series.label).legend(move |(x, y)| Circle::new((x + 8, y), 3, colour.filled()));
        }
    }
    // The curves on logarithmic axes fall, and the others rise.
    let corner = if panel.y.log { SeriesLabelPosition::LowerLeft } else { SeriesLabelPosition::LowerRight };
    chart
        .configure_series_labels()
        .position(corner)
        .label_font((FONT, 16))
        .background_style(WHITE.mix(0.8))
        .draw()?;
    Ok(())
}

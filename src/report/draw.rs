//! Figures as SVG.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::figure::{Axis, Panel};

const COLOURS: [RGBColor; 4] =
    [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115), RGBColor(90, 90, 90)];
const FONT: &str = "sans-serif";
const PANEL: (u32, u32) = (620, 460);

type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// The panels side by side.
pub(super) fn svg(panels: &[Panel]) -> String {
    let (mut svg, count) = (String::new(), panels.len().max(1));
    {
        let page = SVGBackend::with_string(&mut svg, (PANEL.0 * count as u32, PANEL.1)).into_drawing_area();
        let draw = || {
            page.fill(&WHITE)?;
            page.split_evenly((1, count))
                .iter()
                .zip(panels)
                .try_for_each(|(area, panel)| draw_panel(area, panel))?;
            page.present()
        };
        draw().expect("drawing into a string cannot fail");
    }
    svg
}

fn draw_panel(area: &DrawingArea<SVGBackend<'_>, Shift>, panel: &Panel) -> Drawn {
    let [x_axis, y_axis] = &panel.axes;
    let points = || panel.series.iter().flat_map(|series| &series.points);
    let lowest = |y: f64, error: f64| if y_axis.log { y } else { y - error };
    let x = Scale::around(x_axis, points().map(|point| point.0));
    let y = Scale::around(y_axis, points().flat_map(|&(_, y, error)| [y, lowest(y, error), y + error]));
    let mut chart = ChartBuilder::on(area)
        .caption(&panel.title, (FONT, 20))
        .margin(14)
        .x_label_area_size(44)
        .y_label_area_size(96)
        .build_cartesian_2d(x.clone(), y.clone())?;
    let mut mesh = chart.configure_mesh();
    mesh.x_desc(&x_axis.label).y_desc(&y_axis.label).label_style((FONT, 16)).x_labels(8);
    mesh.light_line_style(TRANSPARENT).bold_line_style(BLACK.mix(0.1)).draw()?;

    let (mut labelled, radius) = (0, if points().count() > 1000 { 1 } else { 3 });
    for series in &panel.series {
        labelled += usize::from(!series.label.is_empty());
        let colour = COLOURS[labelled.saturating_sub(1) % COLOURS.len()];
        let shown =
            series.points.iter().copied().filter(|point| (x.scaled(point.0) + y.scaled(point.1)).is_finite());
        let drawn = if series.line {
            chart.draw_series(LineSeries::new(shown.map(|(x, y, _)| (x, y)), colour.stroke_width(2)))?
        } else {
            let bar =
                |(x, y, error): (f64, f64, f64)| PathElement::new([(x, y - error), (x, y + error)], colour);
            chart.draw_series(shown.clone().filter(|point| point.2 > 0.0).map(bar))?;
            chart.draw_series(shown.map(|(x, y, _)| Circle::new((x, y), radius, colour.filled())))?
        };
        if series.line && !series.label.is_empty() {
            drawn
                .label(&series.label)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 16, y)], colour.stroke_width(2)));
        } else if !series.label.is_empty() {
            drawn.label(&series.label).legend(move |(x, y)| Circle::new((x + 8, y), 3, colour.filled()));
        }
    }
    let corner = emptiest_corner(points().map(|point| [x.share(point.0), y.share(point.1)]));
    chart
        .configure_series_labels()
        .position(corner)
        .label_font((FONT, 16))
        .background_style(WHITE.mix(0.8))
        .draw()
}

/// Given each point's place from 0 to 1 along the axes.
fn emptiest_corner(places: impl Iterator<Item = [f64; 2]>) -> SeriesLabelPosition {
    use SeriesLabelPosition::{LowerLeft, LowerRight, UpperLeft, UpperRight};
    let mut counts = [0; 4];
    for [x, y] in places.filter(|[_, y]| (y - 0.5).abs() > 0.25) {
        counts[usize::from(x > 0.5) + 2 * usize::from(y > 0.5)] += 1;
    }
    [LowerLeft, LowerRight, UpperLeft, UpperRight]
        .into_iter()
        .zip(counts)
        .min_by_key(|&(_, count)| count)
        .map_or(LowerLeft, |(corner, _)| corner)
}

/// An axis with its span.
#[derive(Clone)]
struct Scale {
    log: bool,
    /// In decades on a logarithmic axis.
    span: Range<f64>,
}

impl Scale {
    fn around(axis: &Axis, values: impl Iterator<Item = f64>) -> Self {
        let unit = Self { log: axis.log, span: 0.0..1.0 };
        // Beyond this, the width of a span could overflow.
        let shown = values.map(|value| unit.scaled(value)).filter(|value| value.abs() < 1e150);
        let (low, high) = shown
            .map(|value| (value, value))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((0.0, 1.0));
        let size = if axis.log { 1.0 } else { low.abs().max(high.abs()).max(1e-100) };
        let margin = if high - low > 1e-12 * size { 0.05 * (high - low) } else { 0.5 * size };
        Self { span: low - margin..high + margin, ..unit }
    }

    fn scaled(&self, value: f64) -> f64 {
        if self.log { value.log10() } else { value }
    }

    fn share(&self, value: f64) -> f64 {
        (self.scaled(value) - self.span.start) / (self.span.end - self.span.start)
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, limit: (i32, i32)) -> i32 {
        // An error bar that reaches below zero runs to the foot of a logarithmic axis.
        // `max` turns a NaN into a number, which `clamp` would not.
        let share = self.share(value).max(f64::MIN_POSITIVE);
        RangedCoordf64::from(0.0..1.0).map(&share.min(1.0), limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let Range { start, end } = self.span.clone();
        let most = hint.max_num_points().min(12) as f64;
        if self.log {
            let multiples: &[f64] = if end - start < 2.5 { &[1.0, 2.0, 5.0] } else { &[1.0] };
            let decades = (start.floor() as i32..=end as i32).step_by(((end - start) / 10.0) as usize + 1);
            let ticks = decades
                .flat_map(|decade| multiples.iter().map(move |multiple| multiple * 10f64.powi(decade)));
            return ticks.filter(|tick| self.span.contains(&tick.log10()) && most > 0.0).collect();
        }
        let decade = 10f64.powf(((end - start) / most).log10().floor());
        let step = [1.0, 2.0, 5.0, 10.0]
            .map(|multiple| multiple * decade)
            .into_iter()
            .find(|step| (end - start) / step <= most);
        let ticks = step.map(|step| {
            (0..=most as i32).map(move |index| ((start / step).ceil() + f64::from(index)) * step)
        });
        ticks.into_iter().flatten().filter(|tick| self.span.contains(tick)).collect()
    }

    fn range(&self) -> Range<f64> {
        if self.log { 10f64.powf(self.span.start)..10f64.powf(self.span.end) } else { self.span.clone() }
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, value: &f64) -> String {
        let rounded = format!("{value:.13e}").parse().unwrap_or(*value) + 0.0;
        if rounded == 0.0 || (1e-3..1e5).contains(&rounded.abs()) {
            rounded.to_string()
        } else {
            format!("{rounded:e}")
        }
    }
}

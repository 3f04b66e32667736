//! Drawing. Only this module knows the plotting library.

use std::borrow::Cow;
use std::path::Path;

use ringless_basis::range_of;
use rizzma::artist::Patch;
use rizzma::core::color::Rgba;
use rizzma::{Axes, LegendLocation, Mappable};

use super::frame::{Frame, frames};
use super::picture::widened;
use super::{Colours, Figure, Format, Panel, Picture, Role, Trace, raster_pdf};
use crate::{OutputError, rounded, write_whole};

/// The size in inches. The library's type has a fixed size, so a small figure has legible labels.
const SIZE: (f64, f64) = (6.4, 3.5);
/// The library lays out at this many pixels an inch.
const LAYOUT_DPI: f64 = 100.0;
const PNG_DPI: f64 = 220.0;
const PRINT_DPI: f64 = 300.0;
const GIF_DPI: f64 = 130.0;

impl Figure {
    /// The first panel for a page that has its own heading and legend: an SVG drawing of a size
    /// in inches, and each label with its colour.
    pub fn bare(&self, size: (f64, f64)) -> (String, Vec<(&str, &'static str)>) {
        let Some(panel) = self.panels.first() else { return Default::default() };
        let labelled = panel.traces.iter().filter(|trace| !trace.label.is_empty());
        let colour =
            |role| if panel.picture.is_some() { over_picture(role) } else { style(role).0 };
        let legend = labelled.map(|trace| (trace.label.as_str(), colour(trace.role)));
        (bare(panel, size), legend.collect())
    }

    /// Draws the figure to a file, in the format of its extension, and returns the file's bytes.
    pub fn save(&self, path: &Path) -> Result<Vec<u8>, OutputError> {
        let bytes = Format::of(path)
            .ok_or_else(|| "a figure's name must end in .png, .svg or .pdf".into())
            .and_then(|format| render(self, format))
            .map_err(|cause| OutputError::write(path, cause))?;
        write_whole(path, &bytes)?;
        Ok(bytes)
    }
}

fn render(figure: &Figure, format: Format) -> Result<Vec<u8>, String> {
    // Once glibc has freed a block of this size it keeps smaller ones for reuse. Otherwise each
    // figure may fault its pixels in afresh, which takes a tenth of a small case's time.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(16 << 20)));
    match format {
        Format::Png => png(figure).map_err(|cause| cause.to_string()),
        Format::Svg => Ok(canvas(figure, LAYOUT_DPI).to_svg().into_bytes()),
        Format::Pdf if figure.has_picture() => {
            Ok(raster_pdf::page(canvas(figure, PRINT_DPI).to_rgb8(), PRINT_DPI))
        }
        Format::Pdf => Ok(canvas(figure, LAYOUT_DPI).to_pdf()),
    }
}

/// The plotting library's own encoder searches for filters and long matches, which costs as much as
/// the drawing. The background is opaque, so the colours need no division by their alpha.
fn png(figure: &Figure) -> Result<Vec<u8>, png::EncodingError> {
    let (drawing, mut bytes) = (canvas(figure, PNG_DPI).render(), Vec::new());
    let mut encoder =
        png::Encoder::new(&mut bytes, drawing.pixmap().width(), drawing.pixmap().height());
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_deflate_compression(png::DeflateCompression::Level(2));
    encoder.set_filter(png::Filter::Up);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(drawing.pixmap().data())?;
    writer.finish()?;
    Ok(bytes)
}

/// Red, green and blue bytes, the width and the height.
pub(super) fn pixels(figure: &Figure) -> (Vec<u8>, u32, u32) {
    canvas(figure, GIF_DPI).to_rgb8()
}

fn canvas(figure: &Figure, dpi: f64) -> rizzma::Figure {
    let count = figure.panels.len().max(1);
    let (rows, columns) = (count.div_ceil(2), count.min(2));
    let size = match figure.has_picture() {
        true if count == 1 => size_of_picture(figure, &figure.panels[0]),
        true => (SIZE.0, 0.4 + 2.65 * rows as f64),
        false => (SIZE.0, SIZE.1 * rows as f64),
    };
    let mut canvas = rizzma::Figure::new(size.0, size.1).with_dpi(dpi);
    canvas.suptitle(literal(&figure.title));
    let width = size.0 / columns as f64;
    let panels: Vec<Cow<Panel>> = figure.panels.iter().map(with_linear_x).collect();
    let frames = frames(&panels, |panel| legend_size(panel, width));
    for (number, (panel, frame)) in panels.iter().zip(&frames).enumerate() {
        let axes = canvas.add_subplot(rows, columns, number + 1);
        if !panel.title.is_empty() {
            axes.set_title(literal(&panel.title)).set_title_size(11.0);
        }
        draw_panel(axes, panel, frame, (width, SIZE.1));
        if panel.picture.is_none() {
            draw_legend(axes, frame);
        }
    }
    canvas
}

/// The colour bar fills the figure's height, so that is fitted to the picture's.
fn size_of_picture(figure: &Figure, panel: &Panel) -> (f64, f64) {
    let aspect = panel.picture.as_ref().and_then(aspect).unwrap_or(1.0).max(1.0);
    let width = if aspect > 1.5 { SIZE.0 } else { 5.0 };
    let room = |title: &str, inches: f64| if title.is_empty() { 0.0 } else { inches };
    (width, 0.62 * width / aspect + 0.63 + room(&figure.title, 0.35) + room(&panel.title, 0.22))
}

/// The width over the height of a picture that is drawn to scale.
fn aspect(picture: &Picture) -> Option<f64> {
    let [left, right, bottom, top] = picture.extent;
    let aspect = (right - left) / (top - bottom);
    (picture.is_to_scale && (0.25..=4.0).contains(&aspect)).then_some(aspect)
}

/// One panel as SVG of a size in inches, with no title and no legend.
fn bare(panel: &Panel, (width, height): (f64, f64)) -> String {
    let mut canvas = rizzma::Figure::new(width, height).with_dpi(LAYOUT_DPI);
    let mut panels = [with_linear_x(panel)];
    if panel.picture.is_some() {
        // The page names the field elsewhere, and the picture needs the room.
        panels[0].to_mut().picture.iter_mut().for_each(|picture| picture.label.clear());
    }
    let frame = frames(&panels, |_| (0.0, 0.0))[0];
    // Fixed margins are tighter than the library's, and keep the axes still from one drawing to the next.
    let (left, bottom) = (0.56 / width, 0.37 / height);
    let right = if panel.picture.is_some() { 0.02 } else { 0.1 };
    let axes =
        canvas.add_axes(left, bottom, 1.0 - left - right / width, 1.0 - bottom - 0.08 / height);
    draw_panel(axes, &panels[0], &frame, (width, height));
    canvas.to_svg()
}

fn draw_picture(axes: &mut Axes, picture: &Picture) {
    let ([left, right, bottom, top], (low, high)) = (picture.extent, picture.range);
    // A field that reaches as far below zero as above it, such as a vorticity, is pale at zero.
    let is_signed = (low + high).abs() < 0.5 * (high - low);
    let size = low.abs().max(high);
    let (low, high) = if is_signed && !picture.is_exact { (-size, size) } else { (low, high) };
    let usual = if is_signed { "coolwarm" } else { "viridis" };
    let colours = picture.colours.map_or(usual.into(), Colours::name);
    let image =
        axes.imshow(&picture.pixels, picture.pixels.len() / picture.columns, picture.columns);
    image.set_extent(picture.extent).cmap(&colours).vmin(low).vmax(high);
    axes.set_xlim(left, right).set_ylim(bottom, top);
    if aspect(picture).is_some() {
        axes.set_aspect_equal();
    }
    let width = aspect(picture).map_or(1.0, |aspect| aspect.min(1.0));
    if let Some(ticks) = few_ticks((left, right), 6.5 * width) {
        axes.set_xticks(&ticks).set_xticklabels(&labels(&ticks, |x| x));
    }
    axes.colorbar(Mappable::Image(0)).set_label(literal(&picture.label));
}

/// A logarithmic x axis is drawn as a linear one of logarithms.
fn with_linear_x(panel: &Panel) -> Cow<'_, Panel> {
    if !panel.log_x {
        return Cow::Borrowed(panel);
    }
    let mut flat = panel.clone();
    flat.traces.iter_mut().flat_map(|trace| &mut trace.x).for_each(|x| *x = x.log10());
    flat.x_range = Some(widened(range_of(flat.traces.iter().flat_map(|trace| &trace.x)), 0.06));
    Cow::Owned(flat)
}

fn legend_size(panel: &Panel, width: f64) -> (f64, f64) {
    let labels = || panel.traces.iter().filter(|trace| !trace.label.is_empty());
    let longest = labels().map(|trace| trace.label.chars().count()).max();
    longest.map_or((0.0, 0.0), |longest| {
        let pixels = (52.0 + 5.6 * longest as f64, 24.0 + 16.0 * labels().count() as f64);
        (
            pixels.0 / (LAYOUT_DPI * (width - 0.7)),
            pixels.1 / (LAYOUT_DPI * (SIZE.1 - if panel.title.is_empty() { 0.9 } else { 1.15 })),
        )
    })
}

fn draw_panel(axes: &mut Axes, panel: &Panel, frame: &Frame, (width, height): (f64, f64)) {
    axes.set_xlabel(literal(&panel.x_label)).set_ylabel(literal(&panel.y_label));
    if let Some(picture) = &panel.picture {
        for trace in &panel.traces {
            let colour = Rgba::from_hex(over_picture(trace.role)).expect("the colours are valid");
            axes.plot_with_color(&trace.x, &trace.y, colour).set_linewidth(0.7);
        }
        for ([x, y], words) in &panel.notes {
            axes.text_with_box(*x, *y, literal(words), Default::default());
        }
        return draw_picture(axes, picture);
    }
    for trace in &panel.traces {
        draw_trace(axes, trace, frame);
    }
    axes.set_xlim(frame.x.0, frame.x.1).set_ylim(frame.y.0, frame.y.1);
    axes.grid_with(Rgba::from_u8(228, 228, 228, 255), 0.5, 1.0);
    if panel.log_y {
        label_decades(axes, frame, (3.0 * height).min(8.0));
    } else if let Some(ticks) = few_ticks(frame.y, 3.0 * height).filter(|_| height < SIZE.1) {
        axes.set_yticks(&ticks).set_yticklabels(&labels(&ticks, |y| y));
    }
    if let Some(trace) = panel.traces.first().filter(|_| panel.log_x) {
        let ticks: Vec<f64> =
            trace.x.iter().copied().step_by(trace.x.len().div_ceil(7).max(1)).collect();
        axes.set_xticks(&ticks).set_xticklabels(&labels(&ticks, |x| 10f64.powf(x)));
    } else if let Some(ticks) = few_ticks(frame.x, 6.5).filter(|_| width < SIZE.0) {
        axes.set_xticks(&ticks).set_xticklabels(&labels(&ticks, |x| x));
    }
}

/// Round places with at most so many steps between them, where the library's own would collide
/// on a small panel. `None` far from zero, where its offset serves better.
fn few_ticks((low, high): (f64, f64), most_steps: f64) -> Option<Vec<f64>> {
    let least_step = (high - low) / most_steps;
    let unit = 10f64.powf(least_step.log10().floor());
    let step = [1.0, 2.0, 5.0, 10.0]
        .map(|size| size * unit)
        .into_iter()
        .find(|&step| step >= least_step)?;
    let numbers = (low / step).ceil() as i64..=(high / step).floor() as i64;
    (low.abs().max(high.abs()) < 100.0 * step).then(|| numbers.map(|n| n as f64 * step).collect())
}

fn labels(ticks: &[f64], value: fn(f64) -> f64) -> Vec<String> {
    ticks.iter().map(|&tick| rounded(value(tick), 7)).collect()
}

fn draw_legend(axes: &mut Axes, frame: &Frame) {
    let corner = match (frame.legend.right, frame.legend.top) {
        (true, true) => LegendLocation::UpperRight,
        (false, true) => LegendLocation::UpperLeft,
        (true, false) => LegendLocation::LowerRight,
        (false, false) => LegendLocation::LowerLeft,
    };
    axes.legend_at(Vec::new(), corner).legend_auto();
}

/// A role's colour, line width and marker.
fn style(role: Role) -> (&'static str, f64, &'static str) {
    // Okabe and Ito's colours, which colour-blind readers can tell apart.
    const OTHERS: [&str; 7] =
        ["#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7f7f7f", "#5d3a9b", "#a6761d"];
    const MARKERS: [&str; 4] = ["s", "^", "D", "v"];
    match role {
        Role::Raw => ("#e69f00", 0.9, "o"),
        Role::Main => ("#0072b2", 1.5, "o"),
        Role::Exact => ("#000000", 0.6, "o"),
        Role::Other(n) => (OTHERS[n % OTHERS.len()], 1.0, MARKERS[n % MARKERS.len()]),
    }
}

/// The colours of lines on a picture, which neither of its scales has.
fn over_picture(role: Role) -> &'static str {
    if role == Role::Main { "#ff3b30" } else { "#ffffff" }
}

fn draw_trace(axes: &mut Axes, trace: &Trace, frame: &Frame) {
    let (colour, width, marker) = style(trace.role);
    let colour = Rgba::from_hex(colour).expect("the colours above are valid");
    if trace.filled {
        let corners: Vec<[f64; 2]> = trace.x.iter().zip(&trace.y).map(|(&x, &y)| [x, y]).collect();
        axes.add_patch(
            Patch::polygon(&corners).facecolor(Some(colour.with_alpha(0.15))).edgecolor(None),
        );
        return;
    }
    let line = axes.plot_with_color(&trace.x, &frame.heights(trace), colour);
    line.set_label(trace.label.as_str()).set_linewidth(width);
    if !trace.joined {
        let size = if trace.x.len() > 64 { 1.6 } else { 3.5 };
        line.set_linewidth(0.0).set_marker(marker).set_markersize(size);
    }
}

/// Heights are logarithms on a linear axis, because the library's log axis loses a line to one zero.
fn label_decades(axes: &mut Axes, frame: &Frame, most_steps: f64) {
    let stride = ((frame.y.1 - frame.y.0) / most_steps).ceil().max(1.0) as i32;
    let decades = frame.y.0 as i32..=frame.top_of_data.floor() as i32;
    let decades: Vec<i32> = decades.filter(|n| n % stride == 0).collect();
    let ticks: Vec<f64> = decades.iter().map(|&n| n.into()).collect();
    let labels: Vec<String> = decades.iter().map(|n| format!("$10^{{{n}}}$")).collect();
    axes.set_yticks(&ticks).set_yticklabels(&labels);
}

/// Keeps the library from reading a name as TeX.
fn literal(text: &str) -> String {
    text.replace('$', "＄").replace('\\', "∖")
}

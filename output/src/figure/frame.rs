//! What part of the plane a panel shows, and where its legend hides the least.

use std::borrow::Cow;

use super::picture::widened;
use super::{Panel, Trace};

/// A log axis shows at most this many decades: all that double precision can tell.
const MOST_DECADES: f64 = 18.0;

/// A panel's limits. On a log axis, heights are decimal logarithms.
#[derive(Debug, Clone, Copy)]
pub(super) struct Frame {
    pub x: (f64, f64),
    pub y: (f64, f64),
    /// Above this there is only room for the legend.
    pub top_of_data: f64,
    pub legend: Corner,
    log_y: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Corner {
    pub right: bool,
    pub top: bool,
}

/// The shares of its height that may be added above a panel's data, to make room for its legend.
const ROOMS: [f64; 6] = [0.0, 0.1, 0.2, 0.3, 0.45, 0.6];

/// A frame for each panel, given its legend's width and height as shares of its own. Panels that
/// ask for the same range, or have the same logarithmic axis, are drawn on one scale.
pub(super) fn frames(
    panels: &[Cow<Panel>],
    legend_size: impl Fn(&Panel) -> (f64, f64),
) -> Vec<Frame> {
    let panels = panels.iter().map(|panel| &**panel);
    let shares_scale = |a: &Panel, b: &Panel| {
        let is_alike = (&a.y_label, a.y_range, a.log_y) == (&b.y_label, b.y_range, b.log_y);
        std::ptr::eq(a, b) || (is_alike && (a.log_y || a.y_range.is_some()))
    };
    let frame = |panel: &Panel| {
        let group: Vec<&Panel> =
            panels.clone().filter(|other| shares_scale(panel, other)).collect();
        let heights = extent(group.iter().flat_map(|panel| <[f64; 2]>::from(heights_shown(panel))));
        let best = |panel: &Panel, room| Frame::around(panel, heights, room, legend_size(panel));
        // More room does not help against a pole's spike, which runs off the top.
        let needed = |&panel: &&Panel| ROOMS.into_iter().find(|&room| best(panel, room).1 == 0);
        best(panel, group.iter().filter_map(needed).fold(0.0, f64::max)).0
    };
    panels.clone().map(frame).collect()
}

fn x_shown(panel: &Panel) -> (f64, f64) {
    let all = || extent(panel.traces.iter().flat_map(|trace| &trace.x).copied());
    widened(panel.x_range.unwrap_or_else(all), 0.0)
}

fn heights_shown(panel: &Panel) -> (f64, f64) {
    let (height, x) = (|y: f64| if panel.log_y { y.log10() } else { y }, x_shown(panel));
    let points = panel.traces.iter().flat_map(|t| t.x.iter().zip(&t.y));
    match panel.y_range {
        Some((low, high)) => (height(low), height(high)),
        None => extent(points.filter(|&(at, _)| (x.0..=x.1).contains(at)).map(|(_, &y)| height(y))),
    }
}

impl Frame {
    /// The frame with its legend in the best corner, and how many segments that still hides.
    fn around(
        panel: &Panel,
        (low, high): (f64, f64),
        room: f64,
        legend_size: (f64, f64),
    ) -> (Self, usize) {
        let y = match panel.log_y {
            true => (low.max(high - MOST_DECADES).floor(), high.floor() + 1.0),
            false => widened((low, high), if panel.is_exact { 0.0 } else { 0.05 }),
        };
        let room = if panel.is_exact { 0.0 } else { room };
        let (top_of_data, x, y) = (y.1, x_shown(panel), (y.0, y.1 + room * (y.1 - y.0)));
        let corners = [(true, true), (false, true), (false, false), (true, false)];
        let choices = corners.into_iter().map(|(right, top)| {
            let frame =
                Self { x, y, top_of_data, legend: Corner { right, top }, log_y: panel.log_y };
            (frame, if legend_size.0 > 0.0 { frame.hidden_segments(panel, legend_size) } else { 0 })
        });
        choices.min_by_key(|choice| choice.1).expect("there are corners")
    }

    /// A trace's heights. Those far outside are drawn just outside, which keeps paths tame.
    pub fn heights(&self, trace: &Trace) -> Vec<f64> {
        let (low, high) = self.y;
        let height = |&y: &f64| match self.log_y {
            true => y.log10().clamp(low, high + 1.0),
            false => y.clamp(low - 3.0 * (high - low), high + 3.0 * (high - low)),
        };
        trace.y.iter().map(height).collect()
    }

    fn hidden_segments(&self, panel: &Panel, (width, height): (f64, f64)) -> usize {
        let inward = |value: f64, (low, high): (f64, f64), from_high: bool| {
            (if from_high { high - value } else { value - low }) / (high - low)
        };
        let overlaps = |a: f64, b: f64, size: f64| a.min(b) < size && a.max(b) >= 0.0;
        let hidden = |trace: &Trace| {
            let heights = self.heights(trace);
            let x = |j: usize| inward(trace.x[j], self.x, self.legend.right);
            let y = |j: usize| inward(heights[j], self.y, self.legend.top);
            let ends = (0..heights.len()).map(|j| (j.saturating_sub(trace.joined.into()), j));
            ends.filter(|&(i, j)| overlaps(x(i), x(j), width) && overlaps(y(i), y(j), height))
                .count()
        };
        panel.traces.iter().map(hidden).sum()
    }
}

/// The least and greatest finite value.
fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let finite = values.filter(|value| value.is_finite());
    let ends = finite.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    ends.unwrap_or((0.0, 0.0))
}

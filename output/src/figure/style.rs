//! What a user may set in a figure that is otherwise laid out by itself.

use ringless_basis::Interval;

use super::{Colours, Figure, Panel};

/// Limits, labels and colours. Each that is `None` is left as it was.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Style {
    /// It also replaces the title of a single panel. An empty one leaves none.
    pub title: Option<String>,
    /// The label of the horizontal axis.
    pub x_label: Option<String>,
    /// That of the vertical one.
    pub y_label: Option<String>,
    /// That of a picture's colour bar.
    pub colour_label: Option<String>,
    /// The part of the horizontal axis that is shown.
    pub x_limits: Option<Interval>,
    /// That of the vertical one.
    pub y_limits: Option<Interval>,
    /// The values at the ends of a picture's colour scale.
    pub colour_limits: Option<Interval>,
    /// A picture's colours.
    pub colours: Option<Colours>,
}

impl Panel {
    /// Gives its picture these colours, over exactly its range.
    #[must_use]
    pub fn coloured(mut self, colours: Colours) -> Self {
        self.picture
            .iter_mut()
            .for_each(|picture| (picture.colours, picture.is_exact) = (Some(colours), true));
        self
    }
}

impl Figure {
    /// The same in a style. A picture keeps its extent: it is cut [when it is made](super::Picture::within).
    #[must_use]
    pub fn styled(mut self, style: &Style) -> Self {
        let set = |text: &mut String, new: &Option<String>| {
            new.iter().for_each(|new| text.clone_from(new))
        };
        let ends = |limits: Option<Interval>| limits.map(|own| (own.start(), own.end()));
        set(&mut self.title, &style.title);
        if let ([only], Some(_)) = (&mut self.panels[..], &style.title) {
            only.title.clear();
        }
        for panel in &mut self.panels {
            set(&mut panel.x_label, &style.x_label);
            set(&mut panel.y_label, &style.y_label);
            panel.x_range = ends(style.x_limits).or(panel.x_range);
            panel.y_range = ends(style.y_limits).or(panel.y_range);
            panel.is_exact |= style.y_limits.is_some();
            if let Some(picture) = &mut panel.picture {
                set(&mut picture.label, &style.colour_label);
                picture.range = ends(style.colour_limits).unwrap_or(picture.range);
                picture.is_exact |= style.colour_limits.is_some();
                picture.colours = style.colours.or(picture.colours);
            }
        }
        self
    }
}

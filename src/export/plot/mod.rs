//! Line, scatter and bar plots, as SVG.

mod axis;
mod draw;

pub(crate) use axis::Axis;
pub(crate) use draw::svg;

use crate::picture::Rgb;

/// One panel: two axes and what is drawn between them.
#[derive(Clone, Debug)]
pub(crate) struct Plot {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    /// Drawn in order. Those that have a name are listed above the frame.
    pub series: Vec<Series>,
    /// In pixels.
    pub size: [u32; 2],
    /// Whether a unit is as long on one axis as on the other.
    pub to_scale: bool,
}

impl Plot {
    /// An empty plot whose axes will fit its series.
    pub fn new(title: impl Into<String>, x_label: impl Into<String>, y_label: impl Into<String>) -> Self {
        let (x, y) = (Axis::new(x_label), Axis::new(y_label));
        Self { title: title.into(), x, y, series: Vec::new(), size: [720, 440], to_scale: false }
    }

    pub fn with(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// The plot alone, as an SVG document that can also stand inside a page.
    pub fn svg(&self) -> String {
        svg(std::slice::from_ref(self), 1)
    }
}

/// How a series is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Style {
    Line,
    /// A thin line, for series of many.
    Hairline,
    Dashed,
    Dots,
    Rings,
    Crosses,
    /// Upright from zero, each centred on its X. Several such series stand side by side.
    Bars,
}

/// Points that are drawn alike.
#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub name: String,
    pub style: Style,
    /// A point that is not finite, or not positive on a log axis, is left out and breaks the line.
    pub points: Vec<[f64; 2]>,
    /// By default, the [`category`](crate::picture::category) of its place among the plot's series.
    pub colour: Option<Rgb>,
}

impl Series {
    pub fn new(name: impl Into<String>, style: Style, points: impl IntoIterator<Item = impl Into<[f64; 2]>>) -> Self {
        Self { name: name.into(), style, points: points.into_iter().map(Into::into).collect(), colour: None }
    }

    pub fn coloured(self, colour: Rgb) -> Self {
        Self { colour: Some(colour), ..self }
    }
}

#[cfg(test)]
mod tests {
    use quick_xml::events::Event;

    use super::*;

    /// The names of the elements, from a parser that refuses broken XML.
    fn elements(svg: &str) -> Vec<String> {
        let mut reader = quick_xml::Reader::from_str(svg);
        let events = std::iter::from_fn(|| Some(reader.read_event().unwrap()).filter(|event| *event != Event::Eof));
        let tags = events.filter_map(|event| match event {
            Event::Start(tag) | Event::Empty(tag) => Some(format!("{:?}", tag.name())),
            _ => None,
        });
        tags.collect()
    }

    #[test]
    fn markup_in_a_name_stays_text() {
        let text = "<script>&\u{1}</script>";
        let svg = Plot::new(text, text, text).with(Series::new(text, Style::Line, [[0.0, 1.0], [1.0, 2.0]])).svg();
        assert!(!elements(&svg).iter().any(|name| name.contains("script")));
        assert_eq!(svg.matches("&lt;script&gt;&amp;").count(), 4);
        assert!(!svg.contains('\u{1}'));
    }

    #[test]
    fn points_that_cannot_be_placed_are_left_out() {
        let mut plot = Plot::new("", "", "");
        plot.y.log = true;
        assert!(!elements(&plot.svg()).is_empty());
        let points = [[1.0, 1.0], [2.0, 0.0], [f64::NAN, 3.0], [4.0, f64::INFINITY], [5.0, 1e4]];
        assert_eq!(plot.with(Series::new("", Style::Dots, points)).svg().matches("<circle").count(), 2);
    }
}

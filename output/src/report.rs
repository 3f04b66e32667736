//! A self-contained HTML page. Whatever is added to it is shown as text, never as markup.

use std::fmt::Write;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::{OutputError, write_whole};

/// A page under construction.
#[derive(Debug, Clone)]
pub struct Report {
    title: String,
    body: String,
}

impl Report {
    /// A page with a title.
    pub fn new(title: &str) -> Self {
        let title = escaped(title);
        let body = format!("<h1>{title}</h1>\n");
        Self { title, body }
    }

    /// Starts a section.
    pub fn heading(&mut self, text: &str) {
        self.element("h2", "", text);
    }

    /// Adds a paragraph.
    pub fn paragraph(&mut self, text: &str) {
        self.element("p", "", text);
    }

    /// Adds an equation, on a line of its own.
    pub fn equation(&mut self, text: &str) {
        self.element("p", " class=\"equation\"", text);
    }

    /// Adds a warning.
    pub fn warning(&mut self, text: &str) {
        self.element("p", " class=\"warning\"", text);
    }

    /// Adds preformatted text.
    pub fn listing(&mut self, text: &str) {
        self.element("pre", "", text);
    }

    /// Adds a table, whose first row is its header.
    pub fn table(&mut self, rows: &[Vec<String>]) {
        self.body.push_str("<div class=\"wide\"><table>\n");
        for (number, row) in rows.iter().enumerate() {
            self.body.push_str("<tr>");
            for cell in row {
                self.element(if number == 0 { "th" } else { "td" }, "", cell);
            }
            self.body.push_str("</tr>\n");
        }
        self.body.push_str("</table></div>\n");
    }

    /// Embeds an SVG drawing, with a caption.
    pub fn figure(&mut self, svg: &[u8], title: &str, caption: &str) {
        let (data, title) = (BASE64_STANDARD.encode(svg), escaped(title));
        let _ = write!(
            self.body,
            "<figure><img alt=\"{title}\" src=\"data:image/svg+xml;base64,{data}\">"
        );
        self.element("figcaption", "", caption);
        self.body.push_str("</figure>\n");
    }

    /// Writes the page.
    pub fn save(&self, path: &Path) -> Result<(), OutputError> {
        let (title, body, style) = (&self.title, &self.body, include_str!("report.css"));
        let page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n{body}</body>\n</html>\n"
        );
        write_whole(path, page.as_bytes())
    }

    fn element(&mut self, tag: &str, attributes: &str, text: &str) {
        let _ = writeln!(self.body, "<{tag}{attributes}>{}</{tag}>", escaped(text));
    }
}

pub(crate) fn escaped(text: &str) -> String {
    (text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")).replace('"', "&quot;")
}

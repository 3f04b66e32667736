//! An HTML page. Whatever is added to it is shown as text, never as markup.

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

    /// Starts a section, or a part of one, that a link to `#anchor` leads to.
    pub fn anchored_heading(&mut self, text: &str, anchor: &str, is_part: bool) {
        self.element(
            if is_part { "h3" } else { "h2" },
            &format!(" id=\"{}\"", escaped(anchor)),
            text,
        );
    }

    /// Adds a line of links, each a text and an address, after some opening words.
    pub fn links(&mut self, opening: &str, links: &[(String, String)]) {
        let link = |(text, to): &(String, String)| {
            format!("<a href=\"{}\">{}</a>", escaped(to), escaped(text))
        };
        let links: Vec<String> = links.iter().map(link).collect();
        let _ = writeln!(
            self.body,
            "<p class=\"links\">{} {}</p>",
            escaped(opening),
            links.join(" · ")
        );
    }

    /// Shows a picture that lies beside the page.
    pub fn image(&mut self, address: &str, title: &str) {
        let (address, title) = (escaped(address), escaped(title));
        let _ = writeln!(self.body, "<figure><img alt=\"{title}\" src=\"{address}\"></figure>");
    }

    /// Adds a table of claims, each with what was found and whether the two agree.
    pub fn verdicts<'a>(&mut self, verdicts: impl IntoIterator<Item = (&'a str, &'a str, bool)>) {
        self.graded_verdicts(verdicts.into_iter().map(|(claim, ours, agrees)| {
            (claim, ours, if agrees { "agrees" } else { "differs" }, Vec::new())
        }));
    }

    /// Adds a table of claims, each with what was found, a verdict of one word, and some lines that
    /// unfold. `agrees`, `misprint`, `depends`, `differs` and `untested` each have a colour.
    pub fn graded_verdicts<'a>(
        &mut self,
        verdicts: impl IntoIterator<Item = (&'a str, &'a str, &'a str, Vec<String>)>,
    ) {
        self.body.push_str("<table class=\"verdicts\">\n<tr><th>The paper</th><th>Ours</th><th>Verdict</th></tr>\n");
        for (claim, ours, verdict, lines) in verdicts {
            let _ = write!(self.body, "<tr><td>{}</td><td>{}", escaped(claim), escaped(ours));
            if !lines.is_empty() {
                self.body.push_str("<details><summary>Each of them</summary><ul>");
                lines.iter().for_each(|line| self.element("li", "", line));
                self.body.push_str("</ul></details>");
            }
            let _ = writeln!(self.body, "</td><td>{}</td></tr>", badge(verdict, verdict));
        }
        self.body.push_str("</table>\n");
    }

    /// Adds a table with a column for each verdict and a count of it in each row, and then what
    /// each verdict means.
    pub fn verdict_counts(
        &mut self,
        corner: &str,
        verdicts: &[(&str, &str)],
        rows: &[(String, Vec<usize>)],
    ) {
        let _ = write!(
            self.body,
            "<div class=\"wide\"><table class=\"counts\">\n<tr><th>{}</th>",
            escaped(corner)
        );
        for (verdict, _) in verdicts {
            let _ = write!(self.body, "<th>{}</th>", badge(verdict, verdict));
        }
        for (name, counts) in rows {
            let _ = write!(self.body, "</tr>\n<tr><td>{}</td>", escaped(name));
            counts.iter().for_each(|count| self.element("td", "", &count.to_string()));
        }
        self.body.push_str("</tr>\n</table></div>\n<dl class=\"meanings\">\n");
        for (verdict, meaning) in verdicts {
            let _ = write!(self.body, "<dt>{}</dt>", badge(verdict, verdict));
            self.element("dd", "", meaning);
        }
        self.body.push_str("</dl>\n");
    }

    /// Adds a line of links, each a text, an address and the verdict that colours it.
    pub fn verdict_links(&mut self, opening: &str, links: &[(String, String, &str)]) {
        let _ = write!(self.body, "<p class=\"badges\">{}", escaped(opening));
        for (text, to, verdict) in links {
            let (to, title) = (escaped(to), escaped(verdict));
            let _ = write!(
                self.body,
                " <a href=\"{to}\" title=\"{title}\">{}</a>",
                badge(text, verdict)
            );
        }
        self.body.push_str("</p>\n");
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
        let mut text = escaped(text);
        // Messages put keys and names between backticks.
        while tag != "pre" && text.matches('`').count() >= 2 {
            text = text.replacen('`', "<code>", 1).replacen('`', "</code>", 1);
        }
        let _ = writeln!(self.body, "<{tag}{attributes}>{text}</{tag}>");
    }
}

fn badge(text: &str, verdict: &str) -> String {
    format!("<span class=\"badge {}\">{}</span>", escaped(verdict), escaped(text))
}

pub(crate) fn escaped(text: &str) -> String {
    (text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")).replace('"', "&quot;")
}

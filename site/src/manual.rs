//! The course and the manual as web pages.

use std::collections::BTreeSet;
use std::path::Path;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd, html};

use crate::files::{Outcome, read, write};

/// The lessons link to the views of `ringless explore`. The static page takes its place.
const SERVED: &str = "http://127.0.0.1:8765/";

/// Writes the README, and every page and file that its links lead to.
pub fn publish(root: &Path, folder: &Path) -> Outcome<()> {
    write(&folder.join("manual.css"), include_bytes!("manual.css"))?;
    let (mut waiting, mut done) = (vec!["README.md".to_owned()], BTreeSet::new());
    while let Some(path) = waiting.pop() {
        if !done.insert(path.clone()) {
            continue;
        }
        let bytes = read(&root.join(&path))?;
        match path.strip_suffix(".md") {
            Some(stem) => {
                let page = render(&path, &String::from_utf8(bytes)?, &mut waiting);
                write(&folder.join(format!("{stem}.html")), page.as_bytes())?;
            }
            None => write(&folder.join(&path), &bytes)?,
        }
    }
    Ok(())
}

/// Adds the files that the page links to.
fn render(path: &str, markdown: &str, linked: &mut Vec<String>) -> String {
    let top = "../".repeat(path.matches('/').count());
    let mut events: Vec<Event> = Parser::new_ext(markdown, Options::ENABLE_TABLES).collect();
    let mut title = None;
    for j in 0..events.len() {
        let (event, later) = events[j..].split_at_mut(1);
        match &mut event[0] {
            Event::Start(Tag::Heading { id, .. }) => {
                let heading = heading_text(later);
                *id = Some(anchor(&heading).into());
                title.get_or_insert(heading);
            }
            Event::Start(Tag::Link { dest_url: link, .. } | Tag::Image { dest_url: link, .. }) => {
                if let Some(view) = link.strip_prefix(SERVED) {
                    *link = format!("{top}index.html{view}").into();
                } else if !link.contains(':') && !link.starts_with('#') {
                    linked.push(resolve(path, link.split('#').next().unwrap_or_default()));
                    *link = link.replacen(".md", ".html", 1).into();
                }
            }
            _ => {}
        }
    }
    let (mut body, title) = (String::new(), title.unwrap_or_default());
    html::push_html(&mut body, events.into_iter());
    format!(include_str!("page.html"), top = top, title = title, body = body)
}

fn heading_text(events: &[Event]) -> String {
    let inside = events.iter().take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))));
    let text = inside.filter_map(|event| match event {
        Event::Text(text) | Event::Code(text) => Some(&text[..]),
        _ => None,
    });
    text.collect()
}

/// As GitHub makes it, so that the same links serve there.
fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

/// The path from the project's root of a link on a page.
fn resolve(page: &str, link: &str) -> String {
    let mut parts: Vec<&str> = page.split('/').collect();
    parts.pop();
    for part in link.split('/') {
        if part == ".." {
            parts.pop();
        } else {
            parts.push(part);
        }
    }
    parts.join("/")
}

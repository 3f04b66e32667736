//! Hints for a mistyped name.

/// The valid name that is most like a mistyped one.
pub fn nearest<'a>(typed: &str, valid: impl IntoIterator<Item = &'a str>) -> &'a str {
    let typed: String = typed.to_lowercase().chars().take(64).collect();
    // Edit distance catches slips; Jaro–Winkler catches abbreviations.
    let likeness = |name: &str| {
        strsim::normalized_damerau_levenshtein(&typed, name) + strsim::jaro_winkler(&typed, name)
    };
    let best = valid.into_iter().min_by(|a, b| likeness(b).total_cmp(&likeness(a)));
    best.unwrap_or_default()
}

/// Whether what was typed is a name with a slip or two in it, or begins it, or begins with it.
pub fn is_slip(typed: &str, name: &str) -> bool {
    let typed: String = typed.to_lowercase().chars().take(64).collect();
    let shorter = typed.len().min(name.len());
    strsim::damerau_levenshtein(&typed, name) <= (shorter + 1) / 4
        || (shorter >= 3 && (name.starts_with(&typed) || typed.starts_with(name)))
}

/// The end of a message about an unknown name: a guess if there is one, or else all the names.
pub fn advice(guess: &str, kind: &str, valid: &[impl AsRef<str>]) -> String {
    let mut valid: Vec<&str> = valid.iter().map(AsRef::as_ref).collect();
    valid.sort_unstable();
    valid.dedup();
    match guess {
        "" => format!("the {kind} are {}", valid.join(", ")),
        guess => format!("did you mean `{guess}`?"),
    }
}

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

/// What other programs and papers call some of the keys.
const SYNONYMS: [(&str, &str); 8] = [
    ("viscosity", "nu mu diffusion diffusivity"),
    ("points", "n nx cells nodes modes resolution"),
    ("t_end", "t time tf tmax t_max tfinal t_final end_time final_time stop_time"),
    ("dt", "step timestep time_step"),
    ("interval", "domain"),
    ("initial", "u0 ic"),
    ("boundary", "bc"),
    ("gravity", "g"),
];

/// The valid name that was probably meant, if there is one: the typed one has a slip or two in it,
/// begins it or begins with it, or is a usual synonym.
pub fn plausible<'a>(typed: &str, valid: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed: String = typed.to_lowercase().chars().take(64).collect();
    let is_plausible = |name: &&str| {
        let shorter = typed.len().min(name.len());
        let is_synonym =
            |(key, others): &(&str, &str)| key == name && others.split(' ').any(|it| it == typed);
        strsim::damerau_levenshtein(&typed, name) <= (shorter + 1) / 4
            || (shorter >= 3 && (name.starts_with(&typed) || typed.starts_with(name)))
            || SYNONYMS.iter().any(is_synonym)
    };
    Some(nearest(&typed, valid.into_iter().filter(is_plausible))).filter(|name| !name.is_empty())
}

/// The end of a message about an unknown name: a guess if there is one, or else all the names.
pub(crate) fn advice(guess: &str, kind: &str, valid: &[impl AsRef<str>]) -> String {
    let mut valid: Vec<&str> = valid.iter().map(AsRef::as_ref).collect();
    valid.sort_unstable();
    valid.dedup();
    match guess {
        "" => format!("the {kind} are {}", valid.join(", ")),
        guess => format!("did you mean `{guess}`?"),
    }
}

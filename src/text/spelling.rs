//! Finding the name that a misspelt one was meant to be.

/// The most alike, whatever the case of its letters. Few edits count, and so does a common start.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let unlikeness = |other: &str| {
        let other = other.to_lowercase();
        -strsim::normalized_damerau_levenshtein(&word, &other) - strsim::jaro_winkler(&word, &other)
    };
    let scored = known.into_iter().map(|other| (unlikeness(other), other));
    scored.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, other)| other)
}

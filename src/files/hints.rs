//! Guessing what the author of a mistake meant.

/// Edit distance takes quadratic time, so only this much of a name is compared.
const LONGEST_NAME: usize = 64;

/// "did you mean …?" for the name that is closest to a misspelt one, if any is close.
///
/// Close means that a third of the letters, or fewer, must be added, dropped, changed or swapped
/// (the Damerau-Levenshtein distance). Of equally close names, the first in the alphabet wins.
pub(crate) fn nearest_name<'a>(
    wrong: &str,
    names: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    let wrong: String = wrong.chars().take(LONGEST_NAME).collect();
    let wrong = wrong.to_lowercase();
    let distance_to = |name: &str| strsim::damerau_levenshtein(&wrong, &name.to_lowercase());
    let (distance, name) = names
        .into_iter()
        .filter(|name| name.len() <= LONGEST_NAME)
        .map(|name| (distance_to(name), name))
        .min()?;
    if distance > wrong.len().div_ceil(3).max(1) {
        return None;
    }
    Some(format!("did you mean `{name}`?"))
}

/// Whether a text has what may be a decimal comma, as in `1,5`.
pub(crate) fn has_comma_between_digits(text: &str) -> bool {
    text.as_bytes()
        .windows(3)
        .any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']))
}

//! The strings and the numbers in a field's text, which both encodings write alike.

/// Strings are quoted, but in XML a lone one often is not. Only a quote and a backslash have
/// escapes, so the backslashes of a Windows path stay.
pub(super) fn strings(text: &str) -> Vec<String> {
    let text = text.trim();
    if text.is_empty() {
        return Vec::new();
    }
    if !text.contains('"') {
        return vec![text.to_owned()];
    }
    let mut strings = Vec::new();
    let mut characters = text.chars().peekable();
    while characters.any(|character| character == '"') {
        let mut string = String::new();
        while let Some(character) = characters.next()
            && character != '"'
        {
            let escaped = characters.next_if(|&next| character == '\\' && "\"\\".contains(next));
            string.push(escaped.unwrap_or(character));
        }
        strings.push(string);
    }
    strings
}

/// Commas count as white space.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| character.is_whitespace() || character == ',')
        .filter(|word| !word.is_empty())
}

/// `0,5 1,0 0,0` counts out as whole groups. But where no number has a point, a word that one comma
/// splits in two, inside a group and not between two, is one number.
pub(super) fn has_decimal_commas(text: &str, group_size: usize) -> bool {
    if group_size <= 2 || text.contains('.') {
        return false;
    }
    let mut numbers_before = 0;
    for word in text.split_whitespace() {
        let pieces = words(word).count();
        let comma_ends_group = (numbers_before + 1) % group_size == 0;
        if pieces == 2 && !comma_ends_group {
            return true;
        }
        numbers_before += pieces;
    }
    false
}

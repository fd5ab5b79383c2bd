//! Breaking text into lines of a width.

/// Breaks each line between words, or within one that is too long. What follows a break is indented as
/// its line is.
pub(crate) fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut wrapped = Vec::new();
    for line in text.lines() {
        let mut rest: Vec<char> = line.trim_end().chars().collect();
        let indent = rest
            .iter()
            .take_while(|&&it| it == ' ')
            .count()
            .min(width / 2);
        while rest.len() > width {
            let last_space = rest[..=width].iter().rposition(|&it| it == ' ');
            let end = last_space.filter(|&space| space > indent).unwrap_or(width);
            wrapped.push(String::from_iter(&rest[..end]).trim_end().to_owned());
            let next_word = end + rest[end..].iter().take_while(|&&it| it == ' ').count();
            rest.splice(..next_word, std::iter::repeat_n(' ', indent));
        }
        wrapped.push(String::from_iter(rest));
    }
    wrapped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_between_words_and_keep_their_indent() {
        assert_eq!(
            wrap("one two three\n\n  four five six", 9),
            ["one two", "three", "", "  four", "  five", "  six"]
        );
    }

    #[test]
    fn a_word_that_is_too_long_is_cut() {
        assert_eq!(wrap("a bcdefgh", 3), ["a", "bcd", "efg", "h"]);
        assert_eq!(wrap("  ab", 1), ["", "a", "b"]);
    }
}

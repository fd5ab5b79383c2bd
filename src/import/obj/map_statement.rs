//! A statement such as `map_Kd -s 2 2 brick wall.png`.
//!
//! Like a material's statements, its options are taken out as they are honoured, and the rest are
//! warned of.

use super::statement::Statement;
use super::warnings::Warnings;
use crate::import::words::parse_with_comma;
use glam::Vec2;

/// What follows an option.
#[derive(Clone, Copy)]
enum Arguments {
    OneWord,
    /// Up to so many.
    Numbers(usize),
}

impl Arguments {
    /// `None` if the word is not one of the format's options.
    fn of_option(word: &str) -> Option<Self> {
        match word {
            "-blendu" | "-blendv" | "-bm" | "-boost" | "-cc" | "-clamp" => Some(Self::OneWord),
            "-colorspace" | "-imfchan" | "-texres" | "-type" => Some(Self::OneWord),
            "-mm" => Some(Self::Numbers(2)),
            "-o" | "-s" | "-t" => Some(Self::Numbers(3)),
            _ => None,
        }
    }
}

struct MapOption<'a> {
    name: &'a str,
    arguments: Vec<&'a str>,
}

pub(super) struct MapStatement<'a> {
    pub statement: Statement<'a>,
    /// Those that have not been taken.
    options: Vec<MapOption<'a>>,
    /// All that lies between the options, spaces included.
    pub file_name: &'a str,
}

impl<'a> MapStatement<'a> {
    /// The format puts the options first, but Maya writes `bump file.png -bm 0.5`.
    pub fn parse(statement: &Statement<'a>) -> Self {
        let words: Vec<&str> = statement.words().collect();
        let mut options = Vec::new();
        let mut rest = &words[..];
        while let Some(option) = MapOption::parse(rest).or_else(|| MapOption::parse_unknown(rest)) {
            rest = &rest[1 + option.arguments.len()..];
            options.push(option);
        }

        let mut name_length = rest.len();
        if let Some(first) = rest
            .iter()
            .position(|word| Arguments::of_option(word).is_some())
            && let Some(trailing) = MapOption::parse_all(&rest[first..])
        {
            options.extend(trailing);
            name_length = first;
        }
        let source = statement.source;
        let file_name = match &rest[..name_length] {
            [] => &statement.rest[statement.rest.len()..],
            name => {
                &source.text
                    [source.span_of(name[0]).start..source.span_of(name[name.len() - 1]).end]
            }
        };
        Self {
            statement: *statement,
            options,
            file_name,
        }
    }

    pub fn names_a_file(&self) -> bool {
        !matches!(self.file_name, "" | "." | "(null)" | "\"\"")
    }

    /// The first argument of an option.
    pub fn peek(&self, name: &str) -> Option<&'a str> {
        let option = self.options.iter().rfind(|option| option.name == name)?;
        option.arguments.first().copied()
    }

    /// The arguments of an option, which is now honoured.
    pub fn take(&mut self, name: &str) -> Vec<&'a str> {
        let taken = self
            .options
            .extract_if(.., |option| option.name == name)
            .last();
        taken.map_or_else(Vec::new, |option| option.arguments)
    }

    /// An option's first two numbers, with a default for each.
    pub fn take_pair(&mut self, name: &str, default: Vec2) -> Vec2 {
        let arguments = self.take(name);
        let number = |index: usize| arguments.get(index).and_then(|word| parse_with_comma(word));
        Vec2::new(
            number(0).unwrap_or(default.x),
            number(1).unwrap_or(default.y),
        )
    }

    /// `color_space` is how the picture has been read: "srgb" or "linear".
    pub fn warn_of_the_rest(self, color_space: &str, warnings: &mut Warnings) {
        for option in self
            .options
            .iter()
            .filter(|option| !option.is_neutral(color_space))
        {
            let name = option.name;
            let keyword = self.statement.keyword;
            warnings.at(
                &self.statement,
                name,
                format!("the option `{name:.40}` of `{keyword}` is skipped"),
            );
        }
    }
}

impl<'a> MapOption<'a> {
    /// The option that the words start with, if they do.
    fn parse(words: &[&'a str]) -> Option<Self> {
        let (&name, after) = words.split_first()?;
        let count = match Arguments::of_option(name)? {
            Arguments::OneWord => after.len().min(1),
            Arguments::Numbers(most) => after
                .iter()
                .take(most)
                .take_while(|word| is_number(word))
                .count(),
        };
        Some(Self {
            name,
            arguments: after[..count].to_vec(),
        })
    }

    /// An option of some exporter's own is told from a file's name by its arguments.
    fn parse_unknown(words: &[&'a str]) -> Option<Self> {
        let [name, between @ .., _file] = words else {
            return None;
        };
        let letters = name.strip_prefix('-')?;
        let is_argument = |word: &&str| is_number(word) || matches!(*word, "on" | "off");
        let arguments: Vec<&str> = between.iter().copied().take_while(is_argument).collect();
        let is_option =
            !arguments.is_empty() && letters.starts_with(|first: char| first.is_ascii_alphabetic());
        is_option.then_some(Self { name, arguments })
    }

    /// `None` unless the words are options from start to end.
    fn parse_all(mut words: &[&'a str]) -> Option<Vec<Self>> {
        let mut options = Vec::new();
        while !words.is_empty() {
            let option = Self::parse(words)?;
            words = &words[1 + option.arguments.len()..];
            options.push(option);
        }
        Some(options)
    }

    fn is_neutral(&self, color_space: &str) -> bool {
        let numbers = || self.arguments.iter().map(|word| parse_with_comma(word));
        let first = self.arguments.first().copied().unwrap_or_default();
        match self.name {
            // Hints for filtering, and a factor that only a bump map has a use for.
            "-blendu" | "-blendv" | "-texres" | "-bm" => true,
            "-boost" | "-t" => numbers().all(|number| number == Some(0.0)),
            "-mm" => numbers()
                .zip([0.0, 1.0])
                .all(|(number, plain)| number == Some(plain)),
            "-cc" => first == "off",
            "-colorspace" => first.eq_ignore_ascii_case(color_space),
            _ => false,
        }
    }
}

fn is_number(word: &str) -> bool {
    parse_with_comma(word).is_some()
}

//! The statements of one material, from a `newmtl` to the next.
//!
//! The reader takes out each statement that it honours. Whatever is left is warned of, unless it
//! cannot change the look, so nothing is dropped in silence.

use super::map_statement::MapStatement;
use super::statement::Statement;
use super::warnings::Warnings;

/// These have no effect of their own. `Ka` is one, because the ambient light that a surface
/// reflects follows its base colour, and exporters fill it in with anything.
const WITHOUT_EFFECT: [&str; 5] = ["ka", "sharpness", "map_aat", "pcr", "anisor"];

/// Clear coat, sheen and anisotropy, which are absent at 0.
const NEUTRAL_AT_ZERO: [&str; 3] = ["pc", "ps", "aniso"];

/// Which program wrote a library. A few statements mean something else to each.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Exporter {
    Blender,
    SketchUp,
    Other,
}

impl Exporter {
    /// Goes by the comments at the top.
    pub fn of(text: &str) -> Self {
        let lines = text.lines().map(str::trim);
        for comment in lines.take_while(|line| line.is_empty() || line.starts_with('#')) {
            if comment.contains("Blender") {
                return Self::Blender;
            }
            if comment.contains("Exported from SketchUp") {
                return Self::SketchUp;
            }
        }
        Self::Other
    }
}

#[derive(Clone)]
pub(super) struct Definition<'a> {
    pub exporter: Exporter,
    /// Those that have not been taken.
    statements: Vec<Statement<'a>>,
}

impl<'a> Definition<'a> {
    pub fn new(body: &[Statement<'a>], exporter: Exporter) -> Self {
        let mut statements = body.to_vec();
        // Exporters write a map with no file for a material that has none.
        statements.retain(|statement| {
            !is_map(statement) || MapStatement::parse(statement).names_a_file()
        });
        Self {
            exporter,
            statements,
        }
    }

    /// The last statement with one of these keywords, which are synonyms, in any letter case.
    pub fn peek(&self, keywords: &[&str]) -> Option<Statement<'a>> {
        let mut statements = self.statements.iter().copied();
        statements.rfind(|statement| has_keyword(statement, keywords))
    }

    /// The same, which is now honoured, as are those that it overrules or repeats.
    pub fn take(&mut self, keywords: &[&str]) -> Option<Statement<'a>> {
        let taken = self.peek(keywords)?;
        self.statements.retain(|other| {
            let is_repeat = has_keyword(other, keywords) && other.rest == taken.rest;
            !is_repeat && !has_keyword(other, &[taken.keyword])
        });
        Some(taken)
    }

    pub fn says_the_same_as(&self, other: &Self) -> bool {
        let words = |statement: &Statement<'a>| (statement.keyword, statement.rest);
        self.statements
            .iter()
            .map(words)
            .eq(other.statements.iter().map(words))
    }

    pub fn warn_of_the_rest(self, warnings: &mut Warnings) {
        let is_zero = |word: &str| word.parse() == Ok(0.0);
        for statement in &self.statements {
            let is_neutral = has_keyword(statement, &WITHOUT_EFFECT)
                || (has_keyword(statement, &NEUTRAL_AT_ZERO) && statement.words().all(is_zero));
            if !is_neutral {
                warnings.at_keyword(statement, why_skipped(statement));
            }
        }
    }
}

fn has_keyword(statement: &Statement<'_>, keywords: &[&str]) -> bool {
    keywords
        .iter()
        .any(|keyword| keyword.eq_ignore_ascii_case(statement.keyword))
}

fn is_map(statement: &Statement<'_>) -> bool {
    statement.keyword.to_ascii_lowercase().starts_with("map_")
        || has_keyword(statement, &["bump", "norm", "disp", "decal", "refl"])
}

fn why_skipped(statement: &Statement<'_>) -> String {
    let keyword = statement.keyword;
    let reason = match keyword.to_ascii_lowercase().as_str() {
        "kd" | "ks" | "ke" => "only colours in red, green and blue are read",
        "tf" | "kt" => "what is seen through a surface is not tinted",
        "ni" => "light is not refracted",
        "pc" | "map_pc" | "map_pcr" => "there is no clear coat",
        "ps" | "map_ps" => "there is no sheen",
        "aniso" => "highlights are round",
        "map_ka" => "ambient light follows the colour map",
        "map_ks" | "map_ns" => "a highlight is the same all over a surface; `map_Pr` can vary it",
        "refl" | "map_refl" => {
            "only the scene's environment is reflected, by materials with `Pr` or `Pm`"
        }
        "disp" | "map_disp" => "surfaces are not displaced",
        "bump" | "map_bump" => "the material has another normal map",
        _ => return format!("`{keyword:.40}` statements are skipped"),
    };
    format!("`{keyword}` is skipped: {reason}")
}

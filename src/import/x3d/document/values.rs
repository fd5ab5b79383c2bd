//! Reading a field's text as a value of its type.

use super::element::Element;
use crate::files::{Problem, has_comma_between_digits};
use crate::import::x3d::text::{has_decimal_commas, strings, words};
use glam::{DVec3, Quat, Vec3};
use std::fmt::Display;

/// X3D's default rotation, as an axis and an angle.
pub(crate) const NO_ROTATION: [f32; 4] = [0.0, 0.0, 1.0, 0.0];

type Field = &'static str;

impl Element<'_> {
    pub fn strings(self, field: Field) -> Vec<String> {
        strings(self.text(field).unwrap_or_default())
    }

    /// `None` for an empty one.
    pub fn string(self, field: Field) -> Option<String> {
        let text = self.text(field)?;
        // XML does not quote a single string, and so it may hold quotes of its own.
        if !text.starts_with('"') {
            return Some(text.to_owned());
        }
        strings(text).into_iter().next().filter(|it| !it.is_empty())
    }

    /// A field that holds one of some words. `None` if it is absent, or holds another, which is then
    /// warned of.
    pub fn choice<T: Copy>(self, field: Field, choices: &[(&str, T)]) -> Option<T> {
        let written = self.string(field)?;
        let mut choices = choices.iter();
        let chosen = choices.find(|(word, _)| word.eq_ignore_ascii_case(&written));
        if chosen.is_none() {
            self.leave_unread(field);
        }
        chosen.map(|&(_, value)| value)
    }

    pub fn flag(self, field: Field, default: bool) -> Result<bool, Problem> {
        let Some(text) = self.text(field) else {
            return Ok(default);
        };
        match text.to_lowercase().as_str() {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => Err(self.error_in(field, "must be true or false")),
        }
    }

    pub fn integers(self, field: Field) -> Result<Vec<i64>, Problem> {
        self.parse_words(field, "a whole number", |word| match word.get(..2) {
            Some("0x" | "0X") => i64::from_str_radix(&word[2..], 16).ok(),
            _ => word.parse().ok(),
        })
    }

    pub fn floats(self, field: Field) -> Result<Vec<f32>, Problem> {
        let doubles = self.doubles(field)?;
        Ok(doubles.into_iter().map(|number| number as f32).collect())
    }

    /// A field that lists groups of `N` numbers.
    pub fn list<const N: usize, T: From<[f32; N]>>(self, field: Field) -> Result<Vec<T>, Problem> {
        self.in_groups(field, self.floats(field)?)
    }

    /// A list of positions, which may be in survey coordinates.
    pub fn positions(self, field: Field) -> Result<Vec<DVec3>, Problem> {
        self.in_groups(field, self.lengths().doubles(field)?)
    }

    /// A field that is one group of `N` numbers.
    pub fn vector<const N: usize, T: From<[f32; N]>>(
        self,
        field: Field,
        default: [f32; N],
    ) -> Result<T, Problem> {
        self.one_group(field, self.floats(field)?, default)
    }

    pub fn position(self, field: Field, default: [f64; 3]) -> Result<DVec3, Problem> {
        self.one_group(field, self.lengths().doubles(field)?, default)
    }

    pub fn number(self, field: Field, default: f32) -> Result<f32, Problem> {
        let [number]: [f32; 1] = self.vector(field, [default])?;
        Ok(number)
    }

    pub fn rotation(self, field: Field) -> Result<Quat, Problem> {
        let written = self.vector(field, NO_ROTATION)?;
        Ok(self.rotation_in_radians(field, written))
    }

    pub fn rotations(self, field: Field) -> Result<Vec<Quat>, Problem> {
        let written = self.list(field)?.into_iter();
        Ok(written
            .map(|rotation| self.rotation_in_radians(field, rotation))
            .collect())
    }

    fn rotation_in_radians(self, field: Field, [x, y, z, angle]: [f32; 4]) -> Quat {
        let factor = self.angles().factor(field);
        axis_angle([x, y, z, (f64::from(angle) * factor) as f32])
    }

    fn doubles(self, field: Field) -> Result<Vec<f64>, Problem> {
        let factor = self.factor(field);
        self.parse_words(field, "a finite number", |word| {
            let number = word.parse::<f64>().ok()? * factor;
            (number as f32).is_finite().then_some(number)
        })
    }

    fn parse_words<T>(
        self,
        field: Field,
        expected: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Vec<T>, Problem> {
        let mut values = Vec::new();
        for word in words(self.text(field).unwrap_or_default()) {
            let Some(value) = parse(word) else {
                let message = format!("has `{word:.40}`, which is not {expected}");
                return Err(self.error_in(field, message));
            };
            values.push(value);
        }
        Ok(values)
    }

    fn in_groups<const N: usize, F: Copy, T: From<[F; N]>>(
        self,
        field: Field,
        numbers: Vec<F>,
    ) -> Result<Vec<T>, Problem> {
        let (groups, rest) = numbers.as_chunks::<N>();
        if !rest.is_empty() || has_decimal_commas(self.text(field).unwrap_or_default(), N) {
            return Err(self.miscounted(field, numbers.len(), format_args!("groups of {N}")));
        }
        Ok(groups.iter().map(|&group| group.into()).collect())
    }

    fn one_group<const N: usize, F: Copy, T: From<[F; N]>>(
        self,
        field: Field,
        numbers: Vec<F>,
        default: [F; N],
    ) -> Result<T, Problem> {
        if numbers.is_empty() {
            return Ok(default.into());
        }
        match <[F; N]>::try_from(numbers.as_slice()) {
            Ok(group) => Ok(group.into()),
            Err(_) => Err(self.miscounted(field, numbers.len(), N)),
        }
    }

    fn miscounted(self, field: Field, found: usize, expected: impl Display) -> Problem {
        let message = format!("reads as {found} numbers, and needs {expected}");
        let problem = self.error_in(field, message);
        if !self.text(field).is_some_and(has_comma_between_digits) {
            return problem;
        }
        let help = "in X3D a comma separates numbers; if it is a decimal comma, write 1.5, not 1,5";
        problem.help(help.to_owned())
    }
}

pub(crate) fn axis_angle([x, y, z, angle]: [f32; 4]) -> Quat {
    match Vec3::new(x, y, z).try_normalize() {
        Some(axis) => Quat::from_axis_angle(axis, angle),
        None => Quat::IDENTITY,
    }
}

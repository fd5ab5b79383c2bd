//! What a file says of itself: its version, and its units.

/// VRML 97 counts as version 2.0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Version(pub u32, pub u32);

/// What a number measures, which decides the unit that it is in.
#[derive(Clone, Copy)]
pub(crate) enum Quantity {
    Plain,
    Length,
    Angle,
}

pub(crate) struct Header {
    pub version: Version,
    /// The file's unit of length, in metres.
    metres: f64,
    /// Its unit of angle, in radians.
    radians: f64,
}

impl Version {
    /// For a file that does not say.
    pub(super) const ASSUMED: Self = Self(3, 0);

    /// From "3.3", or from "4".
    pub(super) fn parse(text: &str) -> Option<Self> {
        let mut numbers = text.trim().split('.');
        let major = numbers.next()?.parse().ok()?;
        let minor = numbers.next().unwrap_or("0").parse().ok()?;
        Some(Self(major, minor))
    }
}

impl Header {
    pub(super) fn new(version: Version) -> Self {
        Self {
            version,
            metres: 1.0,
            radians: 1.0,
        }
    }

    /// Takes in a `unit` statement. The error says why it is ignored.
    pub(super) fn set_unit(&mut self, category: &str, factor: &str) -> Result<(), String> {
        let Some(factor) = factor.trim().parse().ok().filter(is_positive) else {
            return Err(format!(
                "this unit is ignored: its conversion factor `{factor:.40}` is not a positive number"
            ));
        };
        match category {
            "length" => self.metres = factor,
            "angle" => self.radians = factor,
            // Nothing that is drawn is measured in these.
            "force" | "mass" => {}
            _ => {
                return Err(format!(
                    "this unit is ignored: `{category:.40}` is not length, angle, force or mass"
                ));
            }
        }
        Ok(())
    }

    /// What takes a number from the file's units to metres or radians.
    pub fn factor(&self, quantity: Quantity) -> f64 {
        match quantity {
            Quantity::Plain => 1.0,
            Quantity::Length => self.metres,
            Quantity::Angle => self.radians,
        }
    }
}

fn is_positive(number: &f64) -> bool {
    number.is_finite() && *number > 0.0
}

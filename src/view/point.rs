//! A point as reports give it.

use glam::{DVec3, Vec3};
use serde::{Serialize, Serializer};

/// Beyond this, single precision has steps of more than a millimetre.
const LARGEST_SINGLE: f64 = 16_384.0;

/// It is written in single precision, unless it is in survey coordinates: then to a tenth of a
/// millimetre.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ReportedPoint(pub DVec3);

impl From<Vec3> for ReportedPoint {
    fn from(point: Vec3) -> Self {
        Self(point.as_dvec3())
    }
}

impl Serialize for ReportedPoint {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.abs().max_element() < LARGEST_SINGLE {
            self.0.as_vec3().serialize(serializer)
        } else {
            ((self.0 * 1e4).round() / 1e4).serialize(serializer)
        }
    }
}

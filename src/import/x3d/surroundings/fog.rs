//! The Fog node, which hides all that is beyond its visibility range.

use crate::files::Problem;
use crate::import::x3d::context::Context;
use crate::import::x3d::document::Element;
use crate::raster::{Fog, FogCurve};

/// `None` for a range of 0, which switches it off. `scale` is that of its parents.
pub(super) fn read_fog(
    element: Element<'_>,
    scale: f32,
    context: &Context<'_, '_>,
) -> Result<Option<Fog>, Problem> {
    let color = context.color(element.vector("color", [1.0; 3])?);
    let range = element.lengths().number("visibilityRange", 0.0)? * scale;
    let curves = [
        ("LINEAR", FogCurve::Linear),
        ("EXPONENTIAL", FogCurve::BoundedExponential),
    ];
    let curve = element.choice("fogType", &curves);
    let fog = Fog {
        color,
        density: range.recip(),
        curve: curve.unwrap_or(FogCurve::Linear),
    };
    Ok((range > 0.0 && fog.density.is_finite()).then_some(fog))
}

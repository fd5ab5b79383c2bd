//! The Transform node, which the standard defines as T · C · R · SR · S · SR⁻¹ · C⁻¹: it turns and
//! scales about a centre C, and scales along the axes of a scale orientation SR.

use super::element::Element;
use crate::files::Problem;
use crate::import::model::Trs;
use glam::{Quat, Vec3};

/// The transforms of the nested nodes that stand for one Transform.
pub(super) enum TransformChain {
    /// With neither a centre nor a scale orientation, T · R · S is enough.
    Single(Trs),
    /// Outermost first. T, R and S each lie in a node of their own, where a clip can replace them.
    Nested {
        /// T
        translate: Trs,
        /// C · R
        rotate: Trs,
        /// SR · S
        scale: Trs,
        /// SR⁻¹ · C⁻¹
        undo: Trs,
    },
}

pub(super) fn read_transform(element: Element<'_>) -> Result<TransformChain, Problem> {
    let translation: Vec3 = element.vector("translation", [0.0; 3])?;
    let translation = translation.as_dvec3();
    let center: Vec3 = element.vector("center", [0.0; 3])?;
    let rotation = element.rotation("rotation")?;
    let scale = element.vector("scale", [1.0; 3])?;
    let scale_axes = element.rotation("scaleOrientation")?;
    if center == Vec3::ZERO && scale_axes == Quat::IDENTITY {
        return Ok(TransformChain::Single(Trs {
            translation,
            rotation,
            scale,
        }));
    }
    Ok(TransformChain::Nested {
        translate: Trs {
            translation,
            ..Trs::IDENTITY
        },
        rotate: Trs {
            translation: center.as_dvec3(),
            rotation,
            ..Trs::IDENTITY
        },
        scale: Trs {
            rotation: scale_axes,
            scale,
            ..Trs::IDENTITY
        },
        undo: Trs {
            translation: (scale_axes.inverse() * -center).as_dvec3(),
            rotation: scale_axes.inverse(),
            ..Trs::IDENTITY
        },
    })
}

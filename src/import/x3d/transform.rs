//! The Transform node, which the standard defines as T · C · R · SR · S · SR⁻¹ · C⁻¹: it turns and
//! scales about a centre C, and scales along the axes of a scale orientation SR.

use super::document::Element;
use crate::files::Problem;
use crate::import::model::Trs;
use glam::{DVec3, Quat};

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
    let translation = element.position("translation", [0.0; 3])?;
    let center = element.position("center", [0.0; 3])?;
    let rotation = element.rotation("rotation")?;
    let scale = element.vector("scale", [1.0; 3])?;
    let scale_axes = element.rotation("scaleOrientation")?;
    if center == DVec3::ZERO && scale_axes == Quat::IDENTITY {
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
            translation: center,
            rotation,
            ..Trs::IDENTITY
        },
        scale: Trs {
            rotation: scale_axes,
            scale,
            ..Trs::IDENTITY
        },
        undo: Trs {
            translation: scale_axes.as_dquat().inverse() * -center,
            rotation: scale_axes.inverse(),
            ..Trs::IDENTITY
        },
    })
}

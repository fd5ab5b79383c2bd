//! The pose and the lens that show all of a box, for each kind of lens.

use crate::view::{Aabb, Lens, PresetLens, Projection, View, ViewModel, looking_at};
use bevy_transform::components::Transform;
use glam::{DVec2, Quat, Vec2, Vec3};

/// The direction from the scene's centre to the camera.
const THREE_QUARTER_VIEW: Vec3 = Vec3::new(1.0, 0.7, 1.0);

/// For a camera whose lens has not been chosen. It distorts less than the default one.
const FOV: f32 = 45.0;

/// How much larger than the scene the picture is.
const MARGIN: f32 = 1.08;

/// In radii of the scene: how near the front plane is, and how far behind the centre the back one.
/// They leave room to move about.
const NEAR_SHARE: f32 = 500.0;
const FAR_RADII: f32 = 100.0;

/// The studio's lens, its margin, and its view: mostly from the front, but from above for what lies flat.
const STUDIO_FOV: f32 = 32.0;
const STUDIO_MARGIN: f32 = 1.16;
const STUDIO_VIEW: Vec3 = Vec3::new(0.45, 0.3, 1.0);
const STUDIO_VIEW_OF_FLAT: Vec3 = Vec3::new(0.45, 0.9, 1.0);

const WINDOW_ASPECT: f32 = 16.0 / 9.0;

pub(super) struct Fit {
    /// In the world.
    pub pose: Transform,
    pub lens: Lens,
}

impl Fit {
    /// A perspective that some points fill. They lie in or about `bounds`.
    pub fn tight(points: impl Iterator<Item = Vec3>, bounds: Aabb, aspect: f32) -> Self {
        let size = bounds.half_size();
        let lies_flat = size.y < 0.2 * size.x.min(size.z);
        let rotation = looking_at(
            if lies_flat {
                STUDIO_VIEW_OF_FLAT
            } else {
                STUDIO_VIEW
            },
            Vec3::ZERO,
        );
        let tangents =
            Vec2::new(aspect, 1.0) * (STUDIO_FOV.to_radians() / 2.0).tan() / STUDIO_MARGIN;

        // Each side of the frustum is pushed in until it touches a point. These are where the right and
        // top sides then cross the plane z = 0, and where the left and bottom ones do.
        let mut upper = Vec2::MIN;
        let mut lower = Vec2::MAX;
        let mut nearest = f32::MIN;
        let mut reach: f32 = 0.0;
        for point in points {
            let in_view = rotation.inverse() * (point - bounds.center());
            upper = upper.max(in_view.truncate() + tangents * in_view.z);
            lower = lower.min(in_view.truncate() - tangents * in_view.z);
            nearest = nearest.max(in_view.z);
            reach = reach.max((point - bounds.center()).with_y(0.0).length());
        }
        // Each pair of sides meets in a line, and the eye is on the farther of the two.
        let radius = size.length();
        let touching = ((upper - lower) / 2.0 / tangents).max_element();
        // A long model that is seen end on must still fit a wide window when it is turned.
        let turnable = reach * (1.0 + (tangents.y * aspect.max(WINDOW_ASPECT)).powi(-2)).sqrt();
        let distance = touching.max(turnable).max(nearest + radius / 4.0);
        // It turns about its centre, so that is in the middle if there is room at the sides.
        let slack = tangents.x * distance;
        let across = 0f32.max(upper.x - slack).min(lower.x + slack);
        let eye = Vec3::new(across, (upper.y + lower.y) / 2.0, distance);
        Self {
            pose: Transform::from_translation(bounds.center() + rotation * eye)
                .with_rotation(rotation),
            lens: Lens::Perspective {
                fov: STUDIO_FOV,
                near: radius / NEAR_SHARE,
                far: distance + radius * FAR_RADII,
            },
        }
    }

    /// `aspect` is the picture's width / height.
    pub fn new(lens: Lens, bounds: Aabb, aspect: f32) -> Self {
        let radius = bounds.half_size().length();
        let rotation = looking_at(THREE_QUARTER_VIEW, Vec3::ZERO);
        let corners = bounds
            .corners()
            .map(|corner| Corner::new(corner - bounds.center(), rotation, aspect));
        let fov = match lens {
            Lens::Perspective { fov, .. }
                if lens != Lens::default() && fov > 0.0 && fov < 180.0 =>
            {
                fov
            }
            Lens::Calibrated { focal, size, .. } => {
                2.0 * (size.y as f32 / 2.0 / focal.y).atan().to_degrees()
            }
            _ => FOV,
        };

        // A corner that is h off the view axis is in the frustum once the eye is h / tan(fov / 2) behind it.
        let fov_tangent = (fov.to_radians() / 2.0).tan();
        let mut distance = radius * MARGIN;
        let mut half_height = radius / NEAR_SHARE;
        for corner in corners {
            distance = distance.max(corner.towards_eye + corner.off_axis * MARGIN / fov_tangent);
            half_height = half_height.max(corner.off_axis * MARGIN);
        }

        let near = radius / NEAR_SHARE;
        let far = distance + radius * FAR_RADII;
        let height = 2.0 * half_height;
        let eye = bounds.center() + rotation * Vec3::Z * distance;
        Self {
            pose: Transform::from_translation(eye).with_rotation(rotation),
            lens: match lens {
                Lens::Perspective { .. } => Lens::Perspective { fov, near, far },
                Lens::Orthographic { .. } => Lens::Orthographic { height, near, far },
                Lens::Calibrated { .. } => lens.with_depth_range(near, far),
                // Without these two, a preset frames the scene by itself.
                Lens::Preset(preset) => Lens::Preset(PresetLens {
                    target: None,
                    height: None,
                    ..preset
                }),
                Lens::View(model) => Lens::View(fit_view_model(model, bounds)),
            },
        }
    }
}

/// A corner of the box, measured from its centre.
struct Corner {
    /// Half the height of the smallest picture that holds it.
    off_axis: f32,
    towards_eye: f32,
}

impl Corner {
    fn new(offset: Vec3, world_from_view: Quat, aspect: f32) -> Self {
        let in_view = world_from_view.inverse() * offset;
        Self {
            off_axis: in_view.y.abs().max(in_view.x.abs() / aspect),
            towards_eye: in_view.z,
        }
    }
}

/// Puts the window's centre at the box's, and scales the window and the PRP together. That keeps every
/// angle, so an oblique view stays as oblique.
fn fit_view_model(model: ViewModel, bounds: Aabb) -> ViewModel {
    let radius = f64::from(bounds.half_size().length());
    // The clipping planes are about to be replaced, so they need not be sound. Other faults are
    // reported when the camera is drawn.
    let Ok(view) = View::new(ViewModel {
        front: 0.0,
        back: -1.0,
        ..model
    }) else {
        return model;
    };
    let [umin, umax, vmin, vmax] = model.window;
    let half_window = DVec2::new(umax - umin, vmax - vmin) / 2.0;
    let window_center = (DVec2::new(umin, vmin) + half_window).extend(0.0);
    let to_prp = model.prp - window_center;
    let slant = to_prp.truncate() / to_prp.z;

    let margin = f64::from(MARGIN);
    let mut scale = radius / f64::from(NEAR_SHARE) / half_window.max_element();
    for corner in bounds.corners() {
        let offset = (corner - bounds.center()).as_dvec3();
        let in_view = view.view_from_world().transform_vector3(offset);
        let on_plane = (in_view.truncate() - slant * in_view.z).abs();
        // A perspective's volume is narrower where the corner is, by its share of the way to the eye.
        let narrowing = match model.projection {
            Projection::Perspective => in_view.z / to_prp.z,
            Projection::Parallel => 0.0,
        };
        scale = scale.max((on_plane / half_window).max_element() * margin + narrowing);
    }

    // The PRP must be outside the box. A parallel view's may be anywhere along its projector.
    let prp_scale = scale.max(radius * margin / to_prp.z);
    if model.projection == Projection::Perspective {
        scale = prp_scale;
    }
    let prp = window_center * scale + to_prp * prp_scale;
    let world_from_view = view.view_from_world().inverse();
    ViewModel {
        vrp: bounds.center().as_dvec3() - world_from_view.transform_vector3(window_center * scale),
        prp,
        window: model.window.map(|edge| edge * scale),
        front: prp.z - radius / f64::from(NEAR_SHARE),
        back: -radius * f64::from(FAR_RADII),
        ..model
    }
}

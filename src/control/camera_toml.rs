//! A view, as an entity to paste into a scene file.

use crate::view::{Projection, View, ViewModel};
use glam::{DVec2, DVec3, EulerRot};

/// `origin` is where the world's lies in the scene's own coordinates.
pub(super) fn camera_as_toml(view: &View, origin: DVec3) -> String {
    let numbers = NumberFormat::for_view(view, origin);
    let model = view.model();
    let [left, right, bottom, top] = model.window;
    let is_symmetric = model.prp.truncate() == DVec2::ZERO && left == -right && bottom == -top;
    if is_symmetric {
        as_posed_camera(view, numbers)
    } else {
        as_view_model(model, numbers)
    }
}

/// A transform and a lens, which is how most cameras are written.
fn as_posed_camera(view: &View, numbers: NumberFormat) -> String {
    let (yaw, pitch, roll) = view.view_from_world().transpose().to_euler(EulerRot::YXZ);
    let position = numbers.point(view.eye());
    let rotation = numbers.list(&[pitch, yaw, roll].map(f64::to_degrees));

    let model = view.model();
    let [.., half_height] = model.window;
    let lens = match model.projection {
        Projection::Perspective => {
            let fov = 2.0 * (half_height / model.prp.z).atan().to_degrees();
            format!("fov = {}", numbers.one(fov))
        }
        Projection::Parallel => {
            let height = numbers.one(2.0 * half_height);
            format!("projection = \"orthographic\", height = {height}")
        }
    };
    let (near, far) = view.near_and_far();
    let near = numbers.one(near);
    let far = numbers.one(far);
    format!(
        "[[entity]]\n\
         transform = {{ position = {position}, rotation = {rotation} }}\n\
         camera = {{ {lens}, near = {near}, far = {far} }}\n"
    )
}

/// All seven parameters, which an oblique or off-centre view needs.
fn as_view_model(model: &ViewModel, numbers: NumberFormat) -> String {
    let projection = match model.projection {
        Projection::Perspective => "perspective",
        Projection::Parallel => "parallel",
    };
    let parameters = [
        format!("vrp = {}", numbers.point(model.vrp)),
        format!("vpn = {}", numbers.list(&model.vpn.to_array())),
        format!("vup = {}", numbers.list(&model.vup.to_array())),
        format!("prp = {}", numbers.list(&model.prp.to_array())),
        format!("window = {}", numbers.list(&model.window)),
        format!("front = {}", numbers.one(model.front)),
        format!("back = {}", numbers.one(model.back)),
    ]
    .join(", ");
    format!(
        "[[entity]]\n\
         camera.projection = \"{projection}\"\n\
         camera.view = {{ {parameters} }}\n"
    )
}

/// Writes six significant digits, and zero for the crumbs that rounding leaves, such as a roll of 1e-7 degrees.
#[derive(Clone, Copy)]
struct NumberFormat {
    negligible: f64,
    origin: DVec3,
}

impl NumberFormat {
    /// A tiny scene's true numbers are no smaller than its near distance.
    fn for_view(view: &View, origin: DVec3) -> Self {
        let (near, _) = view.near_and_far();
        Self {
            negligible: 1e-4 * near.abs().min(1.0),
            origin,
        }
    }

    fn one(self, number: f64) -> String {
        let number = if number.abs() < self.negligible {
            0.0
        } else {
            number
        };
        let rounded: f32 = format!("{number:.5e}").parse().unwrap_or_default();
        format!("{rounded:?}")
    }

    /// In survey coordinates six digits would be 5 m, so a point is then given to the millimetre.
    fn point(self, point: DVec3) -> String {
        if self.origin == DVec3::ZERO {
            return self.list(&point.to_array());
        }
        format!("{:.3}", self.origin + point)
    }

    fn list(self, numbers: &[f64]) -> String {
        let items: Vec<String> = numbers.iter().map(|&number| self.one(number)).collect();
        format!("[{}]", items.join(", "))
    }
}

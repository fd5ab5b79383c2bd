//! Each map and factor of a surface, on a square that faces the viewer.

use crate::support::*;
use std::sync::Arc;
use veduta::glam::{Vec4, vec3};
use veduta::image::RgbaImage;
use veduta::prelude::*;
use veduta::raster::{Falloff, LightSource, Map, Sky, UvSet};

/// A map of one colour.
fn plain(texel: [u8; 3]) -> Option<Map> {
    let [red, green, blue] = texel;
    Some(
        Texture::new(&RgbaImage::from_pixel(1, 1, [red, green, blue, 255].into()))
            .unwrap()
            .into(),
    )
}

fn square() -> MeshData {
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(Vec2::from);
    let mut mesh = MeshData::new(
        corners.map(|uv| (uv * 2.0 - 1.0).extend(0.0)).to_vec(),
        vec![0, 1, 2, 0, 2, 3],
    );
    mesh.uvs = corners.to_vec();
    mesh
}

/// A surface in the dark, until it is given light.
struct Trial {
    mesh: MeshData,
    surface: Surface,
    transform: Transform,
    light: LightSource,
    light_from: Vec3,
    settings: RenderSettings,
}

impl Trial {
    fn new(shading: Shading) -> Self {
        let mut trial = Self {
            mesh: square(),
            surface: Surface::default(),
            transform: Transform::IDENTITY,
            light: LightSource::default(),
            light_from: Vec3::Z,
            settings: RenderSettings::default(),
        };
        trial.surface.shading = shading;
        trial.surface.specular = Vec3::ZERO;
        trial.light.intensity = 0.0;
        trial.settings.gamma = false;
        trial.settings.ambient = Vec3::ZERO;
        trial
    }

    fn lit_from(mut self, place: Vec3) -> Self {
        self.light.intensity = 1.0;
        self.light_from = place;
        self
    }

    fn picture(&self) -> RgbaImage {
        let mut app = Folder::with("scene.toml", STRAIGHT_ON).load("scene.toml", &[]);
        app.insert_resource(self.settings.clone());
        let look = (
            Mesh::new(self.mesh.clone()).unwrap(),
            Material::from(self.surface.clone()),
        );
        app.world_mut().spawn((look, self.transform));
        let pose = Transform::from_translation(self.light_from).looking_at(Vec3::ZERO, Vec3::Y);
        app.world_mut().spawn((Light(self.light), pose));
        app.render_image(9, 9).unwrap()
    }

    fn color(&self) -> [u8; 3] {
        rgb(&self.picture(), 4, 4)
    }
}

#[test]
fn the_base_colour_is_factor_times_map_times_vertex_colour() {
    let mut trial = Trial::new(Shading::Unlit);
    trial.surface.color = vec3(0.5, 1.0, 1.0);
    trial.surface.texture = plain([255, 102, 255]);
    trial.mesh.colors = vec![Vec4::new(1.0, 1.0, 0.2, 1.0); 4];
    assert_color(trial.color(), [0.5, 0.4, 0.2]);
}

#[test]
fn an_emissive_map_multiplies_its_factor() {
    let mut trial = Trial::new(Shading::Diffuse);
    trial.surface.emissive = vec3(1.0, 0.5, 0.0);
    trial.surface.emissive_map = plain([51, 204, 255]);
    assert_color(trial.color(), [0.2, 0.4, 0.0]);
}

#[test]
fn occlusion_dims_ambient_light_and_the_sky_but_no_lamp() {
    let mut trial = Trial::new(Shading::Phong).lit_from(Vec3::Z);
    trial.light.color = Vec3::Z;
    trial.settings.ambient = Vec3::X;
    trial.settings.environment = Some(Sky::gradient(Vec3::Y, Vec3::Y, Vec3::Y));
    trial.settings.sky_light = 0.5;
    trial.surface.ambient = 0.8;
    trial.surface.occlusion_map = plain([51, 255, 255]);
    trial.surface.occlusion_strength = 0.5;
    assert_color(trial.color(), [0.8 * 0.6, 0.5 * 0.6, 1.0]);
}

#[test]
fn a_metallic_roughness_map_equals_the_same_factors() {
    let color = |metallic: f32, roughness: f32, map: Option<Map>| {
        let mut trial = Trial::new(Shading::Pbr).lit_from(vec3(0.5, 0.0, 1.0));
        trial.surface.color = vec3(0.5, 0.3, 0.1);
        trial.surface.metallic = metallic;
        trial.surface.roughness = roughness;
        trial.surface.metallic_roughness_map = map;
        trial.color()
    };
    let expected = color(0.8, 0.4, None).map(|level| f64::from(level) / 255.0);
    assert_color(color(1.0, 1.0, plain([0, 102, 204])), expected);
    assert_ne!(color(0.4, 0.8, None), color(0.8, 0.4, None));
}

#[test]
fn a_map_follows_its_own_set_of_uvs() {
    let halves = RgbaImage::from_fn(2, 1, |x, _| [255 * x as u8, 0, 0, 255].into());
    let mut trial = Trial::new(Shading::Unlit);
    trial.surface.color = Vec3::ZERO;
    trial.surface.emissive = Vec3::ONE;
    trial.mesh.uvs = vec![Vec2::splat(0.25); 4];
    trial.mesh.second_uvs = vec![Vec2::splat(0.75); 4];
    for (uv_set, expected) in [(UvSet::First, BLACK), (UvSet::Second, RED)] {
        let mut map = Map::from(Texture::new(&halves).unwrap());
        map.uv_set = uv_set;
        trial.surface.emissive_map = Some(map);
        assert_eq!(trial.color(), expected);
    }
}

#[test]
fn vertex_alpha_cuts_holes_at_every_sample() {
    let mut trial = Trial::new(Shading::Unlit);
    trial.mesh.colors = trial
        .mesh
        .uvs
        .iter()
        .map(|uv| Vec4::ONE.with_w(uv.x))
        .collect();
    trial.surface.alpha_cutoff = Some(0.3);
    trial.settings.samples = veduta::raster::Samples::Four;
    let picture = trial.picture();
    assert_eq!([2, 3].map(|x| rgb(&picture, x, 7)), [BLACK, WHITE]);
}

#[test]
fn a_normal_stays_square_to_a_stretched_surface_and_turns_with_a_back_face() {
    let mut trial = Trial::new(Shading::Diffuse).lit_from(Vec3::Z);
    trial.mesh.normals = vec![vec3(0.8, 0.0, 0.6); 4];
    trial.transform.scale = vec3(16.0 / 9.0, 1.0, 1.0);
    assert_color(trial.color(), [0.8; 3]);
    trial.transform.scale.x *= -1.0;
    assert_color(trial.color(), [0.8; 3]);
    trial.surface.double_sided = true;
    trial.transform.rotate_y(std::f32::consts::PI);
    assert_color(trial.color(), [0.8; 3]);
}

#[test]
fn a_normal_maps_slopes_are_scaled_and_mirrored_with_the_surface() {
    // The map leans up by 3 in 8, which the scale makes 3 in 4.
    let mut trial = Trial::new(Shading::Phong).lit_from(vec3(0.0, 0.8, 0.6));
    trial.surface.normal_map = plain([128, 166, 230]);
    trial.surface.normal_scale = 2.0;
    assert_color(trial.color(), [0.96; 3]);
    trial.transform.scale.x = -1.0;
    assert_color(trial.color(), [0.96; 3]);
    trial.transform.scale = vec3(1.0, -1.0, 1.0);
    assert_eq!(trial.color(), BLACK);
}

#[test]
fn glass_passes_its_colour_by_its_factor_and_its_map() {
    let mut trial = Trial::new(Shading::Pbr);
    trial.settings.background = Vec3::Z;
    trial.settings.ambient = Vec3::X;
    trial.surface.color = vec3(1.0, 0.5, 0.5);
    trial.surface.transmission = 0.5;
    trial.surface.transmission_map = plain([204, 0, 0]);
    let glass = 0.5 * 0.8;
    assert_color(trial.color(), [1.0 - glass, 0.0, glass * 0.5 * 0.96]);
    trial.surface.metallic = 1.0;
    assert_eq!(trial.color(), RED);
}

#[test]
fn a_shader_can_change_the_normal_the_emission_and_the_alpha() {
    let mut trial = Trial::new(Shading::Diffuse).lit_from(Vec3::Z);
    trial.surface.color = Vec3::X;
    trial.surface.blend = true;
    trial.surface.shader = Some(Arc::new(|fragments: &mut [Fragment]| {
        for fragment in fragments {
            fragment.normal = vec3(3.0, 0.0, 4.0);
            fragment.emissive = vec3(0.0, fragment.uv.x, fragment.pixel.y / 9.0);
            fragment.alpha = 0.5;
        }
    }));
    assert_color(trial.color(), [0.4, 0.25, 0.25]);
}

#[test]
fn an_x3d_spot_fades_by_its_polynomial_and_linearly_in_the_angle() {
    let mut trial = Trial::new(Shading::Diffuse).lit_from(Vec3::Z);
    trial.light.kind = LightKind::Spot;
    trial.light.falloff = Falloff::Polynomial([0.5, 0.25, 0.5]);
    trial.light.inner_angle = 10.0;
    trial.light.outer_angle = 40.0;
    let picture = trial.picture();
    for x in 4..9 {
        let angle = (f64::from(x - 4) * 2.0 / 9.0).atan();
        let distance = 1.0 / angle.cos();
        let in_cone = ((40.0 - angle.to_degrees()) / 30.0).clamp(0.0, 1.0);
        let expected = in_cone * angle.cos() / (0.5 + 0.25 * distance + 0.5 * distance * distance);
        assert_color(rgb(&picture, x, 4), [expected; 3]);
    }
}

#[test]
fn a_matte_surface_gathers_the_sky_by_the_cosine() {
    // Facing up, it gathers ∫ (1 − y)³ × 2y dy = 1/10 of the horizon's colour, and no ground.
    let mut trial = Trial::new(Shading::Diffuse);
    trial.settings.environment = Some(Sky::gradient(Vec3::X, Vec3::Y, Vec3::Z));
    trial.mesh.normals = vec![Vec3::Y; 4];
    // Nine harmonics are good to a few percent.
    assert_near(
        Vec3::from(trial.color().map(f32::from)) / 255.0,
        [0.9, 0.1, 0.0],
        0.04,
    );
}

#[test]
fn a_metal_reflects_more_of_the_sky_around_as_it_roughens() {
    let mut trial = Trial::new(Shading::Pbr);
    trial.settings.environment = Some(Sky::gradient(Vec3::X, Vec3::Y, Vec3::X));
    trial.surface.metallic = 1.0;
    let mut last_share = -1.0;
    for step in 0..=8 {
        trial.surface.roughness = step as f32 / 8.0;
        let [poles, horizon, _] = trial.color().map(f32::from);
        let share = poles / (poles + horizon);
        assert!(share > last_share, "{share} at step {step}");
        last_share = share;
        let expected = 255.0;
        assert!(
            (poles + horizon - expected).abs() <= 2.0,
            "{poles} + {horizon} at step {step}"
        );
    }
}

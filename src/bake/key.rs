//! A hash of all that a bake depends on, under which its result is kept.

use crate::asset::{Encoding, Falloff, LightSource, Map, Surface};
use crate::stage::{BakeInputs, FixedInstance};
use bytemuck::Pod;
use std::collections::HashMap;
use std::sync::Arc;
use xxhash_rust::xxh3::Xxh3;

/// Raise this whenever a bake would give other bits, or lay them out otherwise.
const METHOD: u32 = 1;

#[derive(Default)]
struct Hasher(Xxh3);

pub(super) fn content_key(instances: &[FixedInstance], inputs: &BakeInputs) -> u128 {
    let around = &inputs.surroundings;
    let mut hash = Hasher::default();
    hash.add(env!("CARGO_PKG_VERSION").as_bytes());
    hash.add(&[METHOD, around.encoding as u32]);
    hash.add(&[around.shading.map_or(-1, |shading| shading as i32)]);
    hash.add(&[around.sky_light, around.unlit_brightness]);
    hash.add(&[around.ambient]);
    match &around.sky {
        Some(sky) => hash.add(&sky.light(around.encoding).reflections.texels),
        None => hash.add::<u32>(&[]),
    }

    hash.add(&[inputs.lights.len() as u64]);
    for (light, pose) in &inputs.lights {
        hash.add_light(light);
        hash.add(&pose.to_cols_array());
    }

    let mut surfaces = HashMap::new();
    for instance in instances {
        let surface = *surfaces
            .entry(Arc::as_ptr(&instance.surface))
            .or_insert_with(|| hash_of_surface(&instance.surface, around.encoding));
        hash.add(&[instance.geometry.fingerprint(), surface]);
        hash.add(&instance.world_from_model.to_cols_array());
    }
    hash.0.digest128()
}

/// Of what `scene/finish.rs` reads.
fn hash_of_surface(surface: &Surface, encoding: Encoding) -> u64 {
    let mut hash = Hasher::default();
    hash.add(&[surface.color, surface.emissive]);
    hash.add(&[
        surface.opacity,
        surface.alpha_cutoff.unwrap_or(-1.0),
        surface.transmission,
        surface.metallic,
        surface.roughness,
        surface.clearcoat,
    ]);
    hash.add(&[
        surface.shading as u32,
        surface.blend.into(),
        surface.double_sided.into(),
        surface.metallic_roughness_map.is_some().into(),
        surface.light_group,
    ]);
    for map in [&surface.texture, &surface.emissive_map] {
        match map {
            Some(map) => hash.add_map(map, encoding),
            None => hash.add::<u32>(&[]),
        }
    }
    hash.0.digest()
}

impl Hasher {
    /// The length keeps one list from running into the next.
    fn add<T: Pod>(&mut self, values: &[T]) {
        self.0.update(&(values.len() as u64).to_le_bytes());
        self.0.update(bytemuck::cast_slice(values));
    }

    fn add_map(&mut self, map: &Map, encoding: Encoding) {
        self.add(&[map.texture.layout().size]);
        self.add(map.texture.colors(encoding));
        self.add(map.texture.alpha().unwrap_or_default());
        self.add(&map.transform.to_cols_array());
        self.add(&map.sampler.wrap.map(|wrap| wrap as u32));
        self.add(&[map.uv_set as u32]);
    }

    fn add_light(&mut self, light: &LightSource) {
        self.add(&[light.radiance()]);
        self.add(&[light.inner_angle, light.outer_angle, light.bulb_radius]);
        self.add(light.range.as_slice());
        self.add(&[light.kind as u32, light.shadows.into()]);
        self.add(&[light.scope.first, light.scope.last]);
        match light.falloff {
            Falloff::InverseSquare => self.add::<f32>(&[]),
            Falloff::Polynomial(coefficients) => self.add(&coefficients),
        }
    }
}

//! The limits that keep a bake's time and memory within bounds, whatever the scene.

#[derive(Clone, Copy)]
pub(super) struct Quality {
    /// Multiplies the spacing of the finest texels.
    pub coarseness: f32,
    /// Beyond the four that every side of a triangle has.
    pub most_texels: usize,
    pub most_surfels: usize,
    pub most_probes: usize,
    pub rays_per_probe: usize,
    /// In the final gather.
    pub most_rays: f32,
}

impl Quality {
    /// A scene of many triangles takes longer to load, and may take longer to light too.
    pub fn final_for(triangles: usize) -> Self {
        let scale = (triangles as f32 / 130_000.0).clamp(1.0, 2.0);
        Self {
            coarseness: 1.0,
            most_texels: 1_200_000,
            most_surfels: (115_000.0 * scale) as usize,
            most_probes: 16_000,
            rays_per_probe: 256,
            most_rays: 10e6 * scale * scale,
        }
    }

    /// What a window shows first.
    pub const DRAFT: Self = Self {
        coarseness: 4.0,
        most_texels: 150_000,
        most_surfels: 20_000,
        most_probes: 3000,
        rays_per_probe: 96,
        most_rays: 0.0,
    };
}

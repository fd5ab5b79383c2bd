//! glTF's material model with its extensions, one direction at a time, in double precision.

use std::f64::consts::PI;
use veduta::glam::{DVec3, dvec3};

/// The surface faces +Z, and its tangent is +X.
#[derive(Clone, Copy)]
pub struct Twin {
    pub base: DVec3,
    pub metallic: f64,
    pub roughness: f64,
    pub ior: f64,
    pub specular: f64,
    pub tint: DVec3,
    /// The strength, and the rotation in degrees.
    pub anisotropy: [f64; 2],
    /// The factor, the film's index, and its thickness in nanometres.
    pub iridescence: [f64; 3],
    pub transmission: f64,
    pub sheen: DVec3,
    pub sheen_roughness: f64,
    /// The factor and the roughness.
    pub clearcoat: [f64; 2],
}

pub const PLAIN: Twin = Twin {
    base: dvec3(0.8, 0.4, 0.1),
    metallic: 0.0,
    roughness: 0.4,
    ior: 1.5,
    specular: 1.0,
    tint: DVec3::ONE,
    anisotropy: [0.0; 2],
    iridescence: [0.0, 1.3, 400.0],
    transmission: 0.0,
    sheen: DVec3::ZERO,
    sheen_roughness: 0.0,
    clearcoat: [0.0; 2],
};

impl Twin {
    pub fn keys(&self) -> String {
        let Self {
            base,
            metallic,
            roughness,
            ior,
            specular,
            tint,
            transmission,
            sheen,
            sheen_roughness,
            ..
        } = self;
        let [strength, rotation] = self.anisotropy;
        let [film, film_ior, film_thickness] = self.iridescence;
        let [coat, coat_roughness] = self.clearcoat;
        [
            format!("shading = 'pbr', color = {base}, metallic = {metallic}, roughness = {roughness}"),
            format!("ior = {ior}, specular_strength = {specular}, specular_tint = {tint}"),
            format!("anisotropy_strength = {strength}, anisotropy_rotation = {rotation}"),
            format!("iridescence = {film}, iridescence_ior = {film_ior}, iridescence_thickness = {film_thickness}"),
            format!("transmission = {transmission}, sheen = {sheen}, sheen_roughness = {sheen_roughness}"),
            format!("clearcoat = {coat}, clearcoat_roughness = {coat_roughness}"),
        ]
        .join(", ")
    }

    pub fn brdf(&self, l: DVec3, v: DVec3) -> DVec3 {
        let mut result = self.base_layer(l, v);
        if self.sheen != DVec3::ZERO {
            let lost = sheen_albedo(self.sheen_roughness, v.z)
                .max(sheen_albedo(self.sheen_roughness, l.z));
            result = result * (1.0 - self.sheen.max_element() * lost)
                + self.sheen * sheen(self.sheen_roughness, l, v);
        }
        let [coat, coat_roughness] = self.clearcoat;
        let alpha = (coat_roughness * coat_roughness).max(0.002);
        result.lerp(
            DVec3::splat(ggx([alpha; 2], l, v)),
            coat * schlick(DVec3::splat(0.04), 1.0, v.z).x,
        )
    }

    fn base_layer(&self, l: DVec3, v: DVec3) -> DVec3 {
        let v_dot_h = v.dot((l + v).normalize());
        let f0 = (self.tint * reflectance(self.ior, 1.0)).min(DVec3::ONE) * self.specular;
        let [film, film_ior, thickness] = self.iridescence;
        let under_film = |f0: DVec3, f90: f64| {
            schlick(f0, f90, v_dot_h).lerp(thin_film(film_ior, thickness, f0, v.z), film)
        };
        let dielectric = under_film(f0, self.specular);

        let [strength, rotation] = self.anisotropy;
        let alpha = self.roughness * self.roughness;
        let along = alpha + (1.0 - alpha) * strength * strength;
        let turned = |direction: DVec3| direction.rotate_z(-rotation.to_radians());
        let highlight = ggx([along, alpha], turned(l), turned(v));

        let diffuse = self.base / PI * (1.0 - self.transmission) * (1.0 - dielectric.max_element());
        (diffuse + dielectric * highlight)
            .lerp(under_film(self.base, 1.0) * highlight, self.metallic)
    }

    /// What it shows under a white sky, counting one bounce.
    pub fn albedo(&self, v: DVec3) -> DVec3 {
        over_the_sky(64, |l| self.brdf(l, v))
    }
}

/// The integral of f(l) × n·l over the hemisphere, by the midpoint rule.
pub fn over_the_sky(steps: u32, f: impl Fn(DVec3) -> DVec3) -> DVec3 {
    let mut sum = DVec3::ZERO;
    for cell in 0..steps * steps {
        let [z, turn] =
            [cell / steps, cell % steps].map(|step| (f64::from(step) + 0.5) / f64::from(steps));
        sum += f(dvec3((1.0 - z * z).sqrt(), 0.0, z).rotate_z(2.0 * PI * turn)) * z;
    }
    sum * 2.0 * PI / f64::from(steps * steps)
}

fn reflectance(ior: f64, outside: f64) -> f64 {
    ((ior - outside) / (ior + outside)).powi(2)
}

fn schlick(f0: DVec3, f90: f64, cosine: f64) -> DVec3 {
    f0 + (f90 - f0) * (1.0 - cosine).powi(5)
}

/// D × V, with an α along x and one along y.
pub fn ggx([at, ab]: [f64; 2], l: DVec3, v: DVec3) -> f64 {
    let h = (l + v).normalize();
    let d = 1.0 / (PI * at * ab * dvec3(h.x / at, h.y / ab, h.z).length_squared().powi(2));
    let stretched = |w: DVec3| dvec3(at * w.x, ab * w.y, w.z).length();
    d * 0.5 / (l.z * stretched(v) + v.z * stretched(l))
}

fn sheen(roughness: f64, l: DVec3, v: DVec3) -> f64 {
    let alpha = roughness * roughness;
    let sine = (1.0 - (l + v).normalize().z.powi(2)).sqrt();
    let d = (2.0 + 1.0 / alpha) * sine.powf(1.0 / alpha) / (2.0 * PI);

    let mix = |rough: f64, smooth: f64| rough + (smooth - rough) * (1.0 - alpha).powi(2);
    let fit = |x: f64| {
        mix(21.5473, 25.3245) / (1.0 + mix(3.82987, 3.32435) * x.powf(mix(0.19823, 0.16801)))
            + mix(-1.9776, -1.27393) * x
            + mix(-4.32054, -4.85967)
    };
    let lambda = |cosine: f64| {
        if cosine < 0.5 {
            fit(cosine).exp()
        } else {
            (2.0 * fit(0.5) - fit(1.0 - cosine)).exp()
        }
    };
    d / ((1.0 + lambda(v.z) + lambda(l.z)) * 4.0 * v.z * l.z)
}

fn sheen_albedo(roughness: f64, cosine: f64) -> f64 {
    let v = dvec3((1.0 - cosine * cosine).sqrt(), 0.0, cosine);
    over_the_sky(24, |l| DVec3::splat(sheen(roughness, l, v))).x
}

fn thin_film(ior: f64, nanometres: f64, base_f0: DVec3, cosine: f64) -> DVec3 {
    let inside = (1.0 - (1.0 - cosine * cosine) / (ior * ior)).sqrt();
    let top = schlick(DVec3::splat(reflectance(ior, 1.0)), 1.0, cosine).x;
    let base_ior = base_f0.map(|f0| (1.0 + f0.sqrt()) / (1.0 - f0.sqrt()));
    let bottom = schlick(base_ior.map(|base| reflectance(base, ior)), 1.0, inside);
    let shift = base_ior.map(|base| if base < ior { 2.0 * PI } else { PI });

    let round_trip = (bottom * top).clamp(DVec3::splat(1e-5), DVec3::splat(0.9999));
    let returns = (1.0 - top).powi(2) * bottom / (1.0 - round_trip);
    let mut sum = returns + top;
    let mut weight = returns - (1.0 - top);
    for term in [1.0, 2.0] {
        weight *= round_trip.map(f64::sqrt);
        sum += weight * 2.0 * sensitivity(term * 2.0 * ior * nanometres * inside, shift * term);
    }
    sum.clamp(DVec3::ZERO, DVec3::ONE)
}

fn sensitivity(nanometres: f64, shift: DVec3) -> DVec3 {
    let phase = 2.0 * PI * nanometres * 1e-9;
    let gaussian = |height: f64, mean: f64, variance: f64, shift: f64| {
        height
            * (2.0 * PI * variance).sqrt()
            * (mean * phase + shift).cos()
            * (-variance * phase * phase).exp()
    };
    let xyz = dvec3(
        gaussian(5.4856e-13, 1.6810e6, 4.3278e9, shift.x)
            + gaussian(9.7470e-14, 2.2399e6, 4.5282e9, shift.x),
        gaussian(4.4201e-13, 1.7953e6, 9.3046e9, shift.y),
        gaussian(5.2481e-13, 2.2084e6, 6.6121e9, shift.z),
    ) / 1.0685e-7;
    dvec3(
        xyz.dot(dvec3(3.2404542, -1.5371385, -0.4985314)),
        xyz.dot(dvec3(-0.969266, 1.8760108, 0.041556)),
        xyz.dot(dvec3(0.0556434, -0.2040259, 1.0572252)),
    )
}

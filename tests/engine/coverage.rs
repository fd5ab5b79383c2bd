//! Which pixels and samples a triangle gets, in each of the three rasterisers.

use crate::support::*;
use std::sync::Arc;
use veduta::glam::{Affine3A, UVec2, vec2, vec3};
use veduta::prelude::*;
use veduta::raster::{Frame, Geometry, Rasterizer, Renderer, Samples, Settings, Shot, Stage};
use veduta::view::Subject;

/// More than one tile each way.
const SIZE: UVec2 = UVec2::new(256, 128);

/// How much one layer adds to the red of a pixel that it covers wholly.
const ONE_LAYER: u8 = 128;

struct Easel {
    renderer: Renderer,
    lens: Lens,
    samples: Samples,
}

impl Easel {
    fn new(samples: Samples) -> Self {
        let lens = Lens::Orthographic {
            height: SIZE.y as f32,
            near: 1.0,
            far: 3.0,
        };
        Self {
            renderer: Renderer::default(),
            lens,
            samples,
        }
    }

    /// Draws half-transparent triangles given in pixels, so that a second layer would show.
    fn flat(&mut self, corners: &[Vec2]) -> Vec<u8> {
        let middle = SIZE.as_vec2() / 2.0;
        self.red(
            corners
                .iter()
                .map(|at| vec3(at.x - middle.x, middle.y - at.y, -2.0))
                .collect(),
            0.502,
        )
    }

    /// The red of each pixel, on which the three rasterisers must agree.
    fn red(&mut self, positions: Vec<Vec3>, opacity: f32) -> Vec<u8> {
        let (mut stage, mut surface) = (Stage::default(), Surface::default());
        (surface.shading, surface.double_sided, surface.opacity) = (Shading::Unlit, true, opacity);
        let mesh = MeshData::new(positions.clone(), (0..positions.len() as u32).collect());
        stage.insert(
            Arc::new(Geometry::new(mesh).unwrap()),
            Arc::new(surface),
            Affine3A::IDENTITY,
        );
        let shot = Shot::new(
            self.lens
                .view(&Affine3A::IDENTITY, 2.0, &Subject::default())
                .unwrap(),
        );
        let [tiled, barycentric, scanline] = [
            Rasterizer::Tiled,
            Rasterizer::Barycentric,
            Rasterizer::Scanline,
        ]
        .map(|rasterizer| {
            let (mut settings, mut frame) = (Settings::default(), Frame::new(SIZE).unwrap());
            (settings.rasterizer, settings.gamma, settings.samples) =
                (rasterizer, false, self.samples);
            self.renderer
                .render(&mut stage, &settings, &[shot], &mut frame);
            frame.rgba().iter().step_by(4).copied().collect::<Vec<u8>>()
        });
        assert!(
            tiled == barycentric && tiled == scanline,
            "they disagree on {:?}",
            &positions[..3]
        );
        tiled
    }
}

#[test]
fn edges_through_pixel_centres_follow_the_top_left_rule() {
    let [a, b, c, d] = [
        vec2(1.5, 0.5),
        vec2(5.5, 0.5),
        vec2(5.5, 4.5),
        vec2(1.5, 4.5),
    ];
    let mut easel = Easel::new(Samples::One);
    let (upper, lower) = (easel.flat(&[a, b, c]), easel.flat(&[a, d, c]));
    let letter = |index: usize| {
        ['.', 'u', 'l', '!'][usize::from(upper[index] > 0) + 2 * usize::from(lower[index] > 0)]
    };
    let picture: Vec<String> = (0..5)
        .map(|y| (0..6).map(|x| letter(y * 256 + x)).collect())
        .collect();
    #[rustfmt::skip]
    assert_eq!(picture, [
        ".uuuu.",
        ".luuu.",
        ".lluu.",
        ".lllu.",
        "......",
    ]);
}

#[test]
fn the_rasterisers_agree_from_slivers_to_beyond_the_guard_band() {
    let (mut random, mut covered) = (fastrand::Rng::with_seed(1), 0);
    for samples in [Samples::One, Samples::Four] {
        let mut easel = Easel::new(samples);
        for round in 0..100 {
            let (reach, grid) = (
                [1.5, 9.0, 80.0, 2000.0, 1e5][round % 5],
                [256.0, 2.0][round / 5 % 2],
            );
            let mut point = |reach: f32| {
                (vec2(random.f32() - 0.5, random.f32() - 0.5) * 2.0 * reach * grid).round() / grid
            };
            let middle = SIZE.as_vec2() / 2.0 + point(60.0);
            let [a, b, c] = [(); 3].map(|()| middle + point(reach));
            let sliver = [a, middle * 2.0 - a, middle + point(2.0)];
            covered += [[a, b, c], sliver]
                .iter()
                .flat_map(|corners| easel.flat(corners))
                .filter(|&red| red > 0)
                .count();
        }
    }
    assert!(covered > 300_000, "{covered}");
}

/// Two triangles for each cell of a lattice of 21 × 13 points.
fn lattice<T: Copy>(points: &[T]) -> Vec<T> {
    let cells = (0..21 * 12).filter(|i| i % 21 != 20);
    cells
        .flat_map(|i| [i, i + 1, i + 21, i + 1, i + 22, i + 21])
        .map(|i| points[i])
        .collect()
}

#[test]
fn a_jittered_mesh_covers_every_sample_exactly_once() {
    let mut random = fastrand::Rng::with_seed(2);
    for (grid, samples) in [
        (256.0, Samples::One),
        (2.0, Samples::One),
        (8.0, Samples::Four),
    ] {
        let mut jitter = || (vec2(random.f32(), random.f32()) * 6.0 * grid).round() / grid;
        let points: Vec<Vec2> = (0..21 * 13)
            .map(|i| vec2((i % 21) as f32, (i / 21) as f32) * 15.0 - 15.0 + jitter())
            .collect();
        assert!(
            Easel::new(samples)
                .flat(&lattice(&points))
                .iter()
                .all(|&red| red == ONE_LAYER)
        );
    }
}

#[test]
fn a_mesh_that_the_front_plane_cuts_stays_watertight() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut easel = Easel {
        lens: Lens::default(),
        ..Easel::new(Samples::One)
    };
    for _ in 0..6 {
        // A floor that starts behind the eye, and rises steeply enough to fill the view.
        let points: Vec<Vec3> = (0..21 * 13)
            .map(|i| {
                (vec2((i % 21 - 10) as f32, (i / 21 - 6) as f32)
                    + vec2(random.f32(), random.f32()) * 0.4)
                    * 9.0
            })
            .map(|at| vec3(at.x, at.y, -1.0 - at.y))
            .collect();
        assert!(
            easel
                .red(lattice(&points), 0.502)
                .iter()
                .all(|&red| red == ONE_LAYER)
        );
    }
}

#[test]
fn wild_numbers_never_crash_the_rasteriser() {
    let wild = [
        0.0,
        1.0,
        -1.0,
        -2.0,
        1e-30,
        1e9,
        -1e9,
        3e38,
        -3e38,
        f32::NAN,
        f32::INFINITY,
    ];
    let mut random = fastrand::Rng::with_seed(4);
    let mut app = App::new();
    app.add_plugins(VedutaPlugin)
        .world_mut()
        .spawn(Camera::default());
    for _ in 0..150 {
        let mut point = || Vec3::from_array([(); 3].map(|()| wild[random.usize(..wild.len())]));
        let mesh = Mesh::new(MeshData::new(
            (0..9).map(|_| point()).collect(),
            (0..9).collect(),
        ))
        .unwrap();
        app.world_mut()
            .spawn((mesh.clone(), Material::from_color(Vec3::X)));
        app.world_mut().spawn((
            mesh,
            Material::from_color(Vec3::X),
            Transform::from_translation(point()).with_scale(point()),
        ));
    }
    app.render_image(200, 100).unwrap();

    // Nor do they leave anything behind.
    let meshes: Vec<Entity> = app
        .world_mut()
        .query_filtered::<Entity, With<Mesh>>()
        .iter(app.world())
        .collect();
    meshes
        .into_iter()
        .for_each(|entity| _ = app.world_mut().despawn(entity));
    app.world_mut().spawn((
        Mesh::from(Shape::CUBE),
        Transform::from_xyz(0.0, 0.0, -0.5 - 3f32.sqrt()),
    ));
    assert_eq!(area(&app.render_image(64, 64).unwrap()), 32 * 32);
}

#[test]
fn four_samples_measure_an_edge_in_quarters_and_leave_depth_unblended() {
    for (share, expected) in [(0.0, 0), (0.25, 64), (0.5, 128), (0.75, 191), (1.0, 255)] {
        let position = format!("transform.position = [{}, 0, 0]", -1.0 + share / 4.0);
        let scene =
            format!("{STRAIGHT_ON}[[entity]]\n{SQUARE}\nmaterial.shading = 'unlit'\n{position}");
        let mut app = Folder::with("scene.toml", scene).load("scene.toml", &["samples=4"]);
        app.world_mut()
            .resource_mut::<Framebuffer>()
            .keep_depth_and_ids();
        let picture = app.render_image(8, 8).unwrap();
        assert_eq!(
            [3, 4, 5].map(|x| rgb(&picture, x, 4)[0]),
            [255, expected, 0]
        );
        let depths = app.world().resource::<Framebuffer>().depth();
        assert!(
            depths
                .iter()
                .all(|depth| depth.is_infinite() || (depth - 10.0).abs() < 1e-3)
        );
    }
}

#[test]
fn lines_and_points_are_clipped_and_hidden_by_depth() {
    let scene = format!(
        r#"{STRAIGHT_ON}
[[entity]]
mesh = {{ positions = [[-9, 0.125, -9], [9, 0.125, 9]], topology = "lines" }}
material.color = [1, 0, 0]
[[entity]]
mesh = {{ positions = [[0.625, 0.625, 1], [-0.625, 0.625, -1], [0.625, -0.625, 11]], topology = "points" }}
material.color = [0, 1, 0]
[[entity]]
{SQUARE}
material = {{ shading = "unlit", color = [0, 0, 1] }}"#
    );
    let picture = draw(&scene, &[], 8);
    let letter = |x, y| {
        ['r', 'g', '.'][[RED, GREEN, BLUE]
            .iter()
            .position(|&color| color == rgb(&picture, x, y))
            .unwrap()]
    };
    let rows: Vec<String> = (0..7)
        .map(|y| (0..8).map(|x| letter(x, y)).collect())
        .collect();
    #[rustfmt::skip]
    assert_eq!(rows, [
        "........",
        "......g.",
        "........",
        "....rrrr",
        "........",
        "........",
        "........",
    ]);
}

#[test]
fn back_faces_are_dropped_unless_double_sided_and_a_mirror_keeps_the_front() {
    let seen = |keys: &str| {
        area(&draw(
            &format!("{STRAIGHT_ON}[[entity]]\n{SQUARE}\n{keys}"),
            &["shading=unlit"],
            8,
        ))
    };
    assert_eq!(seen("transform.rotation = [0, 180, 0]"), 0);
    assert_eq!(
        seen("transform.rotation = [0, 180, 0]\nmaterial.double_sided = true"),
        64
    );
    assert_eq!(seen("transform.scale = [-1, 1, 1]"), 64);
}

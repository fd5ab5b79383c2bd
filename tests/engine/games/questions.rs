//! Rays, picking, bounds, ids and normals.

use super::*;
use veduta::image::{Rgba, RgbaImage};

/// Shapes that are turned, squashed and mirrored at random, before a camera.
fn jumble(lens: &str) -> App {
    let mut random = fastrand::Rng::with_seed(3);
    let mut scene = format!(
        "[[entity]]\ntransform = {{ position = [1, 2, 9], look_at = [0, 0, 0] }}\ncamera = {{ {lens} }}\n"
    );
    for shape in ["cube", "sphere", "torus", "plane", "cone"].repeat(30) {
        let mut triple = |size: f32| [(); 3].map(|()| (random.f32() * 2.0 - 1.0) * size);
        let [position, rotation, scale] = [triple(4.0), triple(180.0), triple(2.5)];
        scene += &format!(
            "[[entity]]\nmesh = '{shape}'\nmaterial = {{ shading = 'unlit', double_sided = {} }}\n\
             transform = {{ position = {position:?}, rotation = {rotation:?}, scale = {scale:?} }}\n",
            random.bool()
        );
    }
    load(&scene)
}

#[test]
fn picking_agrees_with_the_frames_ids_depths_and_normals() {
    let lenses = [
        "",
        "preset = 'cabinet'",
        "viewport = [0.2, 0.1, 0.7, 0.8], intrinsics = { fx = 90, fy = 70, cx = 30, cy = 50, size = [100, 80] }",
    ];
    for lens in lenses {
        let mut app = jumble(lens);
        let mut frame = app.world_mut().resource_mut::<Framebuffer>();
        frame.keep_depth_and_ids();
        frame.keep_normals();
        app.render_image(150, 70).unwrap();
        let frame = app.world().resource::<Framebuffer>().0.clone();
        let [mut hits, mut misses] = [0, 0];
        app.ask(|scene| {
            for (index, &id) in frame.ids().iter().enumerate() {
                let pixel = Vec2::new((index % 150) as f32, (index / 150) as f32) + 0.5;
                let hit = scene.pick(pixel);
                // The rasteriser snaps corners to 1/256 of a pixel, and a ray does not.
                if hit.as_ref().map(|hit| hit.entity) != scene.entity_of_id(id)
                    || !frame.normals()[index]
                        .abs_diff_eq(hit.as_ref().map_or(Vec3::ZERO, |hit| hit.normal), 0.05)
                {
                    misses += 1;
                } else if let Some(hit) = hit {
                    assert!(
                        scene
                            .point_to_pixel(hit.point)
                            .unwrap()
                            .abs_diff_eq(pixel, 0.01)
                    );
                    assert_eq!(scene.id_of(hit.entity), Some(id));
                    hits += 1;
                }
            }
        });
        assert!(
            hits > 1500 && misses < 40,
            "{lens}: {hits} hits and {misses} misses"
        );
    }
}

#[test]
fn a_ray_finds_its_point_and_skips_holes_backs_and_the_unwanted() {
    let folder = Folder::new();
    RgbaImage::from_fn(2, 1, |x, _| Rgba([255, 255, 255, 255 * x as u8]))
        .save(folder.path("t.png"))
        .unwrap();
    let scene = format!(
        "[[entity]]\nname = 'fence'\n{SQUARE}\nmaterial = {{ texture = 't.png', alpha_cutoff = 0.5 }}\n\
         [[entity]]\nname = 'group'\nchildren = [\n{{ name = 'block', mesh = 'cube', transform = {{ position = [0, 0, -3], scale = 2 }} }},\n]"
    );
    let mut app = folder.write("scene.toml", scene).load("scene.toml", &[]);
    app.tick_without_drawing(Duration::ZERO);
    let [fence, block, group] =
        ["fence", "block", "group"].map(|name| entity_named(&mut app, name));
    app.ask(|scene| {
        let from = |x: f32| Ray3d::new(Vec3::new(x, 0.25, 5.0), Vec3::NEG_Z * 7.0);
        assert_eq!(scene.cast_ray(from(0.5)).unwrap().entity, fence);
        let hit = scene.cast_ray(from(-0.5)).unwrap();
        assert_eq!(
            (hit.entity, hit.point, hit.normal, hit.distance),
            (block, Vec3::new(-0.5, 0.25, -2.0), Vec3::Z, 7.0)
        );
        assert_eq!(
            hit.source.unwrap().to_string(),
            format!("{}:8", folder.path("scene.toml").display())
        );
        assert_eq!(
            scene
                .cast_ray_with(from(0.5), 9.0, |it| it != fence)
                .unwrap()
                .entity,
            block
        );
        assert_eq!(scene.cast_ray_with(from(-0.5), 6.9, |_| true), None);
        assert_eq!(
            scene.cast_ray(Ray3d::new(Vec3::new(0.5, 0.0, -1.0), Vec3::Z)),
            None
        );
        assert_eq!(scene.cast_ray(Ray3d::new(Vec3::NAN, Vec3::ZERO)), None);
        let bounds = scene.bounds(group).unwrap();
        assert_eq!(
            [bounds.min, bounds.max],
            [Vec3::new(-1.0, -1.0, -4.0), Vec3::new(1.0, 1.0, -2.0)]
        );
    });
}

#[test]
fn a_calibrated_lens_projects_as_its_matrix_says_from_wherever_it_stands() {
    let mut app = App::new();
    let lens = Lens::from_intrinsics(500.0, 400.0, 300.0, 250.0, UVec2::new(640, 480));
    let pose = Transform::from_xyz(1.0, 2.0, 3.0).looking_at(Vec3::new(4.0, 0.0, 0.0), Vec3::Y);
    app.world_mut().spawn((Camera::new(lens), pose));
    app.render_image(640, 480).unwrap();
    let [ahead, behind] =
        [-5.0, 5.0].map(|z| app.ask(|scene| scene.point_to_pixel(pose * Vec3::new(1.0, 0.5, z))));
    assert!(
        ahead.unwrap().abs_diff_eq(Vec2::new(400.5, 210.5), 1e-2),
        "{ahead:?}"
    );
    assert_eq!(behind, None);
}

#[test]
fn the_probe_names_the_line_that_made_a_model_or_a_prefabs_copy() {
    let folder = Folder::with("m.obj", "v -9 -9 1\nv 9 -9 1\nv 0 9 1\nf 1 2 3");
    folder.write(
        "props.toml",
        format!(
            "[prefabs.card]\n{SQUARE}\n\n[[entity]]\nprefab = 'card'\n\n[[entity]]\nmodel = 'm.obj'"
        ),
    );
    folder.write(
        "scene.toml",
        format!("include = 'props.toml'\n{STRAIGHT_ON}"),
    );
    let report = folder.json("probe scene.toml --size 9x9 --pixel 3,4");
    assert_eq!(
        [0, 1].map(|index| report["fragments"][index]["source"].as_str().unwrap()),
        ["props.toml:7", "props.toml:4"]
    );
}

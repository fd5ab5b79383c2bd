//! The HUD, debug lines, render targets and edits in place.

use super::*;
use veduta::image::{Rgba, RgbaImage};

/// The first and the last column and row that are not black.
fn extent(picture: &RgbaImage) -> [u32; 4] {
    let lit = || {
        picture
            .enumerate_pixels()
            .filter(|(_, _, pixel)| pixel.0[..3] != BLACK)
    };
    let [xs, ys] = [0, 1].map(|axis| lit().map(|(x, y, _)| [x, y][axis]).collect::<Vec<_>>());
    [
        xs.iter().min(),
        xs.iter().max(),
        ys.iter().min(),
        ys.iter().max(),
    ]
    .map(|end| *end.unwrap())
}

fn with_hud(hud: Hud) -> RgbaImage {
    let mut app = load(STRAIGHT_ON);
    app.world_mut().spawn(hud);
    app.render_image(200, 100).unwrap()
}

fn flat(color: [u8; 3]) -> RgbaImage {
    RgbaImage::from_pixel(4, 4, Rgba([color[0], color[1], color[2], 255]))
}

fn screen_of(texture: Texture) -> impl Bundle {
    let surface = Surface::default()
        .with_shading(Shading::Unlit)
        .with_texture(texture);
    (Mesh::from(Shape::CUBE), Material::from(surface))
}

#[test]
fn a_hud_element_lies_at_its_anchor_or_at_a_point_of_the_world() {
    let block = || Hud::rectangle(Vec2::new(20.0, 10.0));
    assert_eq!(
        extent(&with_hud(
            block().at(Anchor::BottomRight, Vec2::new(-5.0, -2.0))
        )),
        [175, 194, 88, 97]
    );
    assert_eq!(
        extent(&with_hud(block().at(Anchor::Left, Vec2::new(-15.0, 0.0)))),
        [0, 4, 45, 54]
    );
    let tag = block()
        .at(Anchor::Bottom, Vec2::ZERO)
        .with_point(Vec3::new(1.0, 0.5, 0.0));
    assert_eq!(extent(&with_hud(tag)), [140, 159, 15, 24]);
    assert_eq!(
        rgb(&with_hud(block().with_color([200, 100, 0, 128])), 0, 0),
        [100, 50, 0]
    );
    for wild in [f32::NAN, f32::MAX, -5.0] {
        with_hud(
            block()
                .with_size(Vec2::splat(wild))
                .at(Anchor::Center, Vec2::splat(wild)),
        );
        with_hud(Hud::text("wild\ntext").with_size(Vec2::splat(wild)));
    }
}

#[test]
fn text_takes_its_height_and_wraps_at_the_pictures_edge() {
    let boxed = |text: &str, height| {
        extent(&with_hud(
            Hud::text(text)
                .with_text_height(height)
                .with_background([9, 9, 9, 255]),
        ))
    };
    // A cell is 9 × 20, with one of padding across and half of one down.
    assert_eq!(boxed("Hi é", 20.0), [0, 53, 0, 27]);
    assert_eq!(boxed("Hi é", 40.0)[3] + 1, 40 + 18);
    assert_eq!(boxed("many words that must wrap", 20.0)[3], 47);
    assert!(
        with_hud(Hud::text("H"))
            .pixels()
            .any(|pixel| pixel[0] > 240)
    );
}

#[test]
fn an_edited_texture_changes_on_surfaces_and_in_the_hud() {
    let texture = Texture::new(&flat(RED)).unwrap();
    let mut app = load(STRAIGHT_ON);
    app.world_mut().spawn(screen_of(texture.clone()));
    let hud = app.world_mut().spawn(Hud::picture(texture.clone())).id();
    for color in [RED, GREEN, BLUE] {
        texture.edit(|picture| *picture = flat(color)).unwrap();
        let picture = app.render_image(32, 32).unwrap();
        assert_eq!([rgb(&picture, 16, 16), rgb(&picture, 1, 1)], [color; 2]);
    }
    assert!(
        texture
            .edit(|picture| *picture = RgbaImage::new(0, 0))
            .is_err()
    );
    app.world_mut().entity_mut(hud).insert(Hidden);
    let picture = app.render_image(32, 32).unwrap();
    assert_eq!([rgb(&picture, 16, 16), rgb(&picture, 1, 1)], [BLUE, BLACK]);
}

#[test]
fn an_edited_mesh_is_drawn_as_a_new_one_would_be() {
    let mut app = load(STRAIGHT_ON);
    let original = Mesh::from(Shape::SPHERE);
    let entity = app.world_mut().spawn(original.clone()).id();
    for shift in [0.1, -0.6, 0.9] {
        let mut mesh = app.world_mut().get_mut::<Mesh>(entity).unwrap();
        mesh.edit(|data| {
            data.positions
                .iter_mut()
                .for_each(|it| it.x += shift * it.y.abs())
        })
        .unwrap();
        assert!(mesh.edit(|data| data.indices[0] = u32::MAX).is_err());
        let mut fresh = load(STRAIGHT_ON);
        fresh
            .world_mut()
            .spawn(Mesh::new(mesh.data().clone()).unwrap());
        assert!(app.render_image(48, 48).unwrap() == fresh.render_image(48, 48).unwrap());
    }
    assert_eq!(original.bounds().max.x, 0.5);
}

#[test]
fn a_camera_draws_into_a_texture_in_the_same_frame() {
    let mut app = load(STRAIGHT_ON);
    let target = RenderTarget::new(8, 8).unwrap();
    let far_away = Texture::new(&flat(RED)).unwrap();
    app.world_mut().spawn(screen_of(target.texture()));
    app.world_mut().spawn((
        screen_of(far_away.clone()),
        Transform::from_xyz(50.0, 0.0, 0.0),
    ));
    app.world_mut().spawn((
        target,
        Camera::default().with_order(-1),
        Transform::from_xyz(50.0, 0.0, 1.0),
    ));
    for color in [RED, GREEN] {
        far_away.edit(|picture| *picture = flat(color)).unwrap();
        let picture = app.render_image(32, 32).unwrap();
        assert_eq!([rgb(&picture, 16, 16), rgb(&picture, 1, 1)], [color, BLACK]);
    }
}

#[test]
fn debug_lines_last_for_one_frame_or_one_step_and_surfaces_hide_them() {
    let mut app = load(&format!(
        "{STRAIGHT_ON}[[entity]]\nmesh = 'cube'\nmaterial.color = 0"
    ));
    let mut lines = app.world_mut().resource_mut::<veduta::DebugLines>();
    lines.line(Vec3::NEG_X, Vec3::X, Vec3::X);
    let picture = app.render_image(40, 40).unwrap();
    assert_eq!([rgb(&picture, 3, 20), rgb(&picture, 20, 20)], [RED, BLACK]);
    assert_eq!(area(&app.render_image(40, 40).unwrap()), 0);

    app.add_systems(FixedUpdate, |mut gizmos: Gizmos| {
        gizmos.cuboid(Transform::from_scale(Vec3::splat(1.5)), Vec3::Y)
    });
    app.tick(STEP * 3);
    assert_eq!(extent(&app.render_image(40, 40).unwrap()), [4, 35, 4, 35]);
}

#[test]
fn a_tick_that_draws_nothing_moves_the_world_and_keeps_the_picture() {
    let mut app = load(&format!(
        "{STRAIGHT_ON}[[entity]]\nmesh = 'cube'\nspin = [0, 0, 45]"
    ));
    let before = app.render_image(32, 32).unwrap();
    app.tick_without_drawing(Duration::from_secs(1));
    assert!(app.world().resource::<Framebuffer>().to_image() == before);
    assert!(app.render_image(32, 32).unwrap() != before);
}

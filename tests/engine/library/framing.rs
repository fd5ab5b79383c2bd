//! Cameras that frame the scene.

use super::*;
use veduta::Framing;
use veduta::glam::{DVec3, dvec3};
use veduta::view::{PresetLens, Projection, ViewModel, Viewport};

/// A box that is far from the origin, and of no usual size.
fn engine_with_box() -> App {
    let mut app = engine();
    let size = Vec3::new(60.0, 20.0, 30.0);
    let place = Transform::from_xyz(300.0, -100.0, 50.0);
    spawn(&mut app, (Mesh::from(Shape::Cube { size }), place));
    app
}

/// All of the scene is in these first columns of the picture, and it spans most of them or of the rows.
#[track_caller]
fn assert_framed(frame: &Frame, columns: u32) {
    let size = frame.size();
    let covered = (0..size.element_product()).filter(|&index| frame.ids()[index as usize] != 0);
    let pixels = covered.map(|index| Vec2::new((index % size.x) as f32, (index / size.x) as f32));
    let min = pixels.clone().reduce(Vec2::min).expect("nothing is seen");
    let max = pixels.reduce(Vec2::max).unwrap();
    let last = Vec2::new(columns as f32, size.y as f32) - 1.0;
    assert!(
        min.min_element() > 0.0 && max.cmplt(last).all(),
        "{min} to {max} is cropped"
    );
    assert!(
        ((max - min) / last).max_element() > 0.6,
        "{min} to {max} is small"
    );
}

/// The lens that a camera is left with.
fn framed_lens(lens: Lens) -> Lens {
    let mut app = engine_with_box();
    let camera = spawn(&mut app, (Camera::new(lens), Framing));
    assert_framed(&frame(&mut app, 64, 96), 64);
    app.world().get::<Camera>(camera).unwrap().lens
}

#[test]
fn framing_keeps_the_kind_of_lens() {
    let near = 0.1;
    let far = 5.0;
    let lens = framed_lens(Lens::Orthographic {
        height: 1.0,
        near,
        far,
    });
    assert!(matches!(lens, Lens::Orthographic { .. }));
    let lens = framed_lens(Lens::Perspective {
        fov: 20.0,
        near,
        far,
    });
    assert!(matches!(lens, Lens::Perspective { fov: 20.0, .. }));

    for preset in [
        Preset::Top,
        Preset::Cabinet,
        Preset::TwoPoint,
        Preset::Monge,
    ] {
        let mut lens = PresetLens::new(preset);
        lens.target = Some(Vec3::ZERO);
        lens.height = Some(1.0);
        assert_eq!(framed_lens(Lens::Preset(lens)), preset.into());
    }

    for projection in [Projection::Parallel, Projection::Perspective] {
        let oblique = ViewModel {
            projection,
            vrp: DVec3::ZERO,
            vpn: dvec3(0.2, 0.0, 1.0),
            vup: DVec3::Y,
            prp: dvec3(2.0, 1.0, 4.0),
            window: [0.0, 2.0, -1.0, 2.0],
            front: 1.0,
            back: -1.0,
        };
        let Lens::View(model) = framed_lens(Lens::View(oblique)) else {
            panic!("the lens is of another kind");
        };
        assert_eq!((model.projection, model.vpn), (projection, oblique.vpn));
        assert!(
            model
                .prp
                .normalize()
                .abs_diff_eq(oblique.prp.normalize(), 1e-9)
        );
    }
}

#[test]
fn framing_allows_for_a_viewport_and_a_parent() {
    let mut app = engine_with_box();
    let mut camera = Camera::default();
    camera.viewport = Some(Viewport {
        width: 0.25,
        ..Viewport::FULL
    });
    let turned = Transform::from_xyz(9.0, 0.0, 0.0).looking_at(Vec3::Y, Vec3::Y);
    let parent = spawn(&mut app, turned);
    spawn(&mut app, (camera, Framing, ChildOf(parent)));
    for _ in 0..2 {
        assert_framed(&frame(&mut app, 256, 96), 64);
    }
}

#[test]
fn a_picture_of_another_shape_is_framed_again() {
    let folder = Folder::with("a.obj", "v 0 0 0\nv 9 0 0\nv 0 1 0\nf 1 2 3");
    let engines: [&dyn Fn() -> App; 2] = [&engine_with_box, &|| folder.load("a.obj", &[])];
    for new_engine in engines {
        let mut app = new_engine();
        frame(&mut app, 64, 36);
        let tall = frame(&mut app, 40, 80);
        assert_framed(&tall, 40);
        assert!(tall == frame(&mut new_engine(), 40, 80));
    }
}

#[test]
fn a_camera_that_has_been_moved_is_left_alone() {
    let mut app = engine_with_box();
    let camera = spawn(&mut app, Framing);
    frame(&mut app, 64, 36);
    edit(&mut app, camera).insert(Transform::IDENTITY);
    frame(&mut app, 40, 80);
    assert_eq!(app.world().get(camera), Some(&Transform::IDENTITY));
}

#[test]
fn what_a_framing_camera_carries_is_in_place_in_the_first_frame() {
    let mut app = engine_with_box();
    let camera = spawn(&mut app, Framing);
    let torch = Light::new(LightKind::Directional, 1.0);
    spawn(&mut app, (torch, ChildOf(camera)));
    assert!(frame(&mut app, 32, 32) == frame(&mut app, 32, 32));
}

#[test]
fn each_still_is_framed_for_its_own_meshes() {
    for lens in [None, Some(Lens::from(Preset::Isometric))] {
        let new_engine = || {
            let mut app = engine_with_box();
            if let Some(lens) = lens {
                spawn(&mut app, Camera::new(lens));
            }
            app
        };
        let expected = new_engine().render_image(32, 32).unwrap();
        let mut app = new_engine();
        let cube = spawn(&mut app, Mesh::from(Shape::CUBE));
        assert!(app.render_image(32, 32).unwrap() != expected);
        edit(&mut app, cube).despawn();
        assert!(app.render_image(32, 32).unwrap() == expected);

        // While time runs, the view does not jump at each thing that comes.
        spawn(&mut app, Mesh::from(Shape::CUBE));
        app.tick(Duration::from_millis(10));
        assert!(app.render_image(32, 32).unwrap() == expected);
    }
}

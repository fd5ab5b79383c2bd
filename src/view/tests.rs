use super::*;
use glam::{Affine3A, DVec2, DVec3, UVec2, Vec3, dvec3};

fn subject() -> Subject {
    let cube = Aabb {
        min: Vec3::splat(-2.0),
        max: Vec3::splat(2.0),
    };
    Subject {
        framed: cube,
        whole: cube,
    }
}

/// A square picture two units high, so that lengths on the view plane are kept.
fn preset_view(preset: Preset) -> View {
    let lens = Lens::Preset(PresetLens {
        height: Some(2.0),
        ..PresetLens::new(preset)
    });
    lens.view(&Affine3A::IDENTITY, 1.0, &subject()).unwrap()
}

fn projected_axes(preset: Preset) -> [DVec2; 3] {
    DVec3::AXES.map(|axis| {
        preset_view(preset)
            .clip_from_world()
            .project_point3(axis)
            .truncate()
    })
}

#[track_caller]
fn assert_near<const N: usize>(got: [f64; N], expected: [f64; N], tolerance: f64) {
    assert!(
        got.iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() <= tolerance),
        "{got:?} is not {expected:?}"
    );
}

fn scales(preset: Preset) -> [f64; 3] {
    projected_axes(preset).map(DVec2::length)
}

fn angles_to_plane(preset: Preset) -> [f64; 3] {
    scales(preset).map(|scale| scale.acos().to_degrees())
}

#[test]
fn multiview_presets_keep_true_lengths() {
    assert_near(scales(Preset::Front), [1.0, 1.0, 0.0], 1e-9);
    assert_near(scales(Preset::Side), [0.0, 1.0, 1.0], 1e-9);
    assert_near(scales(Preset::Top), [1.0, 0.0, 1.0], 1e-9);
    assert_near(projected_axes(Preset::Top)[2].to_array(), [0.0, -1.0], 1e-9);
}

#[test]
fn axonometric_presets_have_one_two_and_three_scales() {
    assert_near(angles_to_plane(Preset::Isometric), [35.26; 3], 0.01);
    assert_near(
        angles_to_plane(Preset::Dimetric),
        [19.47, 19.47, 61.87],
        0.01,
    );
    let [x, y, z] = scales(Preset::Trimetric);
    assert!(y - x > 0.05 && x - z > 0.05, "{x} {y} {z}");
}

#[test]
fn oblique_presets_keep_one_face_true() {
    let diagonal = -(0.5f64.sqrt());
    assert_near(scales(Preset::Cavalier), [1.0; 3], 1e-9);
    assert_near(
        projected_axes(Preset::Cavalier)[2].to_array(),
        [diagonal; 2],
        1e-9,
    );
    assert_near(scales(Preset::Cabinet), [1.0, 1.0, 0.5], 1e-9);
    let [x, y, z] = projected_axes(Preset::Military);
    assert_near(
        [x.length(), z.length(), x.dot(z), y.x, y.y],
        [1.0, 1.0, 0.0, 0.0, 1.0],
        1e-9,
    );
}

#[test]
fn cabinet_takes_an_angle() {
    let lens = Lens::Preset(PresetLens {
        height: Some(2.0),
        angle: 30.0,
        ..PresetLens::new(Preset::Cabinet)
    });
    let view = lens.view(&Affine3A::IDENTITY, 1.0, &subject()).unwrap();
    let receding = view
        .clip_from_world()
        .project_point3(DVec3::NEG_Z)
        .truncate();
    assert_near(
        [receding.to_angle().to_degrees(), receding.length()],
        [30.0, 0.5],
        1e-6,
    );
}

#[test]
fn perspective_presets_have_their_vanishing_points() {
    let vanishes = |preset| {
        DVec3::AXES.map(|axis| {
            (preset_view(preset).clip_from_world() * axis.extend(0.0))
                .w
                .abs()
                > 1e-9
        })
    };
    assert_eq!(vanishes(Preset::OnePoint), [false, false, true]);
    assert_eq!(vanishes(Preset::TwoPoint), [true, false, true]);
    assert_eq!(vanishes(Preset::ThreePoint), [true, true, true]);
    assert_near(
        projected_axes(Preset::OnePoint)[1].to_array(),
        [0.0, 1.0],
        1e-9,
    );
}

#[test]
fn every_preset_frames_the_whole_scene() {
    let bounds = Aabb {
        min: Vec3::new(10.0, -3.0, 5.0),
        max: Vec3::new(40.0, 1.0, 9.0),
    };
    for (preset, name) in Preset::NAMED {
        for aspect in [0.5, 2.0] {
            let view = Lens::from(preset).view(
                &Affine3A::IDENTITY,
                aspect,
                &Subject {
                    framed: bounds,
                    whole: bounds,
                },
            );
            let corners = bounds
                .corners()
                .map(|c| view.unwrap().clip_from_world().project_point3(c.as_dvec3()));
            let reach = corners
                .iter()
                .map(|c| c.truncate().abs().max_element())
                .fold(0.0, f64::max);
            assert!(reach > 0.9 && reach < 1.0, "{name}: {reach}");
            assert!(corners.iter().all(|c| c.z > -1.0 && c.z < 0.0), "{name}");
        }
    }
}

#[test]
fn monge_sheet_is_aligned_and_at_one_scale() {
    let point = dvec3(0.3, -0.7, 1.1);
    let sheet = PresetLens::new(Preset::Monge).sheet(1.5, &subject());

    let [top, _, front, side] = sheet.map(|(viewport, _)| viewport);
    assert_eq!(top.left, front.left);
    assert_eq!(front.top, side.top);
    assert!(top.top < front.top && front.left < side.left);

    let [top, _, front, side] = sheet.map(|(_, lens)| {
        let view = Lens::Preset(lens).view(&Affine3A::IDENTITY, 1.5, &subject());
        view.unwrap().clip_from_world().project_point3(point)
    });
    assert_near(
        [top.x, front.y, top.y / 1.5],
        [front.x, side.y, side.x],
        1e-9,
    );
}

fn oblique(projection: Projection) -> ViewModel {
    ViewModel {
        projection,
        vrp: dvec3(1.0, 2.0, 3.0),
        vpn: DVec3::Z * 5.0,
        vup: DVec3::Y,
        prp: dvec3(2.0, 1.0, 8.0),
        window: [-4.0, 2.0, -3.0, 5.0],
        front: 4.0,
        back: -8.0,
    }
}

#[test]
fn off_centre_volumes_map_to_the_canonical_box() {
    let map = |projection, uvn: DVec3| {
        let model = oblique(projection);
        View::new(model)
            .unwrap()
            .clip_from_world()
            .project_point3(model.vrp + uvn)
            .to_array()
    };
    assert_near(
        map(Projection::Perspective, dvec3(2.0, 3.0, 4.0)),
        [1.0, 1.0, 0.0],
        1e-12,
    );
    assert_near(
        map(Projection::Perspective, dvec3(-10.0, -7.0, -8.0)),
        [-1.0, -1.0, -1.0],
        1e-12,
    );
    assert_near(
        map(Projection::Parallel, dvec3(3.5, 5.0, 4.0)),
        [1.0, 1.0, 0.0],
        1e-12,
    );
    assert_near(
        map(Projection::Parallel, dvec3(-7.0, -3.0, -8.0)),
        [-1.0, -1.0, -1.0],
        1e-12,
    );
}

#[test]
fn degenerate_views_are_refused_by_name() {
    let good = oblique(Projection::Perspective);
    let refusal = |spoil: fn(&mut ViewModel)| {
        let mut model = good;
        spoil(&mut model);
        View::new(model).unwrap_err()
    };
    assert_eq!(
        refusal(|it| it.vup = DVec3::NEG_Z),
        ViewError::UpAlongNormal
    );
    assert_eq!(refusal(|it| it.vpn = DVec3::ZERO), ViewError::ZeroNormal);
    assert_eq!(refusal(|it| it.window[0] = 2.0), ViewError::EmptyWindow);
    assert_eq!(refusal(|it| it.window[2] = 5.0), ViewError::EmptyWindow);
    assert_eq!(refusal(|it| it.front = 8.0), ViewError::FrontBehindEye);
    assert_eq!(refusal(|it| it.prp = DVec3::X), ViewError::PrpOnPlane);
    assert_eq!(refusal(|it| it.back = 4.0), ViewError::EmptyDepth);
    assert_eq!(refusal(|it| it.vrp = DVec3::NAN), ViewError::NotFinite);
    assert_eq!(refusal(|it| it.back = f64::NAN), ViewError::NotFinite);
}

#[test]
fn a_24_mm_lens_sees_53_degrees() {
    assert_near(
        [
            Lens::fov_of_focal_length(24.0).into(),
            Lens::focal_length_of_fov(90.0).into(),
        ],
        [53.130, 12.0],
        1e-3,
    );
}

#[test]
fn neighbouring_viewports_share_an_edge() {
    let third = |i: u8| {
        Viewport {
            left: f32::from(i) / 3.0,
            width: 1.0 / 3.0,
            ..Viewport::FULL
        }
        .pixels(UVec2::new(100, 7))
    };
    assert_eq!(
        [0, 1, 2].map(|i| (third(i).0.x, third(i).1.x)),
        [(0, 33), (33, 34), (67, 33)]
    );
}

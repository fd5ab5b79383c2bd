//! A program's own importers, post effects, spans and counters.

use super::*;
use veduta::Trace;
use veduta::raster::{LightPicture, PostEffect};

#[test]
fn an_importer_serves_scene_files_and_its_errors_name_the_file() {
    let folder = Folder::with(
        "scene.toml",
        format!("{STRAIGHT_ON}[[entity]]\nmodel = 'a/m.BOX'"),
    );
    folder
        .write("a/m.BOX", "size.txt")
        .write("a/size.txt", "0.5");
    let mut app = App::new();
    app.register_importer("box", |file| {
        let other = String::from_utf8(file.bytes()?)?;
        let size: f32 = String::from_utf8(file.read(other)?)?.parse()?;
        let cube = Shape::CUBE.mesh();
        let positions: Vec<Vec3> = cube
            .positions
            .iter()
            .map(|&position| position * size)
            .collect();
        file.warn("it has no colour");
        Ok(file.add("box", cube.with_positions(positions), Surface::default())?)
    });
    let warnings = app.load_scene(folder.path("scene.toml")).unwrap();
    assert_says(&warnings[0].to_string(), &["m.BOX", "no colour"]);
    assert_eq!(area(&app.render_image(32, 32).unwrap()), 64);
    folder.write("a/size.txt", "wide");
    assert_says(
        &app.load_scene(folder.path("a/m.BOX"))
            .unwrap_err()
            .to_string(),
        &["m.BOX", "invalid float"],
    );
}

/// Mirrors the picture, and multiplies what is nearer than infinity.
#[derive(Resource, Clone)]
struct Mirror(f32);

impl PostEffect for Mirror {
    fn apply(&self, picture: &mut LightPicture) {
        for (light, _) in picture
            .light_and_depth()
            .filter(|(_, depth)| depth.is_finite())
        {
            *light *= Vec3::splat(self.0).extend(1.0);
        }
        let width = picture.size().x as usize;
        picture
            .light_mut()
            .chunks_mut(width)
            .for_each(<[Vec4]>::reverse);
    }
}

#[test]
fn a_post_effect_changes_linear_light_before_exposure_and_can_be_removed() {
    let card = format!(
        "[[entity]]\n{SQUARE}\ntransform.position = [-1.5, 0, 0]\nmaterial = {{ color = 0, emissive = [8, 4, 0] }}"
    );
    let mut app = Folder::with("s.toml", format!("{STRAIGHT_ON}{card}"))
        .load("s.toml", &["exposure=0.5", "background=0.2"]);
    app.world_mut()
        .resource_mut::<Framebuffer>()
        .keep_depth_and_ids();
    app.add_post_effect(Mirror(1.0))
        .world_mut()
        .resource_mut::<Mirror>()
        .0 = 0.25;
    let picture = app.render_image(150, 150).unwrap();
    assert_color(rgb(&picture, 145, 70), [1.0, 0.5, 0.0]);
    assert_color(rgb(&picture, 5, 70), [0.1; 3]);
    app.world_mut().remove_resource::<Mirror>();
    assert_color(
        rgb(&app.render_image(150, 150).unwrap(), 5, 70),
        [1.0, 1.0, 0.0],
    );
}

#[test]
fn spans_and_counters_reach_the_history_the_table_and_the_trace() {
    fn think(profiler: Res<Profiler>) {
        let _span = profiler.span("find \"paths\"");
        profiler.count("nodes", 3);
        profiler.count("nodes", 4);
    }
    let folder = Folder::new();
    let mut app = App::new();
    app.insert_resource(Trace::create(folder.path("t.json")).unwrap())
        .add_systems(Update, think);
    run(&mut app, 3);
    app.world_mut()
        .remove_resource::<Trace>()
        .unwrap()
        .finish()
        .unwrap();

    let profiler = app.world().resource::<Profiler>();
    let last = profiler.history().next_back().unwrap();
    assert_eq!(last.own_counters().collect::<Vec<_>>(), [("nodes", 7)]);
    let table = profiler.to_string();
    assert_says(&table, &["find \"paths\"", "think"]);
    assert!(
        table
            .lines()
            .any(|line| line.split_whitespace().eq(["nodes", "7"])),
        "{table}"
    );

    let trace: serde_json::Value = serde_json::from_slice(&folder.read("t.json")).unwrap();
    let events = trace["traceEvents"].as_array().unwrap();
    assert_eq!(
        events
            .iter()
            .filter(|it| it["name"] == "find \"paths\"" && it["cat"] == "span")
            .count(),
        3
    );
    assert_eq!(
        events.iter().filter(|it| it["args"]["nodes"] == 7).count(),
        3
    );
}

#[test]
fn a_render_target_gets_no_post_effect() {
    let mut app = load("render.background = 1");
    let target = RenderTarget::new(8, 8).unwrap();
    let texture = target.texture();
    app.world_mut().spawn(target);
    app.add_post_effect(Mirror(0.25))
        .render_image(8, 8)
        .unwrap();
    assert_eq!(texture.to_image().get_pixel(4, 4).0, [255; 4]);
}

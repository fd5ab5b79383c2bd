//! The profiler and its reports.

use crate::support::*;
use serde_json::Value;
use std::collections::BTreeSet;
use std::time::Duration;
use veduta::prelude::*;

const BENCH: &str = "bench scene.toml --size 256x256 --frames 3 --threads 2";

fn two_squares() -> Folder {
    let out_of_sight = "transform.position = [50, 0, 0]";
    Folder::with(
        "scene.toml",
        format!(
            "{STRAIGHT_ON}[[entity]]\n{SQUARE}\ngrid = {{ count = [1, 1, 3], step = [0, 0, 1] }}\n[[entity]]\n{SQUARE}\n{out_of_sight}"
        ),
    )
}

fn names(list: &Value) -> BTreeSet<&str> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| item["name"].as_str().unwrap())
        .collect()
}

#[test]
fn a_users_system_is_timed_in_every_frame_in_bounded_memory() {
    fn ponder() {
        std::thread::sleep(Duration::from_micros(200));
    }
    let mut app = App::new();
    app.add_plugins(VedutaPlugin)
        .add_systems(Update, ponder)
        .render_image(4, 4)
        .unwrap();
    (0..299).for_each(|_| app.update());
    let profiler = app.world().resource::<Profiler>();
    assert_eq!(
        (profiler.frame_count(), profiler.history().count()),
        (300, 240)
    );
    for frame in profiler.history() {
        let (_, time) = profiler
            .systems(frame)
            .find(|(name, _)| *name == "ponder")
            .unwrap();
        assert!(time >= Duration::from_micros(200) && time <= frame.total());
    }
}

#[test]
fn counters_show_culling_and_that_each_pixel_is_shaded_once() {
    let report = two_squares().json(BENCH);
    let count = |name: &str| {
        report["counters"][name]
            .as_f64()
            .unwrap_or_else(|| panic!("{report:#}"))
    };
    assert_eq!(
        [
            count("cull_entities_in"),
            count("cull_entities_out"),
            count("pixels_shaded")
        ],
        [4.0, 3.0, 65536.0]
    );
}

#[test]
fn the_trace_and_the_csv_name_the_systems_that_bench_does() {
    let folder = two_squares();
    let report = folder.json(&format!("{BENCH} --trace trace.json --csv times.csv"));
    let trace: Value = serde_json::from_slice(&folder.read("trace.json")).unwrap();
    let (systems, csv) = (
        names(&report["systems"]),
        String::from_utf8(folder.read("times.csv")).unwrap(),
    );
    assert!(
        systems.is_superset(
            &[
                "propagate_transforms",
                "build_views",
                "cull",
                "clip_and_bin",
                "raster"
            ]
            .into()
        )
    );
    assert!(names(&trace["traceEvents"]).is_superset(&systems));
    assert!(
        trace["traceEvents"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|event| event["name"] == "thread_name")
            .count()
            >= 2
    );
    assert_eq!(
        csv.lines().filter(|row| row.contains(",raster,")).count(),
        3
    );
}

#[test]
fn a_replays_movement_is_timed_in_its_frames() {
    let folder = two_squares();
    folder
        .write("replay.toml", "[[step]]\nseconds = 1\nhold = ['left']")
        .run(&format!("{BENCH} --replay replay.toml --csv times.csv"));
    assert_says(
        &String::from_utf8_lossy(&folder.read("times.csv")),
        &["1,move_camera,", "2,move_camera,"],
    );
}

#[test]
fn a_baseline_fails_only_past_its_threshold() {
    let folder = two_squares();
    let mut report = folder.json(BENCH);
    for (milliseconds, passes) in [(1e9, true), (1e-9, false)] {
        report["frame_ms"]["mean"] = milliseconds.into();
        report["systems"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .for_each(|system| system["mean_ms"] = milliseconds.into());
        folder.write("old.json", report.to_string());
        let output = folder
            .command(&format!("{BENCH} --baseline old.json --threshold 10"))
            .output()
            .unwrap();
        assert_eq!(output.status.success(), passes);
        assert_says(&String::from_utf8_lossy(&output.stdout), &["change"]);
    }
}

//! The profiler and its reports.

use crate::support::*;
use serde_json::Value;
use std::collections::BTreeSet;
use std::time::Duration;
use veduta::prelude::*;

const BENCH: &str = "bench scene.toml --size 256x256 --frames 3 --threads 2";

/// Three squares, one behind another, and a fourth out of sight.
fn squares() -> Folder {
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
    for _ in 0..299 {
        app.update();
    }
    let profiler = app.world().resource::<Profiler>();
    assert_eq!(profiler.frame_count(), 300);
    assert_eq!(profiler.history().count(), 240);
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
    let report = squares().json(BENCH);
    let counters = &report["counters"];
    assert_eq!(counters["cull_entities_in"], 4);
    assert_eq!(counters["cull_entities_out"], 3);
    assert_eq!(counters["pixels_shaded"], 256 * 256);
}

#[test]
fn the_serial_share_leaves_out_only_what_threads_can_share() {
    let serial_share = |report: &serde_json::Value| report["serial_share"].as_f64().unwrap();
    let report = squares().json(BENCH);
    // Tiles are drawn inside the pool's time, and all of that is inside the frame's.
    let busiest = report["thread_busy"][0].as_f64().unwrap();
    let phases = report["phases"].as_array().unwrap();
    let bin_ms = phases[0]["max_ms"].as_f64().unwrap();
    let bin_share = 2.0 * bin_ms / report["frame_ms"]["mean"].as_f64().unwrap();
    assert!(serial_share(&report) > 0.0);
    assert!(serial_share(&report) <= 1.0 - busiest + bin_share);
}

#[test]
fn the_table_puts_the_phases_under_raster_and_gives_the_counters() {
    let table = String::from_utf8(squares().run(BENCH).stdout).unwrap();
    let rows: Vec<Vec<&str>> = table
        .lines()
        .map(|line| line.split_whitespace().collect())
        .collect();
    let headings: Vec<&str> = rows.iter().filter_map(|row| row.first().copied()).collect();
    assert_says(
        &headings.join(" "),
        &["raster cover shade shadow blend resolve"],
    );
    assert!(
        rows.iter().any(|row| row.starts_with(&["cull", "4", "3"])),
        "{table}"
    );
    assert!(rows.contains(&vec!["pixels", "shaded", "65536"]), "{table}");
}

#[test]
fn the_trace_and_the_csv_name_the_systems_that_bench_does() {
    let folder = squares();
    let report = folder.json(&format!("{BENCH} --trace trace.json --csv times.csv"));
    let trace: Value = serde_json::from_slice(&folder.read("trace.json")).unwrap();
    let systems = names(&report["systems"]);
    for name in [
        "propagate_transforms",
        "build_views",
        "cull",
        "clip_and_bin",
        "raster",
    ] {
        assert!(systems.contains(name), "{name} is not in {systems:?}");
    }

    let traced = names(&trace["traceEvents"]);
    assert!(traced.is_superset(&systems));
    assert!(traced.contains("cover") && traced.contains("shade"));
    let events = trace["traceEvents"].as_array().unwrap();
    let count = |name: &str| events.iter().filter(|event| event["name"] == name).count();
    assert_eq!(count("thread_name"), 2);
    assert_eq!(count("frame"), 3);

    let csv = String::from_utf8(folder.read("times.csv")).unwrap();
    assert_eq!(csv.matches(",raster,").count(), 3);
}

#[test]
fn a_replays_movement_is_timed_in_its_frames() {
    let folder = squares();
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
    let folder = squares();
    let mut report = folder.json(BENCH);
    for (milliseconds, passes) in [(1e9, true), (1e-9, false)] {
        report["frame_ms"]["mean"] = milliseconds.into();
        for system in report["systems"].as_array_mut().unwrap() {
            system["mean_ms"] = milliseconds.into();
        }
        folder.write("old.json", report.to_string());
        let output = folder
            .command(&format!("{BENCH} --baseline old.json --threshold 10"))
            .output()
            .unwrap();
        assert_eq!(output.status.success(), passes);
        assert_says(&String::from_utf8_lossy(&output.stdout), &["change"]);
    }
}

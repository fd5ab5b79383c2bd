//! `render` for servers, and the small commands.

use crate::support::*;
use veduta::image::{AnimationDecoder, codecs::gif::GifDecoder};

const RENDER: &str = "render scene.toml --size 32x24";

fn spinning() -> Folder {
    Folder::with(
        "scene.toml",
        "[[entity]]\nmesh = 'cube'\nspin = [0, 50, 20]",
    )
}

#[test]
fn a_frame_of_a_range_equals_that_frame_alone() {
    let folder = spinning();
    folder.run(&format!(
        "{RENDER} --frames 2..5 --fps 4 -o {{frame:03}}.png"
    ));
    assert_eq!(
        folder.names(),
        ["002.png", "003.png", "004.png", "scene.toml"]
    );
    assert_eq!(
        folder.run(&format!("{RENDER} --time 1 -o -")).stdout,
        folder.read("004.png")
    );
    assert_eq!(
        folder
            .run(&format!("{RENDER} --frames 3..4 --fps 4 -o -"))
            .stdout,
        folder.read("003.png")
    );
    assert_ne!(folder.read("003.png"), folder.read("004.png"));
    assert_says(
        &folder.fail(2, &format!("{RENDER} --frames 0..2 -o one.png")),
        &["{frame}"],
    );
}

#[test]
fn jpeg_and_animated_gif_are_written() {
    let folder = spinning();
    folder.run(&format!("{RENDER} -o still.JPG"));
    assert!(folder.read("still.JPG").starts_with(&[0xff, 0xd8]));
    let too_fast = folder.run(&format!("{RENDER} --frames 0..3 --fps 60 -o film.gif"));
    assert_says(
        &String::from_utf8_lossy(&too_fast.stderr),
        &["warning", "50"],
    );

    // A thirtieth of a second is no whole number of hundredths, but three of them are.
    folder.run(&format!("{RENDER} --frames 0..3 --fps 30 -o film.gif"));
    let decoder = GifDecoder::new(std::io::Cursor::new(folder.read("film.gif"))).unwrap();
    let delays: Vec<_> = decoder
        .into_frames()
        .map(|frame| frame.unwrap().delay().numer_denom_ms())
        .collect();
    assert_eq!(delays, [(30, 1), (40, 1), (30, 1)]);
}

#[test]
fn a_reference_sets_the_exit_status_and_shows_the_difference() {
    let folder = spinning();
    folder.run(&format!("{RENDER} -o golden.png"));
    folder.run(&format!("{RENDER} --reference golden.png"));
    let dimmer = format!("{RENDER} --reference golden.png --set render.exposure=0.95");
    assert_says(
        &folder.fail(1, &format!("{dimmer} --diff diff.png")),
        &["pixels differ from golden.png"],
    );
    assert!(matches!(
        rgb(&folder.open("diff.png"), 16, 12),
        [128..=255, 0, 0]
    ));
    folder.run(&format!("{dimmer} --threshold 8"));
}

#[test]
fn the_tolerance_is_a_percentage_of_the_frame_that_differs_most() {
    let folder = Folder::with("scene.toml", "[render]\nbackground = [0, 0, 0]");
    // A quarter of the first frame differs, and none of the second.
    folder.paint("0.png", 32, 24, |x, _| if x < 8 { WHITE } else { BLACK });
    folder.paint("1.png", 32, 24, |_, _| BLACK);
    let compare = format!("{RENDER} --frames 0..2 --reference {{frame}}.png --tolerance");
    folder.fail(1, &format!("{compare} 24"));
    let report = folder.json(&format!("{compare} 25"));
    assert_eq!(
        report["difference"],
        serde_json::json!({ "pixels": 192, "max": 255, "mean": 63.75 })
    );
}

#[test]
fn no_output_replaces_another_or_the_reference() {
    let folder = spinning();
    for flags in ["-o a.png --depth a.png", "-o a.png --reference a.png"] {
        assert_says(
            &folder.fail(2, &format!("{RENDER} {flags}")),
            &["a.png is named twice"],
        );
    }
    let animated = format!("{RENDER} --frames 0..2 -o a.gif --reference a.gif");
    assert_says(&folder.fail(2, &animated), &["a.gif is named twice"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_a_closed_pipe_and_an_interrupt_leave_no_half_file() {
    use std::process::{Command, Stdio};
    let folder = spinning();
    let full = folder
        .command(&format!("{RENDER} -o -"))
        .stdout(std::fs::File::create("/dev/full").unwrap())
        .output()
        .unwrap();
    assert_eq!(full.status.code(), Some(1));
    assert_says(&String::from_utf8_lossy(&full.stderr), &["No space left"]);

    let endless = format!("{RENDER} --frames 0..100000000 -o");
    let mut piped = folder
        .command(&format!("{endless} -"))
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    drop(piped.stdout.take());
    assert_eq!(piped.wait().unwrap().code(), Some(1));

    let mut interrupted = folder
        .command(&format!("{endless} film.gif"))
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    eventually(|| folder.names().len() > 1);
    succeed(Command::new("sh").args(["-c", &format!("kill -INT {}", interrupted.id())]));
    assert_eq!(interrupted.wait().unwrap().code(), Some(130));
    assert_eq!(folder.names(), ["scene.toml"]);
}

#[cfg(target_os = "linux")]
#[test]
fn without_a_display_the_error_points_to_render() {
    assert_says(&spinning().fail(1, "scene.toml"), &["veduta render"]);
}

#[test]
fn new_writes_a_sound_scene_and_overwrites_nothing() {
    let folder = Folder::new();
    folder.run("new garden");
    assert_eq!(folder.json("check garden/scene.toml")["lights"], 1);
    folder.write("garden/scene.toml", "# mine");
    assert_says(&folder.fail(1, "new garden"), &["already exists"]);
    assert_eq!(folder.read("garden/scene.toml"), b"# mine");
}

#[test]
fn completions_know_the_flags() {
    assert_says(
        &String::from_utf8(Folder::new().run("completions bash").stdout).unwrap(),
        &["--reference", "--pixel"],
    );
}

#[test]
fn a_size_past_the_limit_is_refused_by_name() {
    assert_says(
        &spinning().fail(1, "render scene.toml -o out.png --size 99999x99999"),
        &["limit"],
    );
}

#[test]
fn bad_usage_is_status_two() {
    for flags in [
        "--size 0x4",
        "--time nan",
        "--threads 0",
        "--frames 5..2",
        "--simd mmx",
    ] {
        assert_says(
            &spinning().fail(2, &format!("render scene.toml -o out.png {flags}")),
            &[flags.split(' ').next().unwrap()],
        );
    }
}

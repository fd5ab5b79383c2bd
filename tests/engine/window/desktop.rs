//! An X server of the test's own, and programs that run on it.

use crate::support::*;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;
use veduta::prelude::*;

pub struct Desktop {
    pub folder: Folder,
    display: String,
    server: Child,
}

impl Desktop {
    pub fn new(scene: &str) -> Self {
        let folder = Folder::with("scene.toml", scene);
        let mut xvfb = Command::new("Xvfb");
        xvfb.args("-displayfd 1 -nolisten tcp -noreset -screen 0 1280x720x24 -fbdir".split(' '))
            .arg(folder.path(""));
        let mut server = xvfb
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("scripts/test installs Xvfb");
        let number = BufReader::new(server.stdout.take().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap();
        Self {
            folder,
            display: format!(":{number}"),
            server,
        }
    }

    pub fn xdotool(&self, arguments: &str) -> String {
        let output = succeed(
            Command::new("xdotool")
                .args(arguments.split(' '))
                .env("DISPLAY", &self.display),
        );
        String::from_utf8(output.stdout).unwrap()
    }

    /// Starts a program, and gives its window the keyboard.
    pub fn start(&self, command: &mut Command) -> Program {
        let (reader, writer) = std::io::pipe().unwrap();
        command
            .env("DISPLAY", &self.display)
            .env_remove("WAYLAND_DISPLAY")
            .stdin(Stdio::piped());
        let child = command
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .spawn()
            .unwrap();
        // The command holds the pipe open until it is given something else, and the output would never end.
        command.stdout(Stdio::null()).stderr(Stdio::null());
        let (sender, lines) = channel();
        std::thread::spawn(move || {
            for line in BufReader::new(reader).lines().map_while(Result::ok) {
                if sender.send(line).is_err() {
                    break;
                }
            }
        });
        let program = Program { child, lines };
        let mut focus = Command::new("xdotool");
        focus
            .args("search --onlyvisible --name Veduta.*fps windowfocus".split(' '))
            .env("DISPLAY", &self.display);
        eventually(|| focus.output().unwrap().status.success());
        program
    }

    pub fn open(&self, arguments: &str) -> Program {
        self.start(&mut self.folder.command(&format!("scene.toml {arguments}")))
    }

    /// The report of a window that closes by itself.
    pub fn run(&self, arguments: &str) -> serde_json::Value {
        let mut command = self
            .folder
            .command(&format!("scene.toml --json {arguments}"));
        serde_json::from_slice(&succeed(command.env("DISPLAY", &self.display)).stdout).unwrap()
    }

    /// What the screen shows, from the file in which Xvfb keeps it.
    pub fn pixel(&self, x: usize, y: usize) -> [u8; 3] {
        let screen = self.folder.read("Xvfb_screen0");
        // The file ends with the pixels, as blue, green, red and a spare byte.
        let from_end = 4 * (1280 * (720 - y) - x);
        let pixel = &screen[screen.len() - from_end..];
        [pixel[2], pixel[1], pixel[0]]
    }
}

impl Drop for Desktop {
    fn drop(&mut self) {
        // Asked nicely, it removes its socket.
        _ = Command::new("sh")
            .args(["-c", &format!("kill {}", self.server.id())])
            .status();
        _ = self.server.wait();
    }
}

pub struct Pose {
    pub position: Vec3,
    /// In degrees.
    pub rotation: Vec3,
}

pub struct Program {
    pub child: Child,
    lines: Receiver<String>,
}

impl Program {
    /// The next line of its output that holds this.
    #[track_caller]
    pub fn await_line(&self, phrase: &str) -> String {
        let mut skipped = String::new();
        while let Ok(line) = self.lines.recv_timeout(Duration::from_secs(90)) {
            if line.contains(phrase) {
                return line;
            }
            skipped += &(line + "\n");
        }
        panic!("{phrase:?} never came, only:\n{skipped}");
    }

    /// The next camera that it prints.
    pub fn await_camera(&self) -> Pose {
        let table: serde_json::Value = toml::from_str(&self.await_line("transform = ")).unwrap();
        Pose {
            position: vector(&table["transform"]["position"]),
            rotation: vector(&table["transform"]["rotation"]),
        }
    }

    /// Waits for it to end well, and returns its report.
    pub fn report(mut self) -> serde_json::Value {
        assert!(self.child.wait().unwrap().success());
        let report: String = self.lines.iter().skip_while(|line| line != "{").collect();
        serde_json::from_str(&report).unwrap()
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

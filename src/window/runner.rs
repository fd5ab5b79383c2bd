//! What the event loop calls. It runs a tick for each refresh of the display, and sleeps in between.

use super::clicks::Clicks;
use super::devices;
use super::display::Display;
use super::error::WindowError;
use super::options::WindowOptions;
use super::presenter::Surface;
use super::screen::Screen;
use crate::control::{Button, Pointer, inject};
use crate::files::printable;
use crate::raster::MAX_PICTURE_SIDE;
use crate::scene::{CurrentScene, open_dropped_file};
use bevy_app::App;
use bevy_ecs::prelude::Mut;
use bevy_input::ButtonInput;
use bevy_input::keyboard::{KeyboardFocusLost, KeyboardInput};
use bevy_input::mouse::{MouseButton, MouseMotion};
use glam::{UVec2, Vec2};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::{DeviceEvent, DeviceId, ElementState, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::window::{Window, WindowId};

/// How often a window that cannot be seen still ticks.
const HIDDEN_INTERVAL: Duration = Duration::from_millis(100);

/// How often the title is refreshed, and the window's monitor and state asked for.
const CHECK_INTERVAL: Duration = Duration::from_millis(500);

/// A monitor that reports no refresh rate, or one too low to believe, is taken to have the default.
const LOWEST_MILLIHERTZ: u32 = 20_000;
const DEFAULT_MILLIHERTZ: u32 = 60_000;

pub(super) struct Runner<'a> {
    app: &'a mut App,
    options: WindowOptions,
    /// winit's callbacks return nothing, so an error waits here for the loop to end.
    pub outcome: Result<(), WindowError>,
    window: Option<Arc<Window>>,
    is_occluded: bool,
    clicks: Clicks,
    first_path: Option<PathBuf>,
    opened_at: Instant,
    next_tick: Instant,
    last_check: Instant,
    ticks_since_check: u32,
}

impl<'a> Runner<'a> {
    pub fn new(app: &'a mut App, options: WindowOptions) -> Self {
        let now = Instant::now();
        Self {
            first_path: shown_path(app).map(Path::to_owned),
            app,
            options,
            outcome: Ok(()),
            window: None,
            is_occluded: false,
            clicks: Clicks::default(),
            opened_at: now,
            next_tick: now,
            last_check: now,
            ticks_since_check: 0,
        }
    }

    fn open(&mut self, event_loop: &ActiveEventLoop) -> Result<(), WindowError> {
        let size = self.options.size.max(UVec2::ONE);
        let attributes = Window::default_attributes()
            .with_title(&self.options.title)
            .with_inner_size(PhysicalSize::new(size.x, size.y));
        let window = event_loop
            .create_window(attributes)
            .map_err(|error| WindowError::Open(error.to_string()))?;
        let window = Arc::new(window);
        let surface = Surface::new(&window, self.options.presenter)?;

        self.screen().presenter = surface.presenter();
        self.app
            .insert_non_send(Display::new(Arc::clone(&window), surface));
        self.window = Some(window);
        self.update_screen();
        self.opened_at = Instant::now();
        self.last_check = self.opened_at;
        Ok(())
    }

    /// Tells the systems what the window is now like.
    fn update_screen(&mut self) {
        let Some(window) = &self.window else { return };
        let PhysicalSize { width, height } = window.inner_size();
        let size = UVec2::new(width, height);

        let mut screen = self.app.world_mut().resource_mut::<Screen>();
        screen.is_hidden =
            self.is_occluded || size.min_element() == 0 || window.is_minimized() == Some(true);
        screen.size = size.clamp(UVec2::ONE, UVec2::splat(MAX_PICTURE_SIDE));
        screen.dpi_scale = window.scale_factor() as f32;
        screen.refresh_interval = refresh_interval(window);
    }

    fn tick(&mut self, now: Instant) {
        self.app.update();
        self.ticks_since_check += 1;
        if now - self.last_check >= CHECK_INTERVAL {
            self.show_frame_rate(now);
            self.update_screen();
            self.last_check = now;
            self.ticks_since_check = 0;
        }
        let screen = self.app.world().resource::<Screen>();
        let interval = if screen.is_hidden {
            HIDDEN_INTERVAL
        } else {
            screen.refresh_interval
        };
        // A late tick moves the timetable, instead of being followed by a burst of early ones.
        self.next_tick = (self.next_tick + interval).max(now);
    }

    fn show_frame_rate(&self, now: Instant) {
        let Some(window) = &self.window else { return };
        let rate = f64::from(self.ticks_since_check) / (now - self.last_check).as_secs_f64();
        window.set_title(&format!("{} - {rate:.0} fps", self.title()));
    }

    /// Once another file has been dropped, that gives the title.
    fn title(&self) -> String {
        match shown_path(self.app) {
            Some(path)
                if self.options.opens_dropped_files && Some(path) != self.first_path.as_deref() =>
            {
                printable(&path.file_name().unwrap_or_default().to_string_lossy()).to_string()
            }
            _ => self.options.title.clone(),
        }
    }

    fn should_close(&self) -> bool {
        let is_time_up = self
            .options
            .quit_after
            .is_some_and(|limit| self.opened_at.elapsed() >= limit);
        is_time_up || self.app.should_exit().is_some()
    }

    fn set_key(&mut self, message: KeyboardInput) {
        self.pointer()
            .set_button(message.key_code.into(), message.state.is_pressed());
        self.app.world_mut().write_message(message);
    }

    fn set_mouse_button(&mut self, button: MouseButton, state: ElementState) {
        self.pointer().set_button(button.into(), state.is_pressed());
        inject(
            self.app.world_mut(),
            Button::Mouse(button),
            devices::state_of(state),
        );
        if button == MouseButton::Left && state.is_pressed() {
            let place = self.screen().cursor / self.screen().dpi_scale;
            let is_double = self.clicks.add(place, Instant::now());
            self.pointer().has_double_clicked |= is_double;
        }
    }

    fn move_pointer(&mut self, pixel: Vec2) {
        self.screen().cursor = pixel;
        self.screen().has_cursor = true;
        let size = self.screen().size.as_vec2();
        self.pointer().move_to(pixel / size);
    }

    fn lose_focus(&mut self) {
        self.pointer().release_all();
        let world = self.app.world_mut();
        world.write_message(KeyboardFocusLost);
        world
            .resource_mut::<ButtonInput<MouseButton>>()
            .release_all();
        if let Some(mut display) = self.display() {
            display.free_mouse();
        }
    }

    fn screen(&mut self) -> Mut<'_, Screen> {
        self.app.world_mut().resource_mut()
    }

    fn pointer(&mut self) -> Mut<'_, Pointer> {
        self.app.world_mut().resource_mut()
    }

    fn display(&mut self) -> Option<Mut<'_, Display>> {
        self.app.world_mut().get_non_send_mut()
    }
}

fn shown_path(app: &App) -> Option<&Path> {
    Some(
        &app.world()
            .get_resource::<CurrentScene>()?
            .file
            .as_ref()?
            .path,
    )
}

fn refresh_interval(window: &Window) -> Duration {
    let reported = window
        .current_monitor()
        .and_then(|monitor| monitor.refresh_rate_millihertz());
    let millihertz = match reported {
        Some(rate) if rate >= LOWEST_MILLIHERTZ => rate,
        _ => DEFAULT_MILLIHERTZ,
    };
    Duration::from_secs(1000) / millihertz
}

impl ApplicationHandler for Runner<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.window.is_some() {
            return;
        }
        self.outcome = self.open(event_loop);
        if self.outcome.is_err() {
            event_loop.exit();
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            // winit makes up presses for keys that are already down when the focus comes, as Tab is after Alt+Tab.
            WindowEvent::KeyboardInput {
                event,
                is_synthetic: false,
                ..
            } => {
                self.set_key(devices::key_message(&event));
            }
            WindowEvent::MouseInput { button, state, .. } => {
                self.set_mouse_button(devices::mouse_button(button), state);
            }
            WindowEvent::MouseWheel { delta, .. } => {
                let wheel = devices::wheel_message(delta);
                self.pointer().wheel += devices::notches(&wheel);
                self.app.world_mut().write_message(wheel);
            }
            WindowEvent::CursorLeft { .. } => self.screen().has_cursor = false,
            WindowEvent::DroppedFile(path) if self.options.opens_dropped_files => {
                open_dropped_file(self.app.world_mut(), &path);
            }
            WindowEvent::CursorMoved { position, .. } => {
                self.move_pointer(Vec2::new(position.x as f32, position.y as f32));
            }
            WindowEvent::Focused(false) => self.lose_focus(),
            WindowEvent::RedrawRequested => self.screen().is_stale = true,
            WindowEvent::Occluded(is_occluded) => {
                self.is_occluded = is_occluded;
                self.update_screen();
            }
            WindowEvent::Resized(_)
            | WindowEvent::ScaleFactorChanged { .. }
            | WindowEvent::Focused(true) => self.update_screen(),
            _ => {}
        }
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let DeviceEvent::MouseMotion { delta } = event
            && let Some(mut display) = self.display()
        {
            let delta = display.mouse.without_echo(delta.into());
            self.app.world_mut().write_message(MouseMotion { delta });
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if self.window.is_none() || event_loop.exiting() {
            return;
        }
        let now = Instant::now();
        if now >= self.next_tick {
            self.tick(now);
        }
        if self.should_close() {
            event_loop.exit();
        }
        event_loop.set_control_flow(ControlFlow::WaitUntil(self.next_tick));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface must go before the connection to the display does.
        self.app.world_mut().remove_non_send::<Display>();
        self.window = None;
    }
}

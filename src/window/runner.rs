//! The event loop. It runs a tick for each refresh of the display, and sleeps in between.

use super::mouse::Mouse;
use super::presenter::Surface;
use super::screen::{Display, Screen};
use super::{WindowError, WindowOptions};
use crate::control::{Button, Devices};
use bevy_app::App;
use glam::UVec2;
use std::sync::Arc;
use std::time::{Duration, Instant};
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::{DeviceEvent, DeviceId, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::keyboard::PhysicalKey;
use winit::window::{Window, WindowId};

/// How often a window that cannot be seen still ticks.
const HIDDEN_INTERVAL: Duration = Duration::from_millis(100);

/// How often the title is refreshed, and the window's monitor and state asked for.
const CHECK_INTERVAL: Duration = Duration::from_millis(500);

pub(super) struct Runner<'a> {
    app: &'a mut App,
    options: WindowOptions,
    pub outcome: Result<(), WindowError>,
    window: Option<Arc<Window>>,
    is_occluded: bool,
    opened: Instant,
    next_tick: Instant,
    /// When the title was last refreshed, and the ticks since.
    checked: (Instant, u32),
}

impl<'a> Runner<'a> {
    pub fn new(app: &'a mut App, options: WindowOptions) -> Self {
        let now = Instant::now();
        Self {
            app,
            options,
            outcome: Ok(()),
            window: None,
            is_occluded: false,
            opened: now,
            next_tick: now,
            checked: (now, 0),
        }
    }

    fn open(&mut self, event_loop: &ActiveEventLoop) -> Result<(), WindowError> {
        let size = PhysicalSize::new(self.options.size.x.max(1), self.options.size.y.max(1));
        let attributes = Window::default_attributes()
            .with_title(&self.options.title)
            .with_inner_size(size);
        let window = Arc::new(
            event_loop
                .create_window(attributes)
                .map_err(|error| WindowError::Open(error.to_string()))?,
        );
        let surface = Surface::new(&window, self.options.presenter)?;
        self.app.world_mut().resource_mut::<Screen>().presenter = surface.name();
        self.app.insert_non_send(Display {
            window: Arc::clone(&window),
            surface,
            mouse: Mouse::default(),
        });
        self.window = Some(window);
        self.look_at_window();
        (self.opened, self.checked.0) = (Instant::now(), Instant::now());
        Ok(())
    }

    fn look_at_window(&mut self) {
        let Some(window) = &self.window else { return };
        let mut screen = self.app.world_mut().resource_mut::<Screen>();
        let size = UVec2::from(<[u32; 2]>::from(window.inner_size()));
        screen.is_hidden =
            self.is_occluded || size.min_element() == 0 || window.is_minimized() == Some(true);
        screen.size = size.clamp(UVec2::ONE, UVec2::splat(crate::raster::MAX_PICTURE_SIDE));
        screen.dpi_scale = window.scale_factor() as f32;
        let millihertz = window
            .current_monitor()
            .and_then(|monitor| monitor.refresh_rate_millihertz())
            .filter(|&rate| rate >= 20_000);
        screen.refresh = Duration::from_secs(1000) / millihertz.unwrap_or(60_000);
    }

    fn tick(&mut self, now: Instant) {
        self.app.update();
        self.checked.1 += 1;
        if now - self.checked.0 >= CHECK_INTERVAL {
            let rate = f64::from(self.checked.1) / (now - self.checked.0).as_secs_f64();
            self.window.iter().for_each(|window| {
                window.set_title(&format!("{} - {rate:.0} fps", self.options.title))
            });
            self.checked = (now, 0);
            self.look_at_window();
        }
        let screen = self.app.world().resource::<Screen>();
        // A late tick moves the timetable, instead of being followed by a burst of early ones.
        self.next_tick = (self.next_tick
            + if screen.is_hidden {
                HIDDEN_INTERVAL
            } else {
                screen.refresh
            })
        .max(now);
    }

    fn set_button(&mut self, name: &str, is_down: bool) {
        Button::named(name).into_iter().for_each(|button| {
            self.app
                .world_mut()
                .resource_mut::<Devices>()
                .set(button, is_down)
        });
    }
}

impl ApplicationHandler for Runner<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.window.is_none() {
            self.outcome = self.open(event_loop);
            self.outcome.is_err().then(|| event_loop.exit());
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let world = self.app.world_mut();
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::KeyboardInput {
                event,
                is_synthetic: false,
                ..
            } => {
                if let PhysicalKey::Code(code) = event.physical_key {
                    self.set_button(&format!("{code:?}"), event.state.is_pressed());
                }
            }
            WindowEvent::MouseInput { button, state, .. } => {
                self.set_button(&format!("Mouse{button:?}"), state.is_pressed())
            }
            WindowEvent::CursorMoved { position, .. } => {
                world.resource_mut::<Screen>().cursor =
                    glam::vec2(position.x as f32, position.y as f32)
            }
            WindowEvent::Focused(false) => {
                world.resource_mut::<Devices>().release_all();
                world
                    .get_non_send_mut::<Display>()
                    .into_iter()
                    .for_each(|mut display| display.capture_mouse(false));
            }
            WindowEvent::RedrawRequested => world.resource_mut::<Screen>().is_stale = true,
            WindowEvent::Occluded(is_occluded) => {
                self.is_occluded = is_occluded;
                self.look_at_window();
            }
            WindowEvent::Resized(_)
            | WindowEvent::ScaleFactorChanged { .. }
            | WindowEvent::Focused(true) => self.look_at_window(),
            _ => {}
        }
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        let world = self.app.world_mut();
        if let (DeviceEvent::MouseMotion { delta }, Some(mut display)) =
            (event, world.get_non_send_mut::<Display>())
        {
            let look = display.mouse.look(delta);
            world.resource_mut::<Devices>().mouse += look;
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let now = Instant::now();
        if self.window.is_none() || event_loop.exiting() {
            return;
        } else if now >= self.next_tick {
            self.tick(now);
        }
        if self.app.should_exit().is_some()
            || self
                .options
                .quit_after
                .is_some_and(|time| self.opened.elapsed() >= time)
        {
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

//! The real window, on a display of its own under Xvfb, driven by xdotool.

use crate::shell::Shell;

#[test]
#[cfg(target_os = "linux")]
fn without_a_display_the_error_says_how_to_get_a_picture() {
    let error = &Shell::new().json("view", 2)["error"];
    assert!(error["message"].as_str().unwrap().contains("no display"), "{error}");
    assert!(error["help"].as_str().unwrap().contains("-o part.png"), "{error}");
}

#[cfg(target_os = "linux")]
mod x11 {
    use std::io::{BufRead, BufReader};
    use std::process::{Child, Command, Stdio};
    use std::time::{Duration, Instant};

    use serde_json::Value;

    use super::Shell;

    /// Only a hang takes so long, however loaded the machine.
    const PATIENCE: Duration = Duration::from_secs(300);
    /// Line 5 cuts a slot along Y = 10, and line 7 one along Y = 30.
    const PROGRAM: &str =
        "(TOOL = flat:8)\n(STOCK = box:0,0,-10,60,40,0)\nG0 X10 Y10 Z5\nG1 Z-2 F600\nX50\nY30\nX10\nG0 Z5\n";

    /// Ends its process when it is dropped.
    struct Running(Child);

    impl Drop for Running {
        fn drop(&mut self) {
            let _ = self.0.kill();
            let _ = self.0.wait();
        }
    }

    struct Desk {
        viewer: Running,
        _server: Running,
        display: String,
        shell: Shell,
    }

    impl Desk {
        fn new(arguments: &str, environment: &[(&str, &str)]) -> Self {
            let mut server = Command::new("Xvfb");
            server.args("-displayfd 1 -screen 0 1500x1000x24 -nolisten tcp -noreset".split(' '));
            let mut server =
                Running(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("install xvfb"));
            let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
            let (display, shell) = (format!(":{number}"), Shell::new());
            let mut viewer = shell.write("part.nc", PROGRAM).command(arguments);
            viewer.env("DISPLAY", &display).env("CUSPMILL_VIEW_STATE", "state.json").envs(environment.iter().copied());
            let [output, errors] = ["output", "errors"].map(|name| std::fs::File::create(shell.path(name)).unwrap());
            let viewer = Running(viewer.stdout(output).stderr(errors).spawn().unwrap());
            Self { viewer, _server: server, display, shell }
        }

        fn xdotool(&self, words: &str) {
            let status = Command::new("xdotool").args(words.split(' ')).env("DISPLAY", &self.display).status();
            assert!(status.expect("install xdotool").success(), "xdotool {words}");
        }

        /// The state of the first frame in which all work is done and a condition holds.
        #[track_caller]
        fn until(&mut self, holds: impl Fn(&Value) -> bool) -> Value {
            self.until_any_frame(|state| state["settled"] == true && holds(state))
        }

        #[track_caller]
        fn until_any_frame(&mut self, holds: impl Fn(&Value) -> bool) -> Value {
            let started = Instant::now();
            loop {
                let text = std::fs::read_to_string(self.shell.path("state.json")).unwrap_or_default();
                match serde_json::from_str::<Value>(&text) {
                    Ok(state) if holds(&state) => return state,
                    _ => std::thread::sleep(Duration::from_millis(50)),
                }
                assert!(self.viewer.0.try_wait().unwrap().is_none(), "{}", self.errors());
                assert!(started.elapsed() < PATIENCE, "the window stays at {text}");
            }
        }

        fn errors(&self) -> String {
            String::from_utf8_lossy(&self.shell.read("errors")).into_owned()
        }

        fn exit_status(&mut self) -> Option<i32> {
            let started = Instant::now();
            while self.viewer.0.try_wait().unwrap().is_none() {
                assert!(started.elapsed() < PATIENCE, "the window stays open");
                std::thread::sleep(Duration::from_millis(50));
            }
            self.viewer.0.wait().unwrap().code()
        }

        /// Moves the pointer to a share of the way across and down one of the window's rectangles.
        fn point(&self, rect: &Value, across: f64, down: f64) {
            let [left, top, right, bottom] = [0, 1, 2, 3].map(|n| rect[n].as_f64().unwrap());
            self.xdotool(&format!(
                "mousemove {:.0} {:.0}",
                left + across * (right - left),
                top + down * (bottom - top)
            ));
        }

        /// Clicks on a point of the plan, in a view from the top.
        fn click(&self, state: &Value, x: f64, y: f64) {
            let (canvas, camera) = (&state["canvas"], &state["camera"]);
            let share = |axis: usize, mm: f64| {
                let span_px = canvas[axis + 2].as_f64().unwrap() - canvas[axis].as_f64().unwrap();
                (mm - camera["target_mm"][axis].as_f64().unwrap()) / camera["pixel_mm"].as_f64().unwrap() / span_px
            };
            self.point(canvas, 0.5 + share(0, x), 0.5 - share(1, y));
            self.xdotool("click 1");
        }
    }

    #[test]
    fn window_opens_orbits_scrubs_names_a_line_reloads_rests_and_quits() {
        let mut desk = Desk::new("part.nc --res 0.2 --picture-size 900x560", &[]);
        let opened = desk.until(|state| state["line"] == 8);
        // There is no window manager to hand out the keyboard.
        desk.xdotool("search --sync --onlyvisible --name ^part.nc windowfocus");

        desk.point(&opened["canvas"], 0.5, 0.5);
        desk.xdotool("mousedown 1");
        desk.until(|state| state["pointer_is_down"] == true);
        desk.xdotool("mousemove_relative 60 20");
        let turned = |state: &Value, angle: &str| {
            state["camera"][angle].as_f64().unwrap() - opened["camera"][angle].as_f64().unwrap()
        };
        desk.until(|state| turned(state, "azimuth_deg") < -10.0 && turned(state, "elevation_deg") > 3.0);
        desk.xdotool("mouseup 1 key 2");
        let top = desk.until(|state| state["camera"]["elevation_deg"] == 90.0 && state["pointer_is_down"] == false);

        desk.click(&top, 30.0, 30.0);
        desk.until(|state| state["spot"]["line"] == 7 && state["spot"]["at_mm"][2] == -2.0);
        desk.point(&top["timeline"], 0.25, 0.5);
        desk.xdotool("click 1");
        desk.until(|state| state["line"] == 5);
        desk.click(&top, 30.0, 30.0);
        desk.until(|state| state["spot"]["line"].is_null() && state["spot"]["at_mm"][2] == 0.0);
        desk.xdotool("key End");
        desk.until(|state| state["line"] == 8);

        desk.shell.write("part.nc", PROGRAM.replace("Y30", "G2 Y30 I1 J0"));
        desk.until(|state| state["error"]["line"] == 6);
        desk.shell.write("part.nc", PROGRAM.replace("X10\n", "(moved down)\nX10\n"));
        let reloaded = desk.until(|state| state["line"] == 9 && state["error"].is_null());
        assert_eq!(reloaded["camera"], top["camera"]);
        desk.click(&top, 30.0, 30.0);
        desk.until(|state| state["spot"]["line"] == 8);

        desk.shell.write("part.nc", PROGRAM.replace("Y30\nX10", "G0 Y30\nG1 X10"));
        desk.until(|state| state["findings"] == 1);
        desk.xdotool("key n");
        desk.until(|state| state["line"] == 6);

        desk.xdotool("search --name ^part.nc windowunmap --sync windowmap --sync windowsize 1000 640 windowfocus");
        let mut last = desk.until(|state| state["canvas"][3].as_f64() > top["canvas"][3].as_f64());
        // A window that kept drawing would never show the same frame twice.
        let rests = (0..20).any(|_| {
            std::thread::sleep(Duration::from_secs(1));
            let now = desk.until(|_| true);
            std::mem::replace(&mut last, now)["frames"] == last["frames"]
        });
        assert!(rests);
        desk.xdotool("key ctrl+q");
        assert_eq!(desk.exit_status(), Some(0), "{}", desk.errors());
    }

    #[test]
    fn click_lands_on_its_spot_at_twice_the_pixel_density() {
        let mut desk =
            Desk::new("view part.nc --res 0.2 --view top --picture-size 660x420", &[("WINIT_X11_SCALE_FACTOR", "2")]);
        let top = desk.until(|state| state["line"] == 8);
        assert!(top["timeline"][2].as_f64().unwrap() > 1200.0);
        desk.click(&top, 25.0, 11.0);
        let clicked = desk.until(|state| state["spot"]["line"] == 5);
        crate::shell::assert_near(&clicked["spot"]["at_mm"][0], 25.0, 0.3);
    }

    #[test]
    fn demo_writes_its_picture_and_then_opens_the_window() {
        let mut desk = Desk::new("", &[]);
        desk.until_any_frame(|state| state["line"].as_u64() > Some(100_000));
        assert!(desk.shell.read("demo.png").len() > 100_000 && !desk.errors().contains("warning"), "{}", desk.errors());
        assert!(String::from_utf8_lossy(&desk.shell.read("output")).contains("µm measured"));
    }

    #[test]
    fn without_an_adapter_the_error_says_what_to_install() {
        let mut desk = Desk::new("view", &[("WGPU_BACKEND", "none")]);
        assert_eq!(desk.exit_status(), Some(2));
        assert!(desk.errors().contains("mesa-vulkan-drivers"), "{}", desk.errors());
    }
}

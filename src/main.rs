//! The `cuspmill` command.

#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", feature = "gpu"))]
    if std::env::var_os("XDG_RUNTIME_DIR").is_none() && std::env::var_os("WAYLAND_DISPLAY").is_none() {
        // Mesa looks for Wayland as Vulkan starts, and in a container prints a false "error:" unless this is set.
        #[expect(unsafe_code, reason = "only the environment can silence the driver")]
        // SAFETY: this is the first thing that the process does, so no other thread can be reading the environment.
        unsafe {
            std::env::set_var("XDG_RUNTIME_DIR", "/nonexistent");
        }
    }
    cuspmill::run_command_line()
}

//! Finds an adapter and opens its device.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, mpsc};

use crate::{Error, Result};

const DRIVER_HELP: &str = if cfg!(target_os = "linux") {
    "install your graphics card's Vulkan driver, or Mesa's software one: \
     apt install mesa-vulkan-drivers libvulkan1 (Fedora: dnf install mesa-vulkan-drivers)"
} else {
    "install or update your graphics card's driver"
};

/// An open device, with all the limits that its adapter allows. Clones share it.
#[derive(Clone, Debug)]
pub(crate) struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// The first error since [`Self::check`], which wgpu would otherwise turn into a panic.
    fault: Arc<Mutex<Option<String>>>,
}

impl Gpu {
    /// The process's device for work without a window, opened on first use. `WGPU_BACKEND` narrows the choice.
    pub fn shared() -> Result<&'static Self> {
        static SHARED: OnceLock<Result<Gpu>> = OnceLock::new();
        let open = |backends| {
            let described =
                wgpu::InstanceDescriptor { backends, ..wgpu::InstanceDescriptor::new_without_display_handle() };
            Self::open(&wgpu::Instance::new(described.with_env()), None)
        };
        // Merely looking for OpenGL loads large libraries, so it is asked last.
        SHARED
            .get_or_init(|| open(wgpu::Backends::PRIMARY).or_else(|_| open(wgpu::Backends::SECONDARY)))
            .as_ref()
            .map_err(Error::clone)
    }

    /// Opens the best adapter, among those that can draw on `surface` if one is given.
    pub fn open(instance: &wgpu::Instance, surface: Option<&wgpu::Surface>) -> Result<Self> {
        let wanted = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance),
            compatible_surface: surface,
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&wanted))
            .map_err(|_| Error::new("no graphics adapter was found").with_help(DRIVER_HELP))?;
        let described = wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&described)).map_err(|cause| {
            Error::new(format!("cannot open {}: {cause}", adapter.get_info().name)).with_help(DRIVER_HELP)
        })?;
        let fault = Arc::new(Mutex::new(None));
        let noted = Arc::clone(&fault);
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            noted.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert_with(|| error.to_string());
        }));
        Ok(Self { adapter, device, queue, fault })
    }

    pub fn name(&self) -> String {
        self.adapter.get_info().name
    }

    /// Whether the driver runs on the CPU.
    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    /// Fails if anything has gone wrong on the device since the last call.
    pub fn check(&self) -> Result<()> {
        let fault = self.fault.lock().unwrap_or_else(PoisonError::into_inner).take();
        fault.map_or(Ok(()), |cause| Err(self.failure(cause)))
    }

    /// Waits for all submitted work, and lends the bytes of a `MAP_READ` buffer.
    pub fn read<T>(&self, buffer: &wgpu::Buffer, take: impl FnOnce(&[u8]) -> T) -> Result<T> {
        self.check()?;
        let (mapped, outcome) = mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |result| drop(mapped.send(result)));
        self.device.poll(wgpu::PollType::wait_indefinitely()).map_err(|cause| self.failure(cause))?;
        outcome.recv().map_err(|cause| self.failure(cause))?.map_err(|cause| self.failure(cause))?;
        let taken = take(&buffer.get_mapped_range(..).map_err(|cause| self.failure(cause))?);
        buffer.unmap();
        Ok(taken)
    }

    fn failure(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(format!("the graphics adapter {} failed: {cause}", self.name())).with_help(DRIVER_HELP)
    }
}

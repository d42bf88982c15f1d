//! Timed phases, which also appear in PETSc's `-log_view`.

use std::{cell::Cell, ffi::CString, time::Instant};

use super::{World, ffi::raw};

pub struct Event {
    id: raw::PetscLogEvent,
    seconds: Cell<f64>,
    _world: World,
}

/// Ends its event when dropped.
pub struct Running<'a> {
    event: &'a Event,
    start: Instant,
}

impl Event {
    pub fn register(world: &World, name: &str) -> Self {
        let name = CString::new(name).unwrap_or_default();
        let mut id = 0;
        // SAFETY: PETSc is initialised and copies the name.
        unsafe { raw::PetscLogEventRegister(name.as_ptr(), 0, &mut id) };
        Self { id, seconds: Cell::new(0.0), _world: world.clone() }
    }

    #[must_use = "the event ends when the guard is dropped"]
    pub fn begin(&self) -> Running<'_> {
        // SAFETY: the event is registered.
        unsafe { raw::SpindriftEventBegin(self.id) };
        Running { event: self, start: Instant::now() }
    }

    pub fn time<T>(&self, work: impl FnOnce() -> T) -> T {
        let _running = self.begin();
        work()
    }

    /// The wall time spent in this event on this rank.
    pub fn seconds(&self) -> f64 {
        self.seconds.get()
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        self.event.seconds.set(self.event.seconds() + self.start.elapsed().as_secs_f64());
        // SAFETY: the event is registered and has begun.
        unsafe { raw::SpindriftEventEnd(self.event.id) };
    }
}

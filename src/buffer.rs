//! Large arrays that start on a cache line, in huge pages where the system grants them.

use std::{
    alloc::{Layout, handle_alloc_error},
    marker::PhantomData,
    ops::{Deref, DerefMut},
};

use bytemuck::Pod;
use memmap2::MmapMut;

pub struct Buffer<T> {
    memory: MmapMut,
    item: PhantomData<T>,
}

impl<T: Pod> Buffer<T> {
    pub fn filled(value: T, length: usize) -> Self {
        let mut buffer = Self::zeroed(length);
        buffer.fill(value);
        buffer
    }

    /// Takes memory only as it is written to.
    pub fn zeroed(length: usize) -> Self {
        let memory =
            MmapMut::map_anon(length * size_of::<T>()).unwrap_or_else(|_| handle_alloc_error(Layout::new::<T>()));
        // Only a hint: small pages work too, with more time lost to looking them up.
        #[cfg(target_os = "linux")]
        let _ = memory.advise(memmap2::Advice::HugePage);
        Self { memory, item: PhantomData }
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.memory)
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.memory)
    }
}

#[cfg(test)]
mod tests {
    use super::Buffer;

    #[test]
    fn a_buffer_of_any_length_is_filled_and_aligned() {
        for length in [0, 3, 5000] {
            let buffer = Buffer::filled([1.5f32; 16], length);
            assert_eq!(*buffer, vec![[1.5; 16]; length]);
            assert_eq!(buffer.as_ptr().addr() % 64, 0);
        }
    }
}

//! Working memory that kernels reuse, so that no evaluation allocates.

use super::Arithmetic;
use std::ops::{Deref, DerefMut};

/// A slice with stale contents, on loan from this thread's pool until it is dropped.
pub(crate) struct Buffer<A: Arithmetic> {
    values: Vec<A>,
    len: usize,
}

impl<A: Arithmetic> Buffer<A> {
    #[inline]
    pub fn new(len: usize) -> Self {
        let mut values = A::borrow_buffer();
        if values.len() < len {
            values.resize(len, A::exact(0.0));
        }
        Self { values, len }
    }
}

impl<A: Arithmetic> Deref for Buffer<A> {
    type Target = [A];
    #[inline(always)]
    fn deref(&self) -> &[A] {
        &self.values[..self.len]
    }
}

impl<A: Arithmetic> DerefMut for Buffer<A> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [A] {
        &mut self.values[..self.len]
    }
}

impl<A: Arithmetic> Drop for Buffer<A> {
    #[inline]
    fn drop(&mut self) {
        A::return_buffer(std::mem::take(&mut self.values));
    }
}

/// Gives `$type` a pool in each thread. A thread that is shutting down does without.
macro_rules! pool {
    ($type:ty) => {
        const _: () = {
            thread_local!(static POOL: std::cell::RefCell<Vec<Vec<$type>>> = const { std::cell::RefCell::new(Vec::new()) });

            impl $crate::interval::arithmetic::Sealed for $type {
                fn borrow_buffer() -> Vec<Self> {
                    POOL.try_with(|pool| pool.borrow_mut().pop()).ok().flatten().unwrap_or_default()
                }

                fn return_buffer(buffer: Vec<Self>) {
                    POOL.try_with(|pool| pool.borrow_mut().push(buffer)).unwrap_or_default();
                }
            }
        };
    };
}
pub(super) use pool;

//! Flat arrays, on the heap or in a mapping.

use std::alloc::Layout;
use std::fs::File;
use std::io::{self, Write};
use std::ops::{Deref, DerefMut, Range};
use std::panic::RefUnwindSafe;
use std::ptr::NonNull;
use std::sync::Arc;

use bytemuck::Pod;
use memmap2::{Mmap, MmapMut};

use super::fallible::{check_headroom, refused};

const HUGE_PAGE: usize = 2 << 20;
const CACHE_LINE: usize = 64;

/// Whatever keeps an array's memory alive.
trait Owner: Send + Sync + RefUnwindSafe {}
impl<T: Send + Sync + RefUnwindSafe> Owner for T {}

/// An immutable slice that shares its memory, be that a vector or a mapped file.
#[derive(Clone)]
pub(crate) struct Array<T> {
    items: NonNull<[T]>,
    owner: Arc<dyn Owner>,
}

// SAFETY: an `Array` is a `&[T]` together with its owner, which is `Send + Sync`.
unsafe impl<T: Sync> Send for Array<T> {}
// SAFETY: as for `Send`; nothing writes through `items`.
unsafe impl<T: Sync> Sync for Array<T> {}

impl<T> Array<T> {
    fn owned_by<O: Owner + 'static>(owner: O, items: impl FnOnce(&O) -> &[T]) -> Self {
        let owner = Arc::new(owner);
        Self { items: items(&owner).into(), owner }
    }
}

impl Array<u8> {
    /// Maps a whole file.
    pub(super) fn map(file: &File) -> io::Result<Self> {
        // SAFETY: sound while nobody changes the file in place. strawl replaces saved files by
        // renaming, which leaves a mapped one as it was, and the docs ask the same of users.
        let map = unsafe { Mmap::map(file)? };
        Ok(Self::owned_by(map, |map| map))
    }

    /// The bytes in `range` as items, if they are in bounds, aligned and a whole number of them.
    pub(super) fn cast<T: Pod>(&self, range: Range<usize>) -> Option<Array<T>> {
        let items: &[T] = bytemuck::try_cast_slice(self.get(range)?).ok()?;
        Some(Array { items: items.into(), owner: self.owner.clone() })
    }
}

impl<T> Deref for Array<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: `items` was borrowed from `owner`, which sits behind an `Arc` that this array
        // keeps alive, and which is never moved out or borrowed mutably.
        unsafe { self.items.as_ref() }
    }
}

impl<T: Send + Sync + RefUnwindSafe + 'static> From<Vec<T>> for Array<T> {
    fn from(items: Vec<T>) -> Self {
        Self::owned_by(items, |items| items)
    }
}

impl<T: Pod + Send + Sync + RefUnwindSafe> From<Buffer<T>> for Array<T> {
    fn from(items: Buffer<T>) -> Self {
        Self::owned_by(items, |items| items)
    }
}

/// A zeroed slice that starts on a cache line. A large one asks for huge pages, which spare a
/// randomly accessed table most of its page faults and TLB misses, and costs memory only where
/// it is touched.
pub(crate) struct Buffer<T> {
    items: NonNull<[T]>,
    _memory: Memory,
}

#[expect(dead_code, reason = "held for its drop")]
enum Memory {
    Heap(Vec<u8>),
    Pages(MmapMut),
}

// SAFETY: a `Buffer` owns its items as a `Box<[T]>` does.
unsafe impl<T: Send> Send for Buffer<T> {}
// SAFETY: as for `Send`.
unsafe impl<T: Sync> Sync for Buffer<T> {}

impl<T: Pod> Buffer<T> {
    /// `len` zeroed items. Inside [`recoverable`](super::fallible::recoverable), a refusal is an error.
    pub(crate) fn zeroed(len: usize) -> Self {
        const { assert!(align_of::<T>() <= CACHE_LINE) };
        let layout = Layout::array::<T>(len).expect("the buffer fits the address space");
        check_headroom(layout.size() + if layout.size() >= HUGE_PAGE { HUGE_PAGE } else { 0 });
        // If there are no pages, the heap fails in turn, in the way that the program has chosen.
        let pages = (layout.size() >= HUGE_PAGE).then(|| MmapMut::map_anon(layout.size() + HUGE_PAGE));
        let (start, align, _memory) = if let Some(Ok(mut pages)) = pages {
            // Only advice: without huge pages the buffer is slower, not wrong. It ends with the
            // items, so that a last part is not rounded up to a huge page.
            #[cfg(target_os = "linux")]
            let _ = pages.advise_range(
                memmap2::Advice::HugePage,
                pages.as_ptr().align_offset(HUGE_PAGE),
                layout.size(),
            );
            (pages.as_mut_ptr(), HUGE_PAGE, Memory::Pages(pages))
        } else {
            let bytes = bytemuck::allocation::try_zeroed_vec(layout.size() + CACHE_LINE);
            let mut bytes: Vec<u8> = bytes.unwrap_or_else(|()| refused(layout.size()));
            (bytes.as_mut_ptr(), CACHE_LINE, Memory::Heap(bytes))
        };
        let start = start.map_addr(|address| address.next_multiple_of(align)).cast();
        let start = NonNull::new(start).expect("an allocation is not null");
        Self { items: NonNull::slice_from_raw_parts(start, len), _memory }
    }

    /// `len` zeroed items in an unnamed temporary file, which the system may page out. The zeroes
    /// are written first, so that a full disk is an error here and not a signal later.
    pub(crate) fn on_disk(len: usize) -> io::Result<Self> {
        let size = len.checked_mul(size_of::<T>()).ok_or(io::ErrorKind::OutOfMemory)?;
        if size == 0 {
            return Ok(Self::zeroed(len));
        }
        let (mut file, zeroes) = (tempfile::tempfile()?, vec![0; size.min(1 << 20)]);
        for written in (0..size).step_by(zeroes.len()) {
            file.write_all(&zeroes[..zeroes.len().min(size - written)])?;
        }
        // SAFETY: the file has no name, so nothing else can change it.
        let mut pages = unsafe { MmapMut::map_mut(&file)? };
        let start = NonNull::from(&mut pages[..]).cast();
        Ok(Self { items: NonNull::slice_from_raw_parts(start, len), _memory: Memory::Pages(pages) })
    }

    /// A buffer that holds a copy of `items`.
    pub(crate) fn copy_of(items: &[T]) -> Self {
        let mut buffer = Self::zeroed(items.len());
        buffer.copy_from_slice(items);
        buffer
    }

    /// Keeps the first `len` items.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.items = NonNull::slice_from_raw_parts(self.items.cast(), len.min(self.items.len()));
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: `items` is aligned and lies inside `_memory`, which does
        // not move with the buffer. It began zeroed, which is valid for a `Pod`.
        unsafe { self.items.as_ref() }
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as for `deref`, and `&mut self` makes this the only borrow.
        unsafe { self.items.as_mut() }
    }
}

/// Asks the processor to load `items[index]` soon. Any index is allowed.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is a hint that never faults, and SSE is part of x86-64.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch is a hint that never faults, and changes no register or memory.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}

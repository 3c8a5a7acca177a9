//! Hyperscan's C interface, as far as the benchmarks need it.

use std::ffi::{CString, c_char, c_int, c_uint, c_void};
use std::ptr::{null, null_mut};

type Handle = *mut c_void;
type OnMatch = extern "C" fn(c_uint, u64, u64, c_uint, *mut c_void) -> c_int;

const BLOCK_MODE: c_uint = 1;
const CASELESS: c_uint = 1;
const MULTILINE: c_uint = 4;

#[link(name = "hs")]
unsafe extern "C" {
    fn hs_compile_lit_multi(
        patterns: *const *const u8,
        flags: *const c_uint,
        ids: *const c_uint,
        lens: *const usize,
        count: c_uint,
        mode: c_uint,
        platform: *const c_void,
        database: *mut Handle,
        error: *mut Handle,
    ) -> c_int;
    fn hs_compile_multi(
        expressions: *const *const c_char,
        flags: *const c_uint,
        ids: *const c_uint,
        count: c_uint,
        mode: c_uint,
        platform: *const c_void,
        database: *mut Handle,
        error: *mut Handle,
    ) -> c_int;
    fn hs_serialize_database(database: Handle, bytes: *mut *mut c_char, len: *mut usize) -> c_int;
    fn hs_deserialize_database(bytes: *const u8, len: usize, database: *mut Handle) -> c_int;
    fn hs_alloc_scratch(database: Handle, scratch: *mut Handle) -> c_int;
    fn hs_scan(
        database: Handle,
        text: *const u8,
        len: c_uint,
        flags: c_uint,
        scratch: Handle,
        on_match: OnMatch,
        context: *mut c_void,
    ) -> c_int;
    fn hs_free_scratch(scratch: Handle) -> c_int;
    fn hs_free_database(database: Handle) -> c_int;
}

pub struct Hyperscan {
    database: Handle,
    scratch: Handle,
}

impl Hyperscan {
    /// Compiling a million patterns takes minutes, so the result is kept beside the corpus.
    pub fn new(name: &str, patterns: &[&[u8]]) -> Self {
        let cache = crate::corpus(&format!("{name}.hyperscan"));
        let bytes = std::fs::read(&cache).unwrap_or_else(|_| {
            let bytes = compile(patterns);
            std::fs::write(&cache, &bytes).expect("the corpus folder is writable");
            bytes
        });
        let mut peer = Self { database: null_mut(), scratch: null_mut() };
        // SAFETY: the pointers are valid for the calls, and each result is checked before its use.
        unsafe {
            assert_eq!(hs_deserialize_database(bytes.as_ptr(), bytes.len(), &mut peer.database), 0);
            assert_eq!(hs_alloc_scratch(peer.database, &mut peer.scratch), 0);
        }
        peer
    }

    /// Compiles regular expressions, in which `^` and `$` match at the ends of lines.
    pub fn of_expressions(expressions: &[&[u8]], ignore_case: bool) -> Self {
        let owned =
            Vec::from_iter(expressions.iter().map(|&text| CString::new(text).expect("it has no NUL")));
        let starts = Vec::from_iter(owned.iter().map(|text| text.as_ptr()));
        let flags = vec![MULTILINE | if ignore_case { CASELESS } else { 0 }; owned.len()];
        let ids = Vec::from_iter(0..owned.len() as c_uint);
        let mut peer = Self { database: null_mut(), scratch: null_mut() };
        // SAFETY: the three arrays have as many items as is said, and each result is checked before its use.
        unsafe {
            let count = owned.len() as c_uint;
            let database = &raw mut peer.database;
            let status = hs_compile_multi(
                starts.as_ptr(),
                flags.as_ptr(),
                ids.as_ptr(),
                count,
                BLOCK_MODE,
                null(),
                database,
                &mut null_mut(),
            );
            assert_eq!(status, 0, "Hyperscan refuses an expression");
            assert_eq!(hs_alloc_scratch(peer.database, &mut peer.scratch), 0);
        }
        peer
    }

    /// The offset after each match.
    pub fn ends(&self, text: &[u8]) -> Vec<usize> {
        extern "C" fn push(_: c_uint, _: u64, end: u64, _: c_uint, ends: *mut c_void) -> c_int {
            // SAFETY: the context is the list below, which outlives the scan.
            unsafe { (*ends.cast::<Vec<usize>>()).push(end as usize) };
            0
        }
        let mut ends = Vec::<usize>::new();
        let len = text.len().try_into().expect("under 4 GiB");
        // SAFETY: the handles are live, and `text` has `len` bytes.
        let status = unsafe {
            hs_scan(self.database, text.as_ptr(), len, 0, self.scratch, push, (&raw mut ends).cast())
        };
        assert_eq!(status, 0);
        ends
    }

    pub fn count(&self, text: &[u8]) -> u64 {
        extern "C" fn add(_: c_uint, _: u64, _: u64, _: c_uint, count: *mut c_void) -> c_int {
            // SAFETY: the context is the counter below, which outlives the scan.
            unsafe { *count.cast::<u64>() += 1 };
            0
        }
        let (mut count, len) = (0u64, text.len().try_into().expect("under 4 GiB"));
        // SAFETY: the handles are live, and `text` has `len` bytes.
        let status = unsafe {
            hs_scan(self.database, text.as_ptr(), len, 0, self.scratch, add, (&raw mut count).cast())
        };
        assert_eq!(status, 0);
        count
    }
}

fn compile(patterns: &[&[u8]]) -> Vec<u8> {
    let (starts, lens): (Vec<_>, Vec<_>) =
        patterns.iter().map(|pattern| (pattern.as_ptr(), pattern.len())).unzip();
    let count = patterns.len() as c_uint;
    let (flags, ids): (Vec<c_uint>, Vec<c_uint>) = (0..count).map(|id| (0, id)).unzip();
    let (mut database, mut error, mut bytes, mut len) = (null_mut(), null_mut(), null_mut(), 0);
    // SAFETY: the four arrays have `count` items; each result is checked before its use, and
    // `bytes` comes from malloc with `len` bytes.
    unsafe {
        let (starts, flags, ids, lens) = (starts.as_ptr(), flags.as_ptr(), ids.as_ptr(), lens.as_ptr());
        assert_eq!(
            hs_compile_lit_multi(
                starts,
                flags,
                ids,
                lens,
                count,
                BLOCK_MODE,
                null(),
                &mut database,
                &mut error
            ),
            0
        );
        assert_eq!(hs_serialize_database(database, &mut bytes, &mut len), 0);
        let copy = std::slice::from_raw_parts(bytes.cast(), len).to_vec();
        libc::free(bytes.cast());
        hs_free_database(database);
        copy
    }
}

impl Drop for Hyperscan {
    fn drop(&mut self) {
        // SAFETY: the handles are live, and are not used again.
        unsafe {
            hs_free_scratch(self.scratch);
            hs_free_database(self.database);
        }
    }
}

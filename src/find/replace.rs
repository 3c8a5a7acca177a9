//! Replacing matches, in one pass.

use std::borrow::Cow;
use std::io::{self, Read, Write};

use super::semantics::{Match, Semantics};
use super::set::Set;
use super::stream::Window;

impl Set {
    /// `text` with each match replaced by what `replacement` gives for it. What was put in is
    /// not searched again. An overlapping set replaces its leftmost-longest matches.
    ///
    /// ```
    /// let set = strawl::find::Set::new(["cat", "dog"])?;
    /// assert_eq!(set.replace("cat and dog", |hit| ["dog", "cat"][hit.pattern()]), b"dog and cat");
    /// # Ok::<(), strawl::Error>(())
    /// ```
    pub fn replace<T: AsRef<[u8]>>(
        &self,
        text: impl AsRef<[u8]>,
        mut replacement: impl FnMut(Match) -> T,
    ) -> Vec<u8> {
        let text = text.as_ref();
        let (mut out, mut copied) = (Vec::with_capacity(text.len()), 0);
        for found in self.disjoint().find_iter(text) {
            out.extend_from_slice(&text[copied..found.range().start]);
            out.extend_from_slice(replacement(found).as_ref());
            copied = found.range().end;
        }
        out.extend_from_slice(&text[copied..]);
        out
    }

    /// Copies `reader` to `writer` as [`replace`](Self::replace) would, and returns the number of
    /// replacements. It writes once after each read, in memory that does not grow with the stream.
    ///
    /// # Errors
    /// The reader's and the writer's.
    pub fn replace_in_reader<T: AsRef<[u8]>>(
        &self,
        reader: impl Read,
        writer: impl Write,
        mut replacement: impl FnMut(Match) -> T,
    ) -> io::Result<u64> {
        self.replace_texts_in_reader(reader, writer, |found, _| replacement(found))
    }

    /// The same, where `replacement` is also given the text that matched.
    pub(crate) fn replace_texts_in_reader<T: AsRef<[u8]>>(
        &self,
        reader: impl Read,
        mut writer: impl Write,
        mut replacement: impl FnMut(Match, &[u8]) -> T,
    ) -> io::Result<u64> {
        /// Long replacements are not gathered beyond this.
        const MOST_PENDING: usize = 1 << 20;
        let set = self.disjoint();
        let (mut window, mut out) = (Window::new(reader), Vec::new());
        let (mut count, mut done) = (0, 0);
        while window.advance(&set)? {
            let mut copied = (done - window.offset) as usize;
            while let Some(found) = window.next(&set) {
                out.extend_from_slice(&window.text()[copied..found.range().start]);
                out.extend_from_slice(
                    replacement(window.in_stream(found), &window.text()[found.range()]).as_ref(),
                );
                copied = found.range().end;
                count += 1;
                if out.len() > MOST_PENDING {
                    writer.write_all(&out)?;
                    out.clear();
                }
            }
            let end = window.cursor.resume_at().min(window.text().len());
            out.extend_from_slice(&window.text()[copied..end]);
            done = window.offset + end as u64;
            writer.write_all(&out)?;
            out.clear();
        }
        Ok(count)
    }

    /// The set under semantics whose matches do not overlap.
    fn disjoint(&self) -> Cow<'_, Self> {
        match self.semantics {
            Semantics::Overlapping => Cow::Owned(self.with_semantics(Semantics::LeftmostLongest)),
            _ => Cow::Borrowed(self),
        }
    }
}

//! A finished trie that owns its bytes.

use super::walk::{Place, Trie};
use crate::Result;
use crate::store::{Array, Sections, Writer};

pub struct Dawg {
    nodes: Array<u8>,
    root: usize,
    keys: u32,
    has_cut_keys: bool,
}

impl Dawg {
    pub(super) fn new(nodes: Array<u8>, root: usize, keys: u32) -> Self {
        Self { nodes, root, keys, has_cut_keys: false }
    }

    /// The same trie, if it was built by `DawgBuilder::with_cut_keys`.
    pub fn with_cut_keys(self) -> Self {
        Self { has_cut_keys: true, ..self }
    }

    pub fn read(sections: &mut Sections, root: u64, keys: u32) -> Result<Self> {
        let nodes = sections.array()?;
        if root >= nodes.len() as u64 {
            return Err(sections.damaged("its dictionary header is wrong"));
        }
        Ok(Self::new(nodes, root as usize, keys))
    }

    pub fn write(&self, writer: &mut Writer) -> Result<()> {
        writer.section(&self.nodes)
    }

    pub fn root_address(&self) -> u64 {
        self.root as u64
    }

    /// The number of keys.
    pub fn len(&self) -> u32 {
        self.keys
    }

    #[inline(always)]
    pub fn trie(&self) -> Trie<'_> {
        Trie { bytes: &self.nodes, root: Place::root(self.root, self.keys), has_cut_keys: self.has_cut_keys }
    }

    /// Checks that a walk finds every key at its rank. The error says what is wrong.
    pub fn verify(&self) -> Result<(), String> {
        let trie = self.trie();
        let mut keys = trie.keys(b"");
        let mut found = 0;
        while let Some((key, rank)) = keys.advance(trie) {
            if rank != found || trie.rank(trie.root, key) != Some(rank) {
                return Err(format!("key {found} is out of place"));
            }
            found += 1;
        }
        if found != self.keys {
            return Err(format!("it holds {found} of its {} keys", self.keys));
        }
        Ok(())
    }
}

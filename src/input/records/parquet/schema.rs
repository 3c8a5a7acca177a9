//! The columns of a Parquet file as a tree, and which of them are searched.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use parquet::basic::{ConvertedType, LogicalType, Repetition};
use parquet::file::metadata::ParquetMetaData;
use parquet::schema::types::Type;

use super::scalar::Meaning;
use crate::input::records::block::{Nesting, Value};

/// A column that holds values, as opposed to a struct, a list or a map of other columns.
#[derive(Debug)]
pub(super) struct Leaf {
    /// The names that lead to it, joined by dots. As in JSON, a list adds nothing to it.
    pub path: String,
    pub meaning: Meaning,
    is_repeated: bool,
    /// If it is searched: the number of its field, and how it lies in that.
    pub chosen: Option<(usize, Nesting)>,
}

/// A column at any level.
#[derive(Clone, Debug)]
pub(super) struct Node {
    pub name: String,
    pub is_repeated: bool,
    /// The least definition level at which it is neither null nor an empty list.
    pub definition: i16,
    /// The repetition level of its elements after the first, if it is repeated.
    pub repetition: i16,
    /// The numbers of the leaves in it, of which there is at least one unless it is the root.
    pub leaves: Vec<usize>,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Leaf,
    Struct(Vec<Node>),
    /// One of the levels that Parquet puts around the elements of a list or a map.
    Wrapper(Box<Node>),
    /// An entry of a map: its key and its value.
    Entry(Vec<Node>),
}

#[derive(Debug)]
pub(super) struct Details {
    pub metadata: ParquetMetaData,
    pub leaves: Vec<Leaf>,
    pub root: Node,
    /// The same tree with only the leaves that are searched.
    pub searched: Node,
    present: Vec<bool>,
}

// The details never change once they are shared, so a panic cannot leave them half changed.
impl RefUnwindSafe for Details {}

/// What is known about a file's columns. It is cheap to clone.
#[derive(Clone, Debug)]
pub(crate) struct Schema(pub(super) Arc<Details>);

impl Schema {
    /// Chooses the leaves in `fields`, or without any those that hold strings.
    pub(super) fn new(metadata: ParquetMetaData, fields: &[String]) -> Self {
        let mut leaves = Vec::new();
        let mut root = Node::root();
        let columns = metadata.file_metadata().schema().get_fields().iter();
        let columns =
            columns.filter_map(|column| Node::of(column, &root, "", Role::Named, &mut leaves)).collect();
        root.content = Content::Struct(columns);
        root.leaves = (0..leaves.len()).collect();

        let present =
            fields.iter().enumerate().map(|(index, field)| choose(&mut leaves, index, field)).collect();
        if fields.is_empty() {
            // Impala and early versions of Hive and Spark mark no column as a string.
            let has_strings = leaves.iter().any(|leaf| leaf.meaning == Meaning::Text);
            let wanted = if has_strings { Meaning::Text } else { Meaning::Binary };
            for leaf in leaves.iter_mut().filter(|leaf| leaf.meaning == wanted) {
                leaf.chosen = Some((0, Nesting::None));
            }
        }
        let searched = root.with_only(&|leaf| leaves[leaf].chosen.is_some()).unwrap_or_else(Node::root);
        Self(Arc::new(Details { metadata, leaves, root, searched, present }))
    }

    pub(crate) fn path_of(&self, value: &Value) -> &str {
        &self.0.leaves[value.column as usize].path
    }

    /// The number of the field that `value` was chosen for.
    pub(crate) fn field_of(&self, value: &Value) -> usize {
        self.0.leaves[value.column as usize].chosen.map_or(0, |(field, _)| field)
    }

    /// Whether `value` is a string, so that `text` can take its place.
    pub(crate) fn can_replace(&self, value: &Value, text: &[u8]) -> bool {
        match self.0.leaves[value.column as usize].meaning {
            Meaning::Text => str::from_utf8(text).is_ok(),
            meaning => meaning == Meaning::Binary,
        }
    }

    /// For each field that was asked for, whether the file has it.
    pub(crate) fn present(&self) -> Vec<bool> {
        self.0.present.clone()
    }

    /// The paths of all leaves.
    pub(crate) fn names(&self) -> Vec<&[u8]> {
        self.0.leaves.iter().map(|leaf| leaf.path.as_bytes()).collect()
    }
}

/// Marks the leaves that lie in `field`, and returns whether there are any. As in a table, a name in another
/// letter case will do if there is no exact one.
fn choose(leaves: &mut [Leaf], index: usize, field: &str) -> bool {
    let lies_in = |leaf: &Leaf, is_exact: bool| {
        leaf.path.split_at_checked(field.len()).is_some_and(|(start, rest)| {
            let is_named = if is_exact { start == field } else { start.eq_ignore_ascii_case(field) };
            is_named && (rest.is_empty() || rest.starts_with('.'))
        })
    };
    let is_exact = leaves.iter().any(|leaf| lies_in(leaf, true));
    let mut is_present = false;
    for leaf in leaves.iter_mut().filter(|leaf| lies_in(leaf, is_exact)) {
        let in_list = if leaf.is_repeated { Nesting::InArray } else { Nesting::None };
        leaf.chosen = Some((index, if leaf.path.len() > field.len() { Nesting::InObject } else { in_list }));
        is_present = true;
    }
    is_present
}

/// What a column is to the one that holds it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Named,
    /// The repeated level of a list.
    ListItems,
    /// What that level wraps.
    Element,
    /// The repeated level of a map.
    MapEntries,
}

impl Node {
    fn root() -> Self {
        let content = Content::Struct(Vec::new());
        Self {
            name: String::new(),
            is_repeated: false,
            definition: 0,
            repetition: 0,
            leaves: Vec::new(),
            content,
        }
    }

    /// The node of `column`, which lies in `parent` at the path `above`. Its leaves are added to `leaves`. A
    /// group without any has no node.
    fn of(column: &Type, parent: &Self, above: &str, role: Role, leaves: &mut Vec<Leaf>) -> Option<Self> {
        let info = column.get_basic_info();
        let repetition = if info.has_repetition() { info.repetition() } else { Repetition::REQUIRED };
        let is_repeated = repetition == Repetition::REPEATED;
        let path = match role {
            Role::Named if above.is_empty() => column.name().to_owned(),
            Role::Named => format!("{above}.{}", column.name()),
            _ => above.to_owned(),
        };
        let first_leaf = leaves.len();
        let mut node = Self {
            name: column.name().to_owned(),
            is_repeated,
            definition: parent.definition + i16::from(repetition != Repetition::REQUIRED),
            repetition: parent.repetition + i16::from(is_repeated),
            leaves: Vec::new(),
            content: Content::Leaf,
        };
        if column.is_primitive() {
            leaves.push(Leaf {
                path,
                meaning: Meaning::of(column),
                is_repeated: node.repetition > 0,
                chosen: None,
            });
        } else {
            let inner_role = inner_role(column, role, &parent.name);
            let fields = column.get_fields().iter();
            let mut inner: Vec<_> =
                fields.filter_map(|field| Self::of(field, &node, &path, inner_role, leaves)).collect();
            node.content = match (inner_role, inner.len()) {
                (_, 0) => return None,
                (Role::Named, 2) if role == Role::MapEntries && inner[0].is_scalar() => Content::Entry(inner),
                (Role::Named, _) => Content::Struct(inner),
                _ => Content::Wrapper(inner.remove(0).into()),
            };
        }
        node.leaves = (first_leaf..leaves.len()).collect();
        Some(node)
    }

    fn is_scalar(&self) -> bool {
        matches!(self.content, Content::Leaf) && !self.is_repeated
    }

    /// The tree of the leaves that are `wanted`, if there are any.
    fn with_only(&self, wanted: &dyn Fn(usize) -> bool) -> Option<Self> {
        let leaves: Vec<_> = self.leaves.iter().copied().filter(|&leaf| wanted(leaf)).collect();
        leaves.first()?;
        let content = match &self.content {
            Content::Leaf => Content::Leaf,
            Content::Wrapper(inner) => Content::Wrapper(inner.with_only(wanted)?.into()),
            Content::Struct(inner) | Content::Entry(inner) => {
                Content::Struct(inner.iter().filter_map(|node| node.with_only(wanted)).collect())
            }
        };
        Some(Self { name: self.name.clone(), leaves, content, ..*self })
    }
}

/// The role of the columns in `group`, by the rules for lists and maps in the format's LogicalTypes.md. Older
/// writers leave out the level of the element, which shows in the name of the repeated level.
fn inner_role(group: &Type, role: Role, parent_name: &str) -> Role {
    let [only] = group.get_fields() else { return Role::Named };
    let info = group.get_basic_info();
    let is_repeated =
        only.get_basic_info().has_repetition() && only.get_basic_info().repetition() == Repetition::REPEATED;
    let is_old_element = group.name() == "array" || group.name().strip_suffix("_tuple") == Some(parent_name);
    match (info.logical_type_ref(), info.converted_type()) {
        (Some(LogicalType::List), _) | (_, ConvertedType::LIST) if is_repeated => Role::ListItems,
        (Some(LogicalType::Map), _) | (_, ConvertedType::MAP | ConvertedType::MAP_KEY_VALUE)
            if is_repeated =>
        {
            Role::MapEntries
        }
        _ if role == Role::ListItems && !is_old_element && !is_repeated => Role::Element,
        _ => Role::Named,
    }
}

//! Wildcards and regular expressions, searched at about the speed of literals.
//!
//! Most patterns have a literal that each of their matches must hold. The engines look for the rarest such
//! literal of every pattern, and a pattern is then verified only on the lines or values where its literal
//! occurs, each at most once. RE2's FilteredRE2 and Hyperscan work in the same way.
//!
//! | module | job |
//! |---|---|
//! | `extended`, `perl`, `parse` | read a regular expression, and refuse one that cannot be used |
//! | `required` | finds the literals that an expression's matches must hold |
//! | `build`, `filter` | choose among those literals, and find them in a text |
//! | `shared` | filters the expressions that have no such literal, with automata that they share |
//! | `verify`, with `wildcard`, `compiled`, `lazy_dfa` and `simulate` | verify one pattern on one value |
//! | `search` | puts those steps together, and orders the matches of different patterns |

mod build;
mod compiled;
mod extended;
mod filter;
mod lazy_dfa;
mod parse;
mod perl;
mod required;
mod search;
mod shared;
mod simulate;
mod strategy;
mod substring;
mod verify;
mod wildcard;

pub(super) use build::ExpressionList;
pub(super) use strategy::{FORMAT, read};

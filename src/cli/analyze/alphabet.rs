//! From operands to the symbols that the algorithms work on, and back.

use serde::{Serialize, Serializer};

use super::super::output::Text;
use super::operands::Operand;
use crate::{Error, Result, unicode};

/// A code point, a byte, or a number's rank among the numbers of all operands.
pub(super) type Symbol = u32;

/// A byte that is not UTF-8 is a symbol of its own: this plus its value, which no character is.
const STRAY_BYTE: Symbol = 0xDC00;

/// What the strings are made of.
#[derive(clap::Args)]
pub(super) struct Unit {
    /// Work on bytes, not characters
    #[arg(long)]
    bytes: bool,

    /// Read each string as whole numbers, negative ones too, with spaces between them
    #[arg(long, conflicts_with = "bytes")]
    ints: bool,
}

pub(super) enum Alphabet {
    Characters,
    Bytes,
    /// The different numbers, in ascending order.
    Integers(Vec<i128>),
}

/// A string of symbols as the user would write it.
pub(super) enum Spelling {
    Text(Vec<u8>),
    Integers(Vec<i128>),
}

impl Unit {
    /// Each operand as symbols of one alphabet.
    pub(super) fn read(&self, operands: Vec<Operand>) -> Result<(Alphabet, Vec<Vec<Symbol>>)> {
        // The parser misses this when one flag stands before the question and the other after it.
        if self.ints && self.bytes {
            return Err(Error::invalid("--ints cannot be used with --bytes"));
        }
        if self.ints {
            return integers(&operands);
        }
        let strings = operands.into_iter().map(|operand| operand.bytes);
        Ok(if self.bytes {
            (Alphabet::Bytes, strings.map(|bytes| bytes.into_iter().map(Symbol::from).collect()).collect())
        } else {
            (Alphabet::Characters, strings.map(|bytes| characters(&bytes)).collect())
        })
    }
}

fn characters(bytes: &[u8]) -> Vec<Symbol> {
    let mut symbols = Vec::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        symbols.extend(chunk.valid().chars().map(Symbol::from));
        symbols.extend(chunk.invalid().iter().map(|&byte| STRAY_BYTE + Symbol::from(byte)));
    }
    symbols
}

fn integers(operands: &[Operand]) -> Result<(Alphabet, Vec<Vec<Symbol>>)> {
    let parse = |word: &str| {
        word.parse::<i128>().map_err(|_| {
            Error::invalid(format!("'{word:.60}' is not a whole number from -2^127 to 2^127 - 1"))
        })
    };
    let lists = operands.iter().map(|operand| operand.words(parse)).collect::<Result<Vec<_>>>()?;
    let mut values = lists.concat();
    values.sort_unstable();
    values.dedup();
    let rank = |number| values.partition_point(|&value| value < number) as Symbol;
    let strings = lists.into_iter().map(|list| list.into_iter().map(rank).collect()).collect();
    Ok((Alphabet::Integers(values), strings))
}

impl Alphabet {
    /// What `symbols` were read from.
    pub(super) fn spell<'a>(&self, symbols: impl IntoIterator<Item = &'a Symbol>) -> Spelling {
        let symbols = symbols.into_iter();
        if let Self::Integers(values) = self {
            return Spelling::Integers(symbols.map(|&rank| values[rank as usize]).collect());
        }
        let mut bytes = Vec::with_capacity(symbols.size_hint().0);
        for &symbol in symbols {
            match (self, char::from_u32(symbol)) {
                (Self::Characters, Some(character)) => {
                    bytes.extend(character.encode_utf8(&mut [0; 4]).bytes())
                }
                _ => bytes.push(symbol as u8),
            }
        }
        Spelling::Text(bytes)
    }

    /// Gives each symbol's place. Two places differ by 1 if the symbols are neighbours, with case ignored.
    pub(super) fn places(&self) -> impl Fn(Symbol) -> u64 {
        // Numbers may lie too far apart for a place, so each gap between them shrinks to one.
        let mut of_integers = vec![0];
        if let Self::Integers(values) = self {
            for (rank, pair) in values.windows(2).enumerate() {
                of_integers.push(of_integers[rank] + pair[0].abs_diff(pair[1]).min(2) as u64);
            }
        }
        move |symbol| match (self, char::from_u32(symbol)) {
            (Self::Integers(_), _) => of_integers[symbol as usize],
            (Self::Characters, Some(letter)) => u64::from(unicode::fold(letter)),
            (Self::Bytes, Some(letter)) if letter.is_ascii() => u64::from(unicode::fold(letter)),
            _ => u64::from(symbol),
        }
    }

    /// Each symbol's value in a hash. With `letters`, a is 1 and z is 26.
    pub(super) fn digits(
        &self,
        string: &[Symbol],
        letters: bool,
        modulus: u64,
    ) -> Result<impl DoubleEndedIterator<Item = u64>> {
        let digit = move |(position, &symbol): (usize, &Symbol)| match (self, char::from_u32(symbol), letters)
        {
            (Self::Integers(_), _, true) => Err(Error::invalid("--letters cannot be used with --ints")),
            (Self::Integers(values), ..) => Ok(values[symbol as usize].rem_euclid(modulus.into()) as u64),
            (_, Some(letter @ 'a'..='z'), true) => Ok(u64::from(letter) - u64::from('a') + 1),
            (_, _, true) => {
                let shown = String::from_utf8_lossy(&self.spell(&[symbol]).bytes()).into_owned();
                Err(Error::invalid(format!(
                    "--letters takes only a to z, but position {position} holds '{shown}'"
                )))
            }
            (_, Some(_), false) => Ok(symbol.into()),
            (_, None, false) => Err(Error::invalid(format!(
                "position {position} is not UTF-8, so it has no code point; try --bytes"
            ))),
        };
        // The digits are worked out twice, since a list of them would be eight times the size of the text.
        let digits = string.iter().enumerate().map(digit);
        digits.clone().find_map(Result::err).map_or(Ok(digits.flatten()), Err)
    }
}

impl Spelling {
    pub(super) fn bytes(&self) -> Vec<u8> {
        match self {
            Self::Text(bytes) => bytes.clone(),
            Self::Integers(numbers) => Vec::from_iter(numbers.iter().map(i128::to_string)).join(" ").into(),
        }
    }
}

impl Serialize for Spelling {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Text(bytes) => Text(bytes).serialize(serializer),
            Self::Integers(numbers) => numbers.serialize(serializer),
        }
    }
}

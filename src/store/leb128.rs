//! Numbers in LEB128, as saved files have them: seven bits in each byte, from the low end.

/// The bytes of `number`.
#[inline]
pub(crate) fn digits(number: usize) -> impl Iterator<Item = u8> {
    std::iter::successors(Some(number), |&rest| (rest >= 0x80).then_some(rest >> 7))
        .map(|rest| if rest >= 0x80 { rest as u8 | 0x80 } else { rest as u8 })
}

/// The number that has these bytes.
#[inline]
pub(crate) fn number(digits: &[u8]) -> usize {
    digits.iter().rfold(0, |number, &digit| number << 7 | usize::from(digit & 0x7F))
}

/// The string that `bytes` begin with after its length, and the rest. `None` if they are cut short.
#[inline]
pub(crate) fn split_string(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (digits, rest) = bytes.split_at(1 + bytes.iter().position(|&byte| byte < 0x80)?);
    rest.split_at_checked(number(digits))
}

//! A guess at how common each byte is in the text, which is not known when a set is built.

/// Larger is more common; a step of 4 is about a factor of 2. A wrong guess costs only speed.
pub(crate) fn commonness(byte: u8) -> u32 {
    COMMONNESS[usize::from(byte)].into()
}

static COMMONNESS: [u8; 256] = {
    const LETTERS: &[u8; 26] = b"etaoinsrlcdhupmfgbwyvkxjqz";
    let mut table = [0; 256];
    let mut index = 0;
    while index < 256 {
        table[index] = match index as u8 {
            b' ' => 44,
            // Text in one script repeats one or two lead bytes; binary files, zeroes.
            0 | 0xD0 | 0xD1 | 0xD8 | 0xD9 | 0xE0 | 0xE3 => 38,
            b'\n'
            | b'\t'
            | b'0'
            | b'1'
            | b'_'
            | b'.'
            | b','
            | 0xC3
            | 0xCE
            | 0xCF
            | 0xD7
            | 0xE4..=0xED
            | 0xFF => 30,
            b'2'..=b'9' | b'-' | b'/' | b'"' | b':' | b'(' | b')' | b'=' | b'*' | b';' => 26,
            0x80..=0xBF => 22,
            b'!'..=b'~' | b'\r' => 16,
            _ => 8,
        };
        index += 1;
    }
    let mut rank = 0;
    while rank < 26 {
        let fall = if rank < 20 { rank * 2 / 3 } else { rank * 2 - 25 } as u8;
        table[LETTERS[rank] as usize] = 40 - fall;
        table[LETTERS[rank].to_ascii_uppercase() as usize] = 26 - fall * 2 / 3;
        rank += 1;
    }
    table
};

//! Addresses and prefixes parse as the standard library has them, and are found in running text.
#![no_main]

use std::net::IpAddr;
use std::ops::Range;

use strawl::ip::{Prefix, addresses};

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let found = |text: &[u8]| addresses(text).collect::<Vec<_>>();
    let all = found(text);
    assert!(all.is_sorted_by(|left, right| left.0.end <= right.0.start), "{all:?} overlap");
    for (place, address) in &all {
        assert_eq!(str::from_utf8(&text[place.clone()]).unwrap().parse(), Ok(*address));
    }

    // The vector filter must not care where its windows begin.
    let shift = 1 + text.len() % 61;
    let moved =
        |(place, address): &(Range<usize>, IpAddr)| (place.start + shift..place.end + shift, *address);
    assert_eq!(found(&[&vec![b' '; shift], text].concat()), all.iter().map(moved).collect::<Vec<_>>());

    // `ip grep` cuts a file at its line ends, and a long line anywhere.
    let by_line = text.split(|&byte| byte == b'\n').flat_map(addresses);
    assert!(by_line.map(|found| found.1).eq(all.iter().map(|found| found.1)));
    for (place, address) in &all {
        let start = place.start.saturating_sub(64);
        let near = found(&text[start..text.len().min(place.start + 128)]);
        assert!(near.contains(&(place.start - start..place.end - start, *address)));
    }

    let mut start = 0;
    for word in text.split(|&byte| byte == b' ' || byte == b'\n') {
        if let Ok(word) = str::from_utf8(word) {
            assert_eq!(word.parse::<Prefix>().ok().map(|it| (it.address(), it.length())), naive_prefix(word));
            let is_mac = word.len() == 23 && word.split(':').all(|group| group.len() == 2);
            if let Ok(address) = word.parse::<IpAddr>() {
                assert_eq!(all.contains(&(start..start + word.len(), address)), word != "::" && !is_mac);
            }
        }
        start += word.len() + 1;
    }
});

fn naive_prefix(text: &str) -> Option<(IpAddr, u8)> {
    let bits = |address: IpAddr| match address {
        IpAddr::V4(address) => format!("{:032b}", address.to_bits()),
        IpAddr::V6(address) => format!("{:0128b}", address.to_bits()),
    };
    let (address, mask) = text.split_once('/').map_or((text, None), |(address, mask)| (address, Some(mask)));
    let address = bits(address.parse().ok()?);
    let length = match mask {
        None => address.len(),
        Some(mask) if mask.len() <= 3 && mask.bytes().all(|byte| byte.is_ascii_digit()) => {
            mask.parse().ok()?
        }
        Some(mask) => {
            let mask = bits(mask.parse().ok()?);
            (mask.len() == address.len() && !mask.contains("01")).then(|| mask.matches('1').count())?
        }
    };
    let value = u128::from_str_radix(&format!("{:0<1$}", address.get(..length)?, address.len()), 2).unwrap();
    let address =
        if address.len() == 32 { (value as u32).to_be_bytes().into() } else { value.to_be_bytes().into() };
    Some((address, length as u8))
}

use std::net::IpAddr;

use strawl::ip::{IpTable, Prefix};
use strawl_fuzz::{Dice, one_in};

pub fn check(mut dice: Dice) {
    let mut prefixes: Vec<Prefix> = Vec::new();
    // So many prefixes get a family the large root.
    if one_in(64, dice.0) {
        let mut random = dice.random();
        let is_v4 = random.bool();
        prefixes.extend((0..600).map(|_| cut(address(random.u128(..) >> 12, is_v4), random.u8(..))));
    }
    let near = |dice: &mut Dice, prefixes: &[Prefix]| match prefixes.get(dice.below(2 * prefixes.len())) {
        Some(prefix) => address(bits(prefix.address()) ^ 1 << dice.below(128), prefix.address().is_ipv4()),
        None => dice.address().to_canonical(),
    };
    for _ in 0..dice.below(24) {
        prefixes.push(cut(near(&mut dice, &prefixes), dice.byte()));
    }
    prefixes.retain(|prefix| prefix.address() == prefix.address().to_canonical());
    let mut builder = IpTable::builder();
    for (number, &prefix) in prefixes.iter().enumerate() {
        builder.insert(prefix, [number as u8 % 3]).unwrap();
    }
    let table = builder.build().unwrap();

    let longest = |address: IpAddr, most: u8| {
        let holds = |it: &Prefix| it.length() <= most && Prefix::new(address, it.length()).ok() == Some(*it);
        let holding = prefixes.iter().enumerate().filter(|(_, prefix)| holds(prefix));
        holding.max_by_key(|(_, prefix)| prefix.length()).map(|(number, &prefix)| (prefix, number as u8 % 3))
    };
    let plain = |found: Option<strawl::ip::Match>| found.map(|found| (found.prefix(), found.label()[0]));
    let mut queries: Vec<_> = prefixes.iter().rev().take(24).map(Prefix::address).collect();
    queries.extend((0..8).map(|_| near(&mut dice, &prefixes)));
    for (&query, in_batch) in queries.iter().zip(table.lookup_many(&queries)) {
        let expected = longest(query.to_canonical(), 128);
        assert_eq!((plain(table.lookup(query)), plain(in_batch)), (expected, expected), "{query}");
        let prefix = cut(query.to_canonical(), dice.byte());
        assert_eq!(
            plain(table.lookup_prefix(prefix)),
            longest(prefix.address(), prefix.length()),
            "{prefix}"
        );
    }

    let (first, last) = (queries[0].to_canonical(), queries[queries.len() - 1].to_canonical());
    let mut builder = IpTable::builder();
    if builder.insert_range(first, last, "").is_ok() {
        let table = builder.build().unwrap();
        for query in queries.into_iter().filter(|query| query.to_canonical().is_ipv4() == first.is_ipv4()) {
            assert_eq!(
                table.lookup(query).is_some(),
                (first..=last).contains(&query.to_canonical()),
                "{query}"
            );
        }
    }
}

fn cut(address: IpAddr, length: u8) -> Prefix {
    Prefix::new(address, length % if address.is_ipv4() { 33 } else { 129 }).unwrap()
}

fn bits(address: IpAddr) -> u128 {
    match address {
        IpAddr::V4(address) => u128::from(address.to_bits()) << 96,
        IpAddr::V6(address) => address.to_bits(),
    }
}

fn address(bits: u128, is_v4: bool) -> IpAddr {
    if is_v4 { ((bits >> 96) as u32).to_be_bytes().into() } else { bits.to_be_bytes().into() }
}

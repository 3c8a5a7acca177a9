//! A damaged prefix table is refused, or answers every query without a crash or a hang.
#![no_main]

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::sync::LazyLock;

use strawl::ip::{IpTable, Prefix};
use strawl_fuzz::Dice;
use strawl_fuzz::saved::Edited;

/// Files, each with some of its prefixes. The last has the large roots.
static VALID: LazyLock<[(Vec<u8>, Vec<Prefix>); 5]> = LazyLock::new(|| [0, 2, 12, 60, 1300].map(valid));

fn valid(len: usize) -> (Vec<u8>, Vec<Prefix>) {
    let (mut random, mut builder) = (fastrand::Rng::with_seed(1), IpTable::builder());
    let mut prefixes = Vec::new();
    for index in 0..len {
        let prefix = match index % 2 {
            0 => Prefix::new(Ipv4Addr::from(random.u32(..) & 0x0303_FFFF), random.u8(..=32)),
            _ => Prefix::new(Ipv6Addr::from(random.u128(..) & !(0xFFFF_FFFC << 96)), random.u8(..=128)),
        };
        prefixes.push(prefix.unwrap());
        builder.insert(prefixes[index], index.to_string()).unwrap();
    }
    prefixes.truncate(60);
    (builder.build().unwrap().to_bytes().unwrap(), prefixes)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice(data);
    let (valid, prefixes) = &VALID[match dice.below(256) {
        255 => 4,
        choice => choice % 4,
    }];
    let edited = Edited::new(valid, &mut dice);
    let Some(table) = edited.open(IpTable::from_bytes, IpTable::verify) else { return };

    let chosen = std::iter::from_fn(|| (!dice.is_empty()).then(|| dice.address()));
    let addresses: Vec<IpAddr> = prefixes.iter().map(Prefix::address).chain(chosen.take(8)).collect();
    let single = addresses.iter().map(|&address| table.lookup(address));
    let within = prefixes.iter().map(|&prefix| table.lookup_prefix(prefix));
    let in_text = table.find_iter(b"3.2.1.0 -> [0:3::1]:80").map(|(_, found)| found);
    let listed = table.entries().take(100);
    assert_eq!(table.lookup_many(&addresses).len(), addresses.len());
    for found in
        single.chain(within).chain(table.lookup_many(&addresses)).flatten().chain(in_text).chain(listed)
    {
        assert!(found.prefix().length() <= 128 && found.label().len() < edited.bytes.len());
    }
    assert_eq!(table.is_empty(), format!("{table:?}").contains("len: 0,"));
    if let Ok(bytes) = table.to_bytes() {
        IpTable::from_bytes(&bytes).unwrap().verify().unwrap();
    }
});

//! Lookups in the real prefixes. Each contestant sums the first bytes of the labels that it finds.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use ipnet::{IpNet, Ipv4Net, Ipv6Net};
use poptrie::Poptrie;
use prefix_trie::PrefixMap;
use strawl::ip::{IpTable, Match, Prefix};
use strawl_bench::{at_least, lines, once, read, row, selected, table, time};

const QUERIES: usize = 1 << 21;
const ROUNDS: usize = 7;

pub fn run() {
    let names = ["IPv4, random", "IPv4, in random prefixes", "IPv6, in random prefixes"];
    if !names.into_iter().any(selected) {
        return;
    }
    let text = read("prefixes.tsv");
    let (mut builder, mut v4, mut v6) = (IpTable::builder(), Vec::new(), Vec::new());
    for line in lines(&text) {
        let (network, label) = str::from_utf8(line).unwrap().split_once('\t').unwrap();
        let (network, label): (IpNet, _) = (network.parse().unwrap(), label.as_bytes());
        builder.insert(Prefix::new(network.addr(), network.prefix_len()).unwrap(), label).unwrap();
        match network {
            IpNet::V4(network) => v4.push((network, label[0])),
            IpNet::V6(network) => v6.push((network, label[0])),
        }
    }
    let ours = builder.build().unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    table("Lookups", &["addresses", "poptrie", "prefix-trie", "singly", "ratio", "in batches", "ratio"]);

    if selected(names[0]) || selected(names[1]) {
        let poptrie: Poptrie<Ipv4Net, u8> = v4.iter().copied().collect();
        let map: PrefixMap<Ipv4Net, u8> = v4.iter().copied().collect();
        let anywhere: Vec<_> = (0..QUERIES).map(|_| Ipv4Addr::from(random.u32(..))).collect();
        let inside = (0..QUERIES).map(|_| {
            let (network, _) = v4[random.usize(..v4.len())];
            network.addr() | network.hostmask() & Ipv4Addr::from(random.u32(..))
        });
        for (name, queries, targets) in
            [(names[0], anywhere, Some([2.0, 4.0])), (names[1], inside.collect(), None)]
        {
            let peers = (
                |address: Ipv4Addr| poptrie.lookup(address),
                |address: Ipv4Addr| map.get_lpm(&address.into()).map(|found| found.1),
            );
            compare(name, &ours, &queries, peers, targets);
        }
    }
    if selected(names[2]) {
        let poptrie: Poptrie<Ipv6Net, u8> = v6.iter().copied().collect();
        let map: PrefixMap<Ipv6Net, u8> = v6.iter().copied().collect();
        let inside = (0..QUERIES).map(|_| {
            let (network, _) = v6[random.usize(..v6.len())];
            network.addr() | network.hostmask() & Ipv6Addr::from(random.u128(..))
        });
        let peers = (
            |address: Ipv6Addr| poptrie.lookup(address),
            |address: Ipv6Addr| map.get_lpm(&address.into()).map(|found| found.1),
        );
        compare(names[2], &ours, &inside.collect::<Vec<_>>(), peers, Some([1.25, 1.25]));
    }
}

fn compare<'a, A: Copy + Into<IpAddr>>(
    name: &str,
    ours: &IpTable,
    queries: &[A],
    (poptrie, map): (impl Fn(A) -> Option<&'a u8>, impl Fn(A) -> Option<&'a u8>),
    targets: Option<[f64; 2]>,
) {
    if !selected(name) {
        return;
    }
    let theirs = |found: Option<&u8>| found.map_or(0, |&letter| u64::from(letter));
    let letter = |found: Option<Match>| theirs(found.and_then(|found| found.label().first()));
    let contestants: [&dyn Fn() -> u64; 4] = [
        &|| queries.iter().map(|&address| theirs(poptrie(address))).sum(),
        &|| queries.iter().map(|&address| theirs(map(address))).sum(),
        &|| queries.iter().map(|&address| letter(ours.lookup(address))).sum(),
        &|| ours.lookup_many(queries).map(letter).sum(),
    ];
    // They take turns, so that a change in the machine's load falls on all of them.
    let (mut least, mut answer) = ([f64::MAX; 4], None);
    for _ in 0..ROUNDS {
        for (contestant, least) in contestants.iter().zip(&mut least) {
            let (seconds, sum) = once(contestant);
            assert_eq!(sum, *answer.get_or_insert(sum), "{name}: the answers differ");
            *least = least.min(seconds / queries.len() as f64);
        }
    }
    let [poptrie, map, singly, batched] = least;
    let ratio = |seconds: f64, index: usize| {
        let ratio = poptrie.min(map) / seconds;
        targets
            .map_or(format!("{}×", strawl_bench::figure(ratio)), |targets| at_least(ratio, targets[index]))
    };
    row(&[
        name.into(),
        time(poptrie),
        time(map),
        time(singly),
        ratio(singly, 0),
        time(batched),
        ratio(batched, 1),
    ]);
}

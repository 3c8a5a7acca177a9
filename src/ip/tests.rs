use std::collections::{BTreeMap, BTreeSet};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::ops::ControlFlow;

use fastrand::Rng;

use super::batch::{BATCH, Routes};
use super::prefix::{from_left_aligned, host_mask, left_aligned};
use super::recognise::Recogniser;
use super::scan::Addresses;
use super::*;
use crate::classic::bit_trie::BitTrie;
use crate::simd::Level;
use crate::store::{self, Kind, Saved};

type Entries = Vec<(Prefix, String)>;

fn build(entries: &Entries) -> IpTable {
    let mut builder = IpTable::builder();
    entries.iter().for_each(|(prefix, label)| builder.insert(*prefix, label).unwrap());
    builder.build().unwrap()
}

fn answer(found: Option<Match>) -> Option<(Prefix, String)> {
    found.map(|found| (found.prefix(), String::from_utf8(found.label().to_vec()).unwrap()))
}

fn linear_scan(entries: &Entries, query: Prefix) -> Option<(Prefix, String)> {
    let holds = |prefix: &Prefix| {
        prefix.length() <= query.length() && Prefix::clamped(query.address(), prefix.length()) == *prefix
    };
    let same_family =
        entries.iter().filter(|(prefix, _)| prefix.address().is_ipv4() == query.address().is_ipv4());
    same_family.filter(|(prefix, _)| holds(prefix)).max_by_key(|(prefix, _)| prefix.length()).cloned()
}

/// A prefix that shares some of its bits with one of `near`, so that prefixes nest and touch.
fn random_prefix(random: &mut Rng, near: &Entries) -> Prefix {
    let fresh = from_left_aligned(random.u128(..), random.bool());
    let base = random.choice(near).map_or(fresh, |(prefix, _)| prefix.address());
    let base = if random.u8(..8) == 0 { fresh } else { base };
    let width = if base.is_ipv4() { 32 } else { 128 };
    let noise = [random.u128(..), u128::MAX, 0][random.usize(..3)] & host_mask(random.u8(..=width));
    let length = if random.u8(..4) == 0 { width } else { random.u8(..=width) };
    Prefix::clamped(from_left_aligned(left_aligned(base) ^ noise, base.is_ipv4()), length).canonical()
}

fn random_entries(random: &mut Rng, count: usize) -> Entries {
    let mut entries = Entries::new();
    for _ in 0..count {
        entries.push((random_prefix(random, &entries), random.u8(..3).to_string()));
    }
    entries
}

#[test]
fn lookups_agree_with_the_binary_trie_and_a_linear_scan() {
    let mut random = Rng::with_seed(1);
    for round in 0..400 {
        let entries = random_entries(&mut random, if round % 50 == 49 { 3000 } else { round % 50 });
        let table = IpTable::from_bytes(&build(&entries).to_bytes().unwrap()).unwrap();
        let mut tries = [BitTrie::new(), BitTrie::new()];
        for entry @ (prefix, _) in &entries {
            let trie = &mut tries[usize::from(prefix.address().is_ipv6())];
            trie.insert(left_aligned(prefix.address()), prefix.length().into(), entry.clone()).unwrap();
        }
        let binary = |query: Prefix| {
            let trie = &tries[usize::from(query.address().is_ipv6())];
            trie.longest_prefix(left_aligned(query.address()), query.length().into())
                .map(|found| found.1.clone())
        };
        let mut addresses = Vec::new();
        for _ in 0..100 {
            let query = random_prefix(&mut random, &entries);
            assert_eq!(answer(table.lookup_prefix(query)), linear_scan(&entries, query), "{query}");
            assert_eq!(answer(table.lookup_prefix(query)), binary(query), "{query}");
            addresses.push(query.address());
        }
        let distinct: BTreeMap<_, _> = entries.iter().cloned().collect();
        assert!(table.entries().filter_map(|entry| answer(Some(entry))).eq(distinct));
        for (prefix, _) in &entries {
            let (first, is_v4) = (left_aligned(prefix.address()), prefix.address().is_ipv4());
            let last = first | host_mask(prefix.length());
            let edges = [first.wrapping_sub(1), first, last, last.wrapping_add(1)];
            addresses.extend(edges.map(|bits| from_left_aligned(bits, is_v4)));
        }
        for (&address, batched) in addresses.iter().zip(table.lookup_many(&addresses)) {
            let expected = binary(address.to_canonical().into());
            assert_eq!(
                (answer(table.lookup(address)), answer(batched)),
                (expected.clone(), expected),
                "{address}"
            );
        }
    }
}

#[test]
fn every_small_table_across_a_byte_boundary() {
    let prefix = |index: u32| {
        let bits = index.ilog2();
        Prefix::new(Ipv4Addr::from_bits((index - (1 << bits)) << (10 - bits)), 22 + bits as u8).unwrap()
    };
    for chosen in 0..1u32 << 15 {
        let indexes = (1..16).filter(|index| chosen >> (index - 1) & 1 == 1);
        let entries: Entries = indexes.map(|index| (prefix(index), String::new())).collect();
        let table = build(&entries);
        if chosen % 64 == 21 {
            let sorted: BTreeSet<_> = entries.iter().map(|(prefix, _)| *prefix).collect();
            assert!(table.entries().map(|entry| entry.prefix()).eq(sorted));
        }
        for query in (1..16).map(prefix) {
            assert_eq!(answer(table.lookup_prefix(query)), linear_scan(&entries, query));
        }
    }
}

#[test]
fn every_length_nests_and_the_families_stay_apart() {
    for address in [IpAddr::from([255; 4]), [0; 4].into(), [255u8; 16].into(), [0u8; 16].into()] {
        let width = Prefix::from(address).length();
        let nested = (0..=width).map(|length| (Prefix::clamped(address, length), length.to_string()));
        let filler = (0..600).map(|n| from_left_aligned((0x4000_0000 + n) << 96, address.is_ipv4()).into());
        let entries: Entries = nested.chain(filler.map(|prefix| (prefix, String::new()))).collect();
        let table = build(&entries);
        entries
            .iter()
            .for_each(|entry| assert_eq!(answer(table.lookup_prefix(entry.0)).as_ref(), Some(entry)));
        assert_eq!(table.lookup([9; 4]).is_some(), address.is_ipv4());
        assert_eq!(table.lookup(Ipv4Addr::from([9; 4]).to_ipv6_mapped()).is_some(), address.is_ipv4());
        assert_eq!(table.lookup([9u8; 16]).is_some(), address.is_ipv6());
    }
    let entries = ["::ffff:10.0.0.0/104", "::ffff:0:0/96"].map(|text| (text.parse().unwrap(), String::new()));
    let table = build(&entries.to_vec());
    assert_eq!(table.lookup([10, 1, 1, 1]).unwrap().prefix().to_string(), "10.0.0.0/8");
    assert!(table.lookup([11, 1, 1, 1]).is_none());
}

#[test]
fn batches_agree_at_every_level() {
    let mut random = Rng::with_seed(2);
    let entries = random_entries(&mut random, BATCH);
    let saved = Saved::from_bytes(&build(&entries).to_bytes().unwrap()).unwrap();
    let trie = &trie::Trie { words: saved.section(1).unwrap(), root_bytes: [1, 1] };
    let addresses: Vec<_> = entries.iter().map(|(prefix, _)| prefix.address()).collect();
    let expected: Vec<_> = addresses.iter().map(|address| trie.route(address.to_canonical())).collect();
    Level::all()
        .for_each(|level| assert_eq!(level.run(Routes { trie, addresses: &addresses })[..], expected));
}

#[test]
fn ranges_become_the_fewest_prefixes() {
    for (first, last) in (0..40).flat_map(|first| (first..40).map(move |last| (first, last))) {
        let address = |low: u32| IpAddr::from(Ipv4Addr::from_bits(u32::MAX - 39 + low));
        let mut table = IpTable::builder();
        table.insert_range(address(first), address(last), "").unwrap();
        let table = table.build().unwrap();
        (0..40)
            .for_each(|low| assert_eq!(table.lookup(address(low)).is_some(), (first..=last).contains(&low)));
        for prefix in Prefix::covering(address(first), address(last)).unwrap() {
            let parent = Prefix::clamped(prefix.address(), prefix.length() - 1);
            let end = from_left_aligned(left_aligned(parent.address()) | host_mask(parent.length()), true);
            assert!(parent.address() < address(first) || end > address(last));
        }
    }
    let all: Vec<_> = Prefix::covering([0u8; 16].into(), [255u8; 16].into()).unwrap().collect();
    assert_eq!(all, ["::/0".parse().unwrap()]);
    assert!(Prefix::covering([1; 4].into(), [0; 4].into()).is_err());
    assert!(Prefix::covering([1; 4].into(), [1u8; 16].into()).is_err());
}

/// One of 64 addresses at an end of a family, or across a byte's boundary. `zone` says which.
fn address_in(zone: usize, low: u8) -> IpAddr {
    match zone % 4 {
        0 => Ipv4Addr::from_bits(low.into()).into(),
        1 => Ipv4Addr::from_bits(u32::MAX - 63 + u32::from(low)).into(),
        2 => Ipv6Addr::from_bits((1 << 64) - 32 + u128::from(low)).into(),
        _ => Ipv6Addr::from_bits(u128::MAX - 63 + u128::from(low)).into(),
    }
}

/// The ends of up to `most` ranges among 64 addresses. Half of them are prefixes.
fn random_ranges(random: &mut Rng, most: usize) -> Vec<(u8, u8)> {
    let range = |random: &mut Rng| {
        let first = random.u8(..64);
        let host_bits = (1 << random.u8(..6)) - 1;
        if random.bool() { (first & !host_bits, first | host_bits) } else { (first, random.u8(first..64)) }
    };
    (0..random.usize(..=most)).map(|_| range(random)).collect()
}

#[test]
fn the_narrowest_entry_wins_and_then_the_latest() {
    let mut random = Rng::with_seed(7);
    for zone in 0..2000 {
        let ranges = random_ranges(&mut random, 8);
        let mut builder = IpTable::builder();
        for (number, &(first, last)) in ranges.iter().enumerate() {
            builder.insert_range(address_in(zone, first), address_in(zone, last), [number as u8]).unwrap();
        }
        let table = builder.build().unwrap();
        let rebuilt = IpTable::new(table.entries().map(|entry| (entry.prefix(), entry.label()))).unwrap();
        for low in 0..64 {
            let holders = (0u8..).zip(&ranges).filter(|(_, (first, last))| (first..=last).contains(&&low));
            let winner = holders.max_by_key(|&(number, (first, last))| (64 - (last - first), number));
            let found = table.lookup(address_in(zone, low));
            assert_eq!(found.map(|found| found.label()[0]), winner.map(|it| it.0), "{low} in {ranges:?}");
            assert_eq!(rebuilt.lookup(address_in(zone, low)), found);
        }
    }
}

#[test]
fn set_operations_agree_with_sets_of_addresses() {
    let mut random = Rng::with_seed(8);
    for zone in 0..2000 {
        let [(left, left_bits), (right, right_bits)] = [(); 2].map(|()| {
            let ranges = random_ranges(&mut random, 5);
            let bits =
                ranges.iter().flat_map(|&(first, last)| first..=last).fold(0u64, |bits, low| bits | 1 << low);
            let range =
                |&(first, last)| AddressRange::new(address_in(zone, first), address_in(zone, last)).unwrap();
            (ranges.iter().map(range).collect::<IpSet>(), bits)
        });
        let results = [
            (left.union(&right), left_bits | right_bits),
            (left.intersection(&right), left_bits & right_bits),
            (left.difference(&right), left_bits & !right_bits),
        ];
        for (set, bits) in results {
            let addresses = (0..64).filter(|low| bits >> low & 1 == 1).map(|low| address_in(zone, low));
            assert!(
                (0..64).map(|low| address_in(zone, low)).filter(|&it| set.contains(it)).eq(addresses.clone())
            );
            assert_eq!(u128::from(set.ipv4_count()) + set.ipv6_count().unwrap(), bits.count_ones().into());
            // The fewest prefixes are the widest one around each address.
            let widest = |address: IpAddr| {
                let around =
                    (0..7).rev().map(|bits| Prefix::clamped(address, Prefix::from(address).length() - bits));
                let held = |prefix: &Prefix| {
                    let inside =
                        addresses.clone().filter(|&it| Prefix::clamped(it, prefix.length()) == *prefix);
                    inside.count() as u128 == AddressRange::from(*prefix).span() + 1
                };
                around.into_iter().find(held).unwrap()
            };
            if zone % 5 == 0 {
                assert!(set.prefixes().eq(addresses.clone().map(widest).collect::<BTreeSet<_>>()));
            }
        }
    }
}

#[test]
fn a_set_keeps_the_families_apart() {
    let set = |text: &str| text.split(' ').map(|it| it.parse::<AddressRange>().unwrap()).collect::<IpSet>();
    let all = set("8000::/1 0.0.0.0-255.255.255.255 ::/1");
    assert_eq!(
        (format!("{all:?}"), all.ipv4_count(), all.ipv6_count()),
        ("{0.0.0.0/0, ::/0}".into(), 1 << 32, None)
    );
    assert_eq!(all.difference(&set("::/0 ::ffff:128.0.0.0/97")), set("0.0.0.0/1"));
}

#[test]
fn damaged_sections_never_panic_or_hang() {
    let mut random = Rng::with_seed(3);
    let entries = random_entries(&mut random, 60);
    let addresses: Vec<_> = entries.iter().map(|(prefix, _)| prefix.address()).collect();
    let saved = Saved::from_bytes(&build(&entries).to_bytes().unwrap()).unwrap();
    for _ in 0..2000 {
        let mut sections = [0, 1, 2, 3].map(|index| saved.section::<u8>(index).unwrap().to_vec());
        let section = &mut sections[random.usize(..4)];
        for _ in 0..random.usize(1..200) {
            let at = random.usize(..section.len());
            let from = random.usize(..section.len());
            section[at] = [random.u8(..), section[from], 0xFF][random.usize(..3)];
        }
        if random.u8(..8) == 0 {
            section.truncate(random.usize(..section.len()) & !15);
        }
        let bytes =
            store::to_bytes(Kind::IpTable, |out| sections.iter().try_for_each(|part| out.section(part)));
        let Ok(table) = IpTable::from_bytes(&bytes.unwrap()) else { continue };
        let single = entries
            .iter()
            .flat_map(|(prefix, _)| [table.lookup(prefix.address()), table.lookup_prefix(*prefix)]);
        for found in single.chain(table.lookup_many(&addresses)).flatten().chain(table.entries().take(200)) {
            assert!(found.prefix().length() <= 128 && found.label().len() <= sections[3].len());
        }
    }
}

#[test]
fn progress_can_interrupt() {
    let error = IpTable::builder().on_progress(|_| ControlFlow::Break(())).build().unwrap_err();
    assert_eq!(error.kind(), crate::ErrorKind::Interrupted);
}

fn jumble(random: &mut Rng, most: usize) -> String {
    let pieces =
        [":", ":", "::", ".", ".", "0", "1", "25", "255", "256", "fF", "abcd", "1.2.3.4", "1:2:3:", "12a:"];
    let rare = [" ", "x", "%2", "\\n", "[", "]", "\x1b[", "m", "é", "\\u003"];
    let piece = |random: &mut Rng| {
        let from = if random.u8(..8) == 0 { &rare[..] } else { &pieces };
        random.choice(from).copied()
    };
    (0..random.usize(..most)).filter_map(|_| piece(random)).collect()
}

#[test]
fn parsing_agrees_with_the_standard_library() {
    let (mut random, mut valid) = (Rng::with_seed(4), 0);
    for _ in 0..300_000 {
        let text = jumble(&mut random, 10);
        assert_eq!(parse::try_address(text.as_bytes()), text.parse().ok(), "{text}");
        valid += usize::from(text.parse::<IpAddr>().is_ok());
    }
    assert!(valid > 1000);
    let cases = [("010.0.0.0/8", "zero"), ("1.2.3.256", "255"), ("::/129", "128"), ("1.2.3.4/", "length")];
    for (text, why) in cases.into_iter().chain([("1.0.0.0/255.0.255.0", "netmask"), ("1.2.3", "not an IP")]) {
        assert!(text.parse::<Prefix>().unwrap_err().to_string().contains(why), "{text}");
    }
}

#[test]
fn addresses_in_running_text_at_every_offset() {
    // The addresses are between angle quotes.
    let cases = [
        "from «192.0.2.7»:443, («10.0.0.1») \"«1.1.1.1»\" ...«8.8.8.8». «1.2.3.4»-«1.2.3.9» «10.0.0.0»/8",
        "http://u@«255.255.255.255»/a?ip=«0.0.0.0»&b http://[«2001:db8::1»]:80/ host/«1.2.3.4» a_«1.2.3.4»_b",
        "1.2.3.4.5 999.1.1.1 1192.0.2.7 v1.2.3.4 1.2.3.4a 1.2.3.1000 1.2.3 010.1.1.1 4.3.2.1.in-addr.arpa",
        "12:30:45 2026:12:30:45.123 00:1a:2b:3c:4d:5e 20:00:00:25:b5:00:00:0f 1:2:3:4:5:6:7:8:9:a 1::2::3",
        "std::vector Foo::add a :: b x[::2x] 12345::1 ::1.2.3 2001:db8::1x Chrome/120.0.0.0 ::abs",
        "«::1» [«::»]:22 «fe80::1»%eth0 «2001:db8::». «2001:DB8::A»: no src:«2001:db8::1» IPv6:«::2» ip:«::1»",
        "«2001:0db8:1111:2222:3333:4444:5555:6666» «1:2:3:4:5:6:7:8»:443 «2001:db8::1»:54321 «::1»:eth0",
        "d41d8cd98f00b204:«2001:db8::1»:d41d8cd98f00b204 \x1b[«10.1.2.3» 2001:db8::123456",
        "«::ffff:192.0.2.1»:80 «64:ff9b:1111:2222:3333:4444:192.168.100.200» 12:30:45:«1.2.3.4» «1.2.3.4»:«1::2»",
        "IP «192.0.2.9».51000 > «198.51.100.1».443: Flags [S] «192.0.2.9».ftp-data > «198.51.100.1».22: ok",
        "IP6 «2001:db8::1».546 > «ff02::1:2».dhcpv6-server: a 1.2.3.4.5 1.2.3.4.6 1.2.3.4.99999 > 1.2.3.4.5 b",
        "tcp4 0 0  «192.0.2.9».22   «198.51.100.1».51000  ESTABLISHED\ntcp4 0 0  «127.0.0.1».25  *.*  LISTEN",
        "a\\n«1.2.3.4»\\t«2001:db8::1» %2F%2F«1.2.3.4»%20«5.6.7.8» \\u003c«1.2.3.4» \x1b[1;31m«1.2.3.4»\x1b[0m 5%«192.0.2.1»",
    ];
    for (case, shift) in cases.iter().flat_map(|case| (0..70).map(move |shift| (case, shift))) {
        let text = " ".repeat(shift) + &case.replace(['«', '»'], "");
        let expected: Vec<_> = case.split(['«', '»']).skip(1).step_by(2).collect();
        for level in Level::all() {
            let found: Vec<_> = Addresses::new(text.as_bytes(), level).collect();
            assert_eq!(found.iter().map(|(place, _)| &text[place.clone()]).collect::<Vec<_>>(), expected);
            found.into_iter().for_each(|(place, address)| assert_eq!(text[place].parse(), Ok(address)));
        }
    }
}

#[test]
fn the_filter_misses_nothing() {
    let mut random = Rng::with_seed(5);
    for _ in 0..30_000 {
        let bits = random.u128(..) & random.u128(..) & !host_mask(random.u8(32..));
        let planted: IpAddr = if random.bool() {
            Ipv6Addr::from_bits(bits | 1 << 127).into()
        } else {
            from_left_aligned(bits, true)
        };
        let text = format!("{} {planted} {}", jumble(&mut random, 40), jumble(&mut random, 20)).into_bytes();
        let mut recogniser = Recogniser::default();
        let marks = (0..text.len()).filter(|&at| matches!(text[at], b'.' | b':'));
        let expected: Vec<_> =
            marks.filter_map(|at| recogniser.address_at(&text, at, &super::scan::Any)).collect();
        assert!(expected.iter().any(|&(_, address)| address == planted), "{}", text.escape_ascii());
        assert!(expected.is_sorted_by(|left, right| left.0.end <= right.0.start), "{}", text.escape_ascii());
        for level in Level::all() {
            assert_eq!(Addresses::new(&text, level).collect::<Vec<_>>(), expected, "{}", text.escape_ascii());
        }
    }
}

#[test]
fn an_address_depends_on_its_context_alone() {
    let mut random = Rng::with_seed(6);
    for _ in 0..5000 {
        let long = |random: &mut Rng| ["a", "1:", "12.", "x"][random.usize(..4)].repeat(random.usize(..80));
        let text: String = (0..6).map(|_| long(&mut random) + &jumble(&mut random, 8)).collect();
        let text = text.as_bytes();
        let starts = random.usize(..=text.len());
        let starts = starts..text.len().min(starts + random.usize(..200));
        let found = |part: std::ops::Range<usize>| {
            let places =
                addresses(&text[part.clone()]).map(|(place, address)| (part.start + place.start, address));
            places.filter(|(start, _)| starts.contains(start)).collect::<Vec<_>>()
        };
        let part = starts.start.saturating_sub(CONTEXT.0)..text.len().min(starts.end + CONTEXT.1);
        assert_eq!(found(part), found(0..text.len()), "{starts:?} of {}", text.escape_ascii());
    }
}

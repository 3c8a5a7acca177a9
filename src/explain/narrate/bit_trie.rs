//! The binary trie: the longest prefix of an address, and the greatest XOR of two numbers.

use super::record::record;
use super::trie::insert_at_once;
use crate::classic::bit_trie::BitTrie;
use crate::classic::observer::Event;
use crate::classic::sequence::common_prefix;
use crate::explain::lesson::{Kind, Lesson, Mark, Meter, Row};
use crate::explain::text::{counted, quote};

const INSERT: &str = "Store each entry as a path, an edge for each bit, and mark where it ends.";
const FOLLOW: &str = "Follow the address from the root, a bit at a time.";
const REMEMBER: &str = "At a marked state, remember its prefix: it is longer than any before.";
const STOP: &str = "When the edges or the bits run out, the last prefix remembered is the answer.";
const OPPOSITE: &str = "For each bit of a number, take the edge for the opposite bit: the XOR gets a 1.";
const SAME: &str = "If there is no such edge, take the other one: the XOR gets a 0.";
const KEEP: &str = "The path spells the number's best partner. Keep the best pair so far.";

type Trie = BitTrie<u16, ()>;

/// The key that begins with `bits`.
fn key(bits: &[char]) -> u16 {
    bits.iter().zip((0..u16::BITS).rev()).map(|(&bit, place)| u16::from(bit == '1') << place).sum()
}

/// Tells the insertion of `bits`, which the sentence calls `name`.
fn insert(lesson: &mut Lesson, trie: &mut Trie, name: &str, bits: &[char]) {
    let (events, old) = record(|events| trie.slot(key(bits), bits.len() as u32, events).replace(()));
    let (end, added) = insert_at_once(lesson, bits, &events);
    let end = if end == 0 { "the root".into() } else { format!("state {end}") };
    let sentence = match old {
        Some(()) => format!("{name} is in the trie already, so nothing changes."),
        None => format!("{name} needs {}, and ends at {end}.", counted(added, "new state")),
    };
    lesson.say(INSERT, sentence, vec![Row::symbols("entry", bits)]);
}

/// A prefix as routing tables write it.
fn starred(prefix: &[char]) -> String {
    quote(&[prefix, &['*']].concat())
}

pub(in crate::explain) fn longest_prefix(prefixes: &[Vec<char>], address: &[char]) -> Lesson {
    let mut lesson = Lesson {
        title: "Longest prefix",
        idea: "A router sends a packet by the longest prefix in its table that begins the address. In a binary trie \
               all prefixes of the address lie on one path, so a lookup takes at most one step for each bit, however \
               large the table is.",
        rules: &[INSERT, FOLLOW, REMEMBER, STOP],
        meter: Meter {
            unit: "Bits compared",
            own: "binary trie",
            naive: "trying every prefix",
            preparation: 0,
        },
        ..Lesson::default()
    };
    let mut trie = Trie::new();
    prefixes.iter().for_each(|prefix| insert(&mut lesson, &mut trie, &starred(prefix), prefix));

    lesson.next.phase = "Look up";
    lesson.next.result = "Longest prefix: none yet".into();
    // What trying every prefix has spent on the first `depth` bits.
    let naive = |depth: usize| {
        let cost = |prefix: &Vec<char>| prefix.len().min(common_prefix([prefix, address]).len() + 1);
        prefixes.iter().map(|prefix| cost(prefix).min(depth)).sum::<usize>()
    };
    let rows = |depth: usize, best: usize, mark: Option<Mark>| {
        let mut row = Row::symbols("address", address).mark(0..depth, Mark::Known);
        row.marks.extend(mark.map(|mark| (depth, mark)));
        vec![Row::ruler("bit", address.len()), row, Row::span("longest", 0..best)]
    };
    let (events, found) = record(|events| trie.walk(key(address), address.len() as u32, events));
    let (mut state, mut depth, mut best) = (0, 0, 0);
    for event in events {
        match event {
            Event::Follow { from, to } => {
                (lesson.next.count, lesson.next.naive) = (depth + 1, naive(depth + 1));
                lesson.use_arrow(from, Some(address[depth]));
                lesson.mark_state(to, Mark::Current);
                let sentence =
                    format!("Bit {depth} is {}, which leads to state {to}.", quote(&[address[depth]]));
                lesson.say(FOLLOW, sentence, rows(depth, best, Some(Mark::Current)));
                (state, depth) = (to, depth + 1);
            }
            Event::Word { state } => {
                best = depth;
                let prefix = starred(&address[..best]);
                lesson.mark_state(state, Mark::Current);
                lesson.next.result = format!("Longest prefix: {prefix}");
                let sentence = format!("{prefix} ends here, so it is the longest match so far.");
                lesson.say(REMEMBER, sentence, rows(depth, best, None));
            }
            _ => {}
        }
    }
    let stuck = address.get(depth).copied();
    (lesson.next.count, lesson.next.naive) = (depth + usize::from(stuck.is_some()), naive(address.len()));
    lesson.mark_state(state, if stuck.is_some() { Mark::Differ } else { Mark::Current });
    let reason = stuck.map_or("The address has run out".into(), |bit| {
        format!("There is no edge for {} from {}", quote(&[bit]), lesson.graph.name(state))
    });
    let outcome = if found.is_some() {
        format!("the answer is {}", starred(&address[..best]))
    } else {
        lesson.next.result = "Longest prefix: none".into();
        "no prefix matches".into()
    };
    lesson.say(STOP, format!("{reason}, so {outcome}."), rows(depth, best, stuck.map(|_| Mark::Differ)));
    lesson
}

pub(in crate::explain) fn xor_max(numbers: &[u8]) -> Lesson {
    let mut lesson = Lesson {
        title: "Greatest XOR",
        idea: "An XOR has a 1 wherever two numbers differ, and one bit outweighs all the bits after it. So a number's \
               best partner differs from it as early as possible, and one walk down a binary trie finds it. For n \
               numbers that makes n walks, where there are about n²/2 pairs.",
        rules: &[INSERT, OPPOSITE, SAME, KEEP],
        meter: Meter {
            unit: "Bits compared",
            own: "binary trie",
            naive: "trying every pair",
            preparation: 0,
        },
        ..Lesson::default()
    };
    let width = numbers.iter().filter_map(|number| number.checked_ilog2()).max().unwrap_or(0) as usize + 1;
    let binary = |number: u16| Vec::from_iter(format!("{number:0width$b}").chars());
    let mut trie = Trie::new();
    for &number in numbers {
        let bits = binary(number.into());
        insert(&mut lesson, &mut trie, &format!("{number}, in binary {},", quote(&bits)), &bits);
    }

    lesson.next.phase = "Find partners";
    lesson.next.result = "Greatest: none yet".into();
    let mut best = None;
    for (index, number) in numbers.iter().map(|&number| u16::from(number)).enumerate() {
        let bits = binary(number);
        let (events, xor) = record(|events| trie.xor(key(&bits), width as u32, 1, events));
        let xor = xor.expect("the trie is not empty");
        let (partner, xor_bits) = (number ^ xor, binary(xor));
        let partner_bits = binary(partner);
        let rows = |done: usize, current: Option<usize>| {
            let result = (0..width).map(|at| if at < done { xor_bits[at].into() } else { String::new() });
            vec![
                Row::symbols("number", &bits).mark(current, Mark::Source),
                Row::symbols("partner", &partner_bits[..done]).mark(current, Mark::Current),
                Row::new("XOR", Kind::Numbers, result).mark(current, Mark::Current),
            ]
        };
        let mut leaf = 0;
        for (depth, event) in events.into_iter().enumerate() {
            let Event::Follow { from, to } = event else { continue };
            leaf = to;
            lesson.next.count += 1;
            lesson.next.naive += numbers.len() - 1 - index;
            lesson.use_arrow(from, Some(partner_bits[depth]));
            lesson.mark_state(to, Mark::Current);
            let (own, taken) = (quote(&[bits[depth]]), quote(&[partner_bits[depth]]));
            let (rule, effect) = if xor_bits[depth] == '1' {
                (OPPOSITE, format!("and there is an edge for {taken}, so the XOR gets a 1"))
            } else {
                (SAME, format!("and the only edge is for {taken} too, so the XOR gets a 0"))
            };
            lesson.say(
                rule,
                format!("The next bit of {number} is {own}, {effect}."),
                rows(depth + 1, Some(depth)),
            );
        }
        let verdict = if best < Some(xor) {
            best = Some(xor);
            lesson.next.result = format!("Greatest: {number} XOR {partner} = {xor}");
            "the greatest so far"
        } else {
            "no greater than before"
        };
        let sentence =
            format!("The path spells {partner}, and {number} XOR {partner} = {xor}, which is {verdict}.");
        lesson.mark_state(leaf, Mark::Current);
        lesson.say(KEEP, sentence, rows(width, None));
    }
    lesson
}

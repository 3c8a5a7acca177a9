//! STIX patterns: any text is read or counted, and a pattern gives the values that satisfy it alone.
#![no_main]

use strawl::find::Set;
use strawl::input::patterns::Patterns;
use strawl_fuzz::Dice;
use strawl_fuzz::reading::file;

/// A random expression whose values all differ, and those of them that satisfy it alone.
fn expression(dice: &mut Dice, depth: usize, count: &mut usize) -> (String, Vec<String>) {
    let choice = dice.below(if depth == 0 { 4 } else { 7 });
    if choice < 4 {
        *count += 1;
        let host = format!("h{count}.test");
        let operators = [("=", ""), ("IN (", ")"), ("NOT =", ""), ("LIKE", "")];
        let (operator, end) = operators[choice];
        let space = dice.pick(&["", " ", "\n", "/* ' */"]);
        (
            format!("a:'b]'[*].value {operator}{space}'{host}'{end}"),
            Vec::from_iter((choice < 2).then_some(host)),
        )
    } else {
        let [left, right] = [(); 2].map(|()| expression(dice, depth - 1, count));
        match choice {
            4 => (format!("({} AND {})", left.0, right.0), Vec::new()),
            _ => (format!("({} OR {})", left.0, right.0), [left.1, right.1].concat()),
        }
    }
}

fn entries(pattern: &str) -> Vec<String> {
    let indicator = serde_json::json!({"type": "indicator", "pattern": pattern});
    let feed = Patterns::new([file("feed", indicator.to_string().as_bytes())]);
    let set = feed.build(Set::builder().indicators(true)).unwrap();
    (0..set.len()).map(|index| String::from_utf8_lossy(set.pattern(index).unwrap()).into_owned()).collect()
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    entries(&String::from_utf8_lossy(data));
    let (pattern, values) = expression(&mut Dice(data), 5, &mut 0);
    assert_eq!(entries(&format!("[{pattern}]")), values, "{pattern}");
});

//! The help of every command at every depth, the manual page and the completions.

use crate::common::Sandbox;

/// Makes the files that the examples name, so that each example finds something.
const FILES: &str = r#"
    set -e
    cp "$REPO"/examples/{domains.txt,proxy.log,proxy.jsonl} .
    echo '192.0.2.7 - - GET /' > access.log
    gzip -k proxy.log access.log
    mkdir src mail crawl
    echo 'TODO: write to Ada about the colour' | tee src/notes mail/1 draft.txt novel.txt > notes.log
    printf 'name,team\nAda,engines\n' > people.csv
    echo Ada > names.txt
    printf 'keyword,kind\n*cdn.*.example*,tracker\n' > hunting.csv
    echo '^cron:' > rules; echo 'sshd: failed' > syslog
    printf '>probe\nGATTACA\n' | tee probes.fa > genome.fa
    printf 'colour\tcolor\n' > spelling.tsv
    printf '%s\t2\n' tea ten inn prefix receive > words.tsv
    printf '%s\n' 911 9112 | strawl dict build -o phone-numbers.strawl
    text="to be or not to be $(seq -s ' ' 100)"
    for copy in 1 2; do printf '{"text": "%s", "body": "%s", "question": "%s"}\n' "$text"{,,}; done > test.jsonl
    gzip < test.jsonl | tee corpus.jsonl.gz > crawl.jsonl.gz
    echo '{"prefixes": [{"ip_prefix": "0.0.0.0/0", "service": "S3", "region": "us-east-1"}]}' > ip-ranges.json
    printf 'network,label\n10.0.0.0/8,office\n' > offices.csv
    echo 10.0.0.0/8 > offices.txt
    cp access.log auth.log
    cp "$REPO"/examples/{hosts,feed.csv,allow.txt} .
    mkdir -p logs; cp "$REPO"/examples/proxy.log logs
    tar czf logs.tgz logs; echo logs.tgz > .ignore
    strawl compile -f domains.txt -o domains.strawl
    strawl index build -o corpus.index test.jsonl
    strawl dict build -o words.strawl words.tsv
    cp "$REPO"/examples/dict/cities.csv "$REPO"/examples/ip/flows.log .
    strawl dict build -i --rows --column name -o cities.strawl cities.csv
    printf 'tee\t5\n' > new.tsv; echo ten > gone.txt
    strawl ip build -o networks.strawl ip-ranges.json
"#;

/// Each command line, such as `strawl dict get`, with its help.
fn commands(sandbox: &Sandbox) -> Vec<(String, String)> {
    let (mut unread, mut commands) = (vec!["strawl".to_owned()], Vec::new());
    while let Some(command) = unread.pop() {
        let help = sandbox.sh(&format!("{command} --help")).text();
        // Each parent names its list in its own way, but every list has `help` in it.
        let list = help.split("\n\n").find(|section| section.contains("\n  help  ")).unwrap_or_default();
        let entries = list.lines().skip(1).filter(|line| !line.starts_with("   "));
        let names = entries.filter_map(|line| line.split_whitespace().next());
        unread.extend(names.filter(|name| *name != "help").map(|name| format!("{command} {name}")));
        commands.push((command, help));
    }
    for deep in ["strawl dict get", "strawl analyze xor-max", "strawl explain trie"] {
        assert!(commands.iter().any(|(command, _)| command == deep), "{deep}");
    }
    commands
}

/// The long flags that a help lists, without their dashes.
fn flags(help: &str) -> impl Iterator<Item = &str> {
    let listed = help.lines().filter(|line| line.starts_with("  -") || line.starts_with("      --"));
    listed
        .filter_map(|line| line.split_whitespace().take(2).find_map(|word| word.strip_prefix("--")))
        .filter_map(|flag| flag.split(['[', '=', '.']).next())
}

#[test]
fn every_help_has_an_example_that_runs() {
    let sandbox = Sandbox::new();
    sandbox.sh(&format!("mkdir files; cd files\n{FILES}")).prints("");
    let records = sandbox.read("files/test.jsonl");
    sandbox.write("files/crawl/1.jsonl.zst", zstd::encode_all(&records[..], 1).unwrap());
    for (command, help) in commands(&sandbox) {
        let sections = help.split("\n\n").filter(|section| section.starts_with("Example"));
        let examples = sections.flat_map(|section| section.lines().skip(1)).collect::<Vec<_>>().join("\n");
        assert!(examples.contains(&format!("{command} ")), "{command} has no example of itself");
        let run =
            sandbox.sh(&format!("set -eo pipefail; rm -rf copy; cp -r files copy; cd copy\n{examples}"));
        assert!(run.status == 0 && !run.stderr.contains("warning"), "{examples}: {}", run.stderr);
    }
}

#[test]
fn both_helps_of_find_group_the_flags_alike() {
    let groups =
        ["What to search for", "What matches", "What is opened", "What a record is", "What is written"];
    for flag in ["-h", "--help"] {
        let help = Sandbox::new().sh(&format!("strawl find {flag}")).text();
        let headings = help.lines().filter(|line| line.starts_with("What "));
        let titles: Vec<_> = headings.map(|line| line.split([':', '(']).next().unwrap().trim()).collect();
        assert_eq!(titles, groups, "{flag}");
        assert!(help.matches("\nOptions:").count() <= 1, "{flag}");
    }
}

#[test]
fn a_common_mistake_is_told_its_next_step() {
    let sandbox = Sandbox::new();
    sandbox.write("words", "the\ntea\n");
    sandbox.sh("strawl dict complete words t").fails(&["words", "strawl dict build"]);
    sandbox.sh("strawl index count words t").fails(&["words", "strawl index build"]);
    sandbox.sh("strawl find --set words words").fails(&["words", "-f", "strawl compile"]);

    sandbox.sh("strawl dict build -o saved words").prints("");
    sandbox.sh("strawl dict fuzzy saved hte -d 1").ends(1, "", &["--transpositions would find 'the'"]);
    // A saved file of another kind is not a corpus to build from.
    let wrong_kind = sandbox.sh("strawl index count saved t");
    assert!(wrong_kind.status == 2 && !wrong_kind.stderr.contains("index build"), "{}", wrong_kind.stderr);
}

#[test]
fn the_manual_has_a_section_for_every_command_with_its_flags() {
    let sandbox = Sandbox::new();
    let manual = sandbox.sh("strawl man").text().replace("\\-", "-");
    for (command, help) in commands(&sandbox).into_iter().skip(1) {
        let title = format!("\"{}\"\n", command.to_uppercase());
        let section = manual.split("\n.SH ").find(|section| section.starts_with(&title)).expect(&command);
        assert!(section.contains("Example"), "{command}");
        flags(&help).for_each(|flag| assert!(section.contains(&format!("--{flag}")), "{command} --{flag}"));
    }
}

#[test]
fn every_shell_completes_every_command_and_flag() {
    let sandbox = Sandbox::new();
    let commands = commands(&sandbox);
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = sandbox.sh(&format!("strawl completions {shell}")).text();
        let words: std::collections::HashSet<_> = script
            .split(|c: char| !c.is_alphanumeric() && c != '-')
            .map(|word| word.trim_start_matches('-'))
            .collect();
        for (command, help) in &commands {
            for word in command.split(' ').chain(flags(help)) {
                assert!(words.contains(word), "{shell} lacks {word} of {command}");
            }
        }
    }
    // In bash, as if Tab were pressed where each command's last word is due.
    let mut script = "source <(strawl completions bash)\n".to_owned();
    for (parent, name) in commands.iter().filter_map(|(command, _)| command.rsplit_once(' ')) {
        let before = parent.split(' ').count();
        script += &format!(
            "COMP_WORDS=({parent} ''); COMP_CWORD={before}; _strawl strawl '' {}\n\
             [[ \" ${{COMPREPLY[*]}} \" = *' {name} '* ]] || echo {parent} {name}\n",
            parent.rsplit(' ').next().unwrap()
        );
    }
    sandbox.sh(&script).prints("");
}

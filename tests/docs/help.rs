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
    strawl compile -f domains.txt -o domains.strawl
    strawl index build -o corpus.index test.jsonl
    strawl dict build -o words.strawl words.tsv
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
        let section = help.lines().skip_while(|line| !line.starts_with("Example")).skip(1);
        let examples = section.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join("\n");
        assert!(examples.contains(&format!("{command} ")), "{command} has no example of itself");
        let run =
            sandbox.sh(&format!("set -eo pipefail; rm -rf copy; cp -r files copy; cd copy\n{examples}"));
        assert!(run.status == 0 && !run.stderr.contains("warning"), "{examples}: {}", run.stderr);
    }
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

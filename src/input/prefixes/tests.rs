use super::*;
use crate::input::tests::{file_with, listening};

/// The entry for 10.0.0.5 as `PREFIX LABEL`, and the warnings.
fn entry(text: &str) -> Result<(String, Vec<String>)> {
    let (options, warnings) = listening();
    let table =
        Prefixes::new([file_with(text.as_bytes()).path()]).options(options).build(IpTable::builder())?;
    let found = table.lookup([10, 0, 0, 5]);
    let shown = found.map(|found| format!("{} {}", found.prefix(), String::from_utf8_lossy(found.label())));
    Ok((shown.unwrap_or_default(), warnings.try_iter().collect()))
}

#[track_caller]
fn all_give(expected: &str, texts: &[&str]) {
    for text in texts {
        assert_eq!(entry(text).map_err(|error| error.to_string()), Ok((expected.into(), vec![])), "{text:?}");
    }
}

#[test]
fn rows_mean_the_same_on_any_line() {
    let cases: [(&str, &[&str]); 5] = [
        (
            "10.0.0.0/24 a b",
            &[
                "10.0.0.0/24 a b",
                "  10.0.0.0/24 \t a b  # note, \"",
                "10.0.0.0/24\ta b\t# note",
                "10.0.0.0/24, a b ; note",
                "10.0.0.0/24;a b;;",
                "\"10.0.0.0/24\",\"a b\"",
                "10.0.0.0/24 \"a b\"",
                "10.0.0.0/255.255.255.0 a b",
                "10.0.0.0 255.255.255.0 a b",
                "10.0.0.0,255.255.255.0,a b",
                "10.0.0.0-10.0.0.255 a b",
                "10.0.0.0 - 10.0.0.255 a b",
                "10.0.0.0 - 10.0.0.255,a b",
                "10.0.0.0,10.0.0.255,a b",
                "10.0.0.0 10.0.0.255 a b",
                "\"167772160\",\"167772415\",\"a b\"",
                "281470849515520;281470849515775;a b",
                "::ffff:10.0.0.0/120 a b",
            ],
        ),
        (
            "10.0.0.5/32 ",
            &["10.0.0.5", "\"10.0.0.5\"", "10.0.0.5 ; SBL1", "10.0.0.5; note", "10.0.0.5#note", "10.0.0.5,"],
        ),
        (
            "10.0.0.0/8 Acme, Inc #2",
            &["10.0.0.0/8,Acme, Inc #2", "10.0.0.0/8\tAcme, Inc #2", "10.0.0.0/8,\"Acme, Inc #2\""],
        ),
        ("10.0.0.0/8 192.0.2.1", &["10.0.0.0/8 192.0.2.1", "10.0.0.0/8,192.0.2.1"]),
        (
            "0.0.0.0/0 x",
            &["0.0.0.0 0.0.0.0 x", "0.0.0.0,255.255.255.255,x", "0,4294967295,x", "0.0.0.0/0\tx"],
        ),
    ];
    for (expected, rows) in cases {
        for row in rows {
            all_give(expected, &[row, &format!("# \"list\n; too\n9.0.0.0/8 first\n\n{row}\n::1\n")]);
        }
    }
}

#[test]
fn headers_lay_out_the_columns() {
    all_give(
        "10.0.0.0/24 a",
        &[
            "cidr,label\n10.0.0.0/24,a\ncidr,label\n",
            "Networks\n31.12.2025;;\n\nSite;IPv4 CIDR\na;10.0.0.0/24\n;9.0.0.0/8\n",
            "sep=|\nid|Label|Network\n7|a|10.0.0.0/24\n",
            "start_ip_num,end_ip_num,country\n167772160,167772415,a\n",
            "\"name, short\",ip_to,ip_from\na,10.0.0.255,10.0.0.0\n",
            "Network,Netmask,Site\n10.0.0.0,255.255.255.0,a\n",
            "IP address\tPrefix length\tSite\n10.0.0.0\t24\ta\n",
            "Anfang;Ende;Land\n10.0.0.0;10.0.0.255;a\n",
            "label, last, first\na, 167772415, 167772160\n",
            "prefix   site\n10.0.0.0/24   a\n",
            "cidr,label,note\n9.0.0.0/8,b,\"two\n# lines\"\n10.0.0.0/24,a,\n",
        ],
    );
    all_give("10.0.0.0/8 Acme, Inc", &["cidr,label\n10.0.0.0/8,Acme, Inc\n"]);
    all_give("10.0.0.5/32 10.0.0.9", &["address,gateway\n10.0.0.5,10.0.0.9\n"]);
    all_give("", &["", "# nothing\n", "cidr,label\n", "224.0.0.0,255.255.255.255,x\n"]);
}

#[test]
fn json_as_it_is_published() {
    let aws = r#"{"syncToken": "1", "prefixes": [
        {"ip_prefix": "10.0.0.0/24", "region": "eu-west-1", "service": "S3", "network_border_group": "x"},
        {"ip_prefix": "10.0.0.0/24", "region": "eu-west-1", "service": "EC2"},
        {"ip_prefix": "10.0.0.0/24", "region": "eu-west-1", "service": "AMAZON"}],
        "ipv6_prefixes": [{"ipv6_prefix": "2001:db8::/32", "region": "GLOBAL", "service": "AMAZON"}]}"#;
    all_give("10.0.0.0/24 S3,EC2 eu-west-1", &[aws, &aws.replace('\n', "")]);
    let google = r#"{"prefixes": [{"ipv6Prefix": "2001:db8::/32"},
        {"ipv4Prefix": "10.0.0.0/24", "service": "Google Cloud", "scope": "us-east1"}]}"#;
    all_give("10.0.0.0/24 Google Cloud us-east1", &[google]);
    all_give(
        "10.0.0.0/24 SBL1",
        &[
            "{\"cidr\":\"10.0.0.0\\/24\",\"sblid\":\"SBL1\",\"rir\":\"arin\"}\n\n{\"type\":\"metadata\",\"records\":1}\n",
        ],
    );
    all_give("10.0.0.0/24 b,7", &[r#"[{"z": "b", "cidr": "10.0.0.0/24", "a": 7, "tags": [], "n": null}]"#]);
}

#[test]
fn doubts_get_one_warning() {
    let cases = [
        ("10.0.0.1/8\n10.0.0.2/16\n", "10.0.0.0/16 ", "line 1: host bits"),
        (
            "10.0.0.0/8 a\n10.0.0.0/8 a\n10.0.0.0/8 b\n10.0.0.0/8 c\n",
            "10.0.0.0/8 c",
            "line 3: 10.0.0.0/8 is listed twice",
        ),
        ("Blocked\n10.0.0.0/8\n", "10.0.0.0/8 ", "line 1: 'Blocked' does not"),
        ("10.0.0.5 10.0.0.9\n", "10.0.0.5/32 10.0.0.9", "10.0.0.5-10.0.0.9"),
        ("::ffff:0:0/96\n", "", "matches no address"),
    ];
    for (text, expected, warning) in cases {
        let (found, warnings) = entry(text).unwrap();
        assert!(
            found == expected && matches!(&warnings[..], [only] if only.contains(warning)),
            "{found} {warnings:?}"
        );
    }
}

#[test]
fn bad_rows_are_errors_with_their_line() {
    let cases = [
        ("010.0.0.0/8\n", 1, "zero-padded"),
        ("10.0.0.0,10.0.0.009,a\n", 1, "zero-padded"),
        ("10.0.0/24\n10.0.0.0/8\n", 1, "not an IP"),
        ("10.0.0.0/8\nnonsense\n", 2, "'nonsense'"),
        ("10.0.0.0/8\n\n10.0.0.0/33\n", 3, "32 bits"),
        ("10.0.0.9-10.0.0.1\n", 1, "ends before"),
        ("10.0.0.1-::1\n", 1, "mixes"),
        ("cidr,label\n,a\n10.0.0.0/8,b\n", 2, "does not begin"),
        ("cidr,label\n10.0.0.0/8,\"a\n", 2, "quote"),
        ("first,last\n1,2\n#N/A,4\n", 3, "spreadsheet"),
        ("Oslo,10.0.0.0/8\n", 1, "a header must"),
        ("<html>\n<body>Not found</body>\n", 1, "<html>"),
        ("{\"cidr\":\"10.0.0.0/8\"}\n{\"asn\":1}\n", 2, "'cidr'"),
        ("{\"cidr\":\"10.0.0.0/8\"}\n{\"cidr\":\n", 2, "JSON"),
        ("{\"prefixes\": [\n\n{\"ip_prefix\": \"10.0.0.256/8\"}]}", 3, "255"),
    ];
    for (text, line, why) in cases {
        let error = entry(text).unwrap_err();
        assert!(
            error.line() == Some(line) && error.path().is_some() && error.to_string().contains(why),
            "{error}"
        );
    }
}

#[test]
fn jumbled_rows_never_panic() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces = [
        "10.0.0.0", "/8", "::", "7", "-", " ", "\t", ",", ";", "#", "\"", "\n", "\n", "cidr", "to", "é", "{",
    ];
    for _ in 0..5000 {
        let text: String = (0..random.usize(..12)).filter_map(|_| random.choice(pieces)).collect();
        assert!(entry(&text).err().is_none_or(|error| error.line().is_some()), "{text:?}");
    }
}

#[test]
fn a_quoted_label_before_the_network_may_hold_anything() {
    for label in ["two\nlines", "#1 office", "#1\noffice", ",\nx", "\"\nx"] {
        for above in ["", "x,192.0.2.0/24\n\"# a comment, saved by a spreadsheet\",\n"] {
            let text = format!("label,network\n{above}\"{}\",10.0.0.0/8\n", label.replace('"', "\"\""));
            assert_eq!(entry(&text).unwrap(), (format!("10.0.0.0/8 {label}"), vec![]));
        }
    }
}

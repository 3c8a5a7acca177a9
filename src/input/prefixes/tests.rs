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
        ("010.0.0.0-010.0.0.9\n", 1, "zero-padded"),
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

#[test]
fn a_keyword_may_stand_before_a_network() {
    let texts =
        ["network 10.0.0.0/8\n9.0.0.0/8\n", "9.0.0.0/8\nroute:  10.0.0.0/8\n", "subnet 10.0.0.0 255.0.0.0\n"];
    all_give("10.0.0.0/8 ", &texts);
    for first in ["host a.example", "ip route 9.0.0.0 255.0.0.0", "localhost,home"] {
        let (found, warnings) = entry(&format!("{first}\n10.0.0.0/8,a\n")).unwrap();
        assert!(found == "10.0.0.0/8 a" && warnings[0].contains("line 1"), "{first}: {warnings:?}");
    }
}

#[test]
fn json_of_any_shape() {
    let cases = [
        (
            r#"{"changeNumber": 1, "cloud": "Public", "values": [
                {"name": "A", "id": "A", "properties": {"region": "", "addressPrefixes": ["10.0.0.0/24"]}},
                {"name": "A.West", "properties": {"region": "west", "addressPrefixes": ["::/0", "10.0.0.0/24"],
                    "networkFeatures": ["API"]}}]}"#,
            "A,A.West",
        ),
        (
            r#"{"flag": true, "ssh_keys": ["ssh-rsa AA/"], "hooks": ["10.0.0.0/24"], "web": ["10.0.0.0/24"],
                "importer": ["9.9.9.9"], "domains": {"website": ["*.a.example"]}}"#,
            "hooks,web",
        ),
        (
            r#"{"last_updated_timestamp": "2026-01-01T00:00:00", "regions": [{"region": "west", "cidrs":
                [{"cidr": "10.0.0.0/24", "tags": ["OSN", "STORAGE"]}]}]}"#,
            "OSN,STORAGE west",
        ),
        (r#"{"addresses": ["10.0.0.0/24"], "ipv6_addresses": ["2001:db8::/32"]}"#, "addresses"),
        (r#"{"result": {"ipv4_cidrs": ["10.0.0.0/24"], "etag": "ab"}, "errors": []}"#, "ipv4_cidrs"),
        (
            r#"[{"id": 1, "serviceArea": "Mail", "ips": ["10.0.0.0/24"]}, {"id": 2, "urls": ["a.example"]}]"#,
            "Mail",
        ),
        (r#"{"version": "1.2.3.4", "eu": {"hooks": {"v4": "10.0.0.0/24"}}}"#, "eu hooks"),
        (r#"{"10.0.0.0/24": "a", "::1": {"name": "b"}}"#, "a"),
        (r#"[["10.0.0.0/24", "a", 7], ["::1", "b"]]"#, "a,7"),
        (r#"{"start_ip": "10.0.0.0", "end_ip": "10.0.0.255", "country": "NO"}"#, "NO"),
        (r#"{"data": [{"network": "10.0.0.0", "mask_len": 24, "at": "12:30:45"}]}"#, "12:30:45"),
        (
            r#"{"ipv4Prefix": "9.0.0.0/8", "name": "a", "subnets": [{"cidr": "10.0.0.0/24", "name": "b"}]}"#,
            "b",
        ),
        (r#"{"prefixes": ["10.0.0.0/24"]}"#, ""),
    ];
    for (text, label) in cases {
        all_give(&format!("10.0.0.0/24 {label}"), &[text, &text.replace('\n', "")]);
    }
    for text in
        [r#"{"a": ["10.0.0.0/24", "a.example"]}"#, r#"{"cidr": "10.0.0.0/24", "in": {"cidr": "10.0.0.0/8"}}"#]
    {
        assert!(entry(text).unwrap().1[0].contains("skipped"), "{text}");
    }
    assert_eq!(entry("{\"a\": {\"b\":\n[\"10.0.0.0/33\"]}}").unwrap_err().line(), Some(2));
    assert!(entry(r#"{"error": "not found"}"#).unwrap_err().to_string().contains("no network"));
}

#[test]
fn registries_routes_and_block_lists() {
    let top = "# note\n2.3|arin|1|3|19700101|20260101|-0500\narin|*|ipv4|*|1|summary\narin|US|asn|1|1|20010920|assigned|a\n";
    all_give("10.0.0.4/31 ZA", &[&format!("{top}arin|ZA|ipv4|10.0.0.0|6|20071126|allocated|b\n")]);
    all_give(
        "10.0.0.0/24 reserved",
        &["arin|US|ipv6|2001:db8::|32||assigned\narin||ipv4|10.0.0.0|256||reserved|\n"],
    );
    all_give(
        "10.0.0.0/24 64500_7,8",
        &[
            "2001:db8::\t32\t1\n10.0.0.0\t24\t64500_7,8\n",
            "10.0.0.0,24,\"64500_7,8\"\n",
            "prefix length origin\n10.0.0.0 24.0 64500_7,8\n",
            "```json\n// made today\n{\"64500_7,8\":\n[\"10.0.0.0/24\"]}\n```\n",
            "% dump\n\n64500_7,8\t10.0.0.0/24\t311\n",
        ],
    );
    all_give(
        "10.0.0.0/24 Acme, Inc: lab",
        &[
            "# list\n\n9 Lives:9.0.0.0-9.0.0.1\nAcme, Inc: lab:10.0.0.0-10.0.0.255\n",
            "Acme, Inc: lab : 010.000.000.000 - 010.000.000.255\n9.0.0.0/8\n",
            "// list\n010.000.000.000 - 010.000.000.255 , 100 , Acme, Inc: lab\n",
            "010.000.000.000,010.000.000.255,000,Acme, Inc: lab\n",
        ],
    );
    assert_eq!(entry("Routes\nof today\n10.0.0.0\t24\t7\n").unwrap().0, "10.0.0.0/24 7");
    all_give("10.0.0.0/24 200,a", &["10.0.0.0,10.0.0.255,200,a\n"]);
    let (found, warnings) = entry("010.000.000.000 - 010.000.000.255 , 200 , friend\n").unwrap();
    assert!(found.is_empty() && warnings[0].contains("allowed"));
    for bad in ["arin|US|ipv4|10.0.0.0|0||assigned", "arin|US|ipv4|255.0.0.0|99999999||assigned", "junk"] {
        assert_eq!(entry(&format!("{top}{bad}\n")).unwrap_err().line(), Some(5), "{bad}");
    }
}

/// A MaxMind DB of IPv4 whose tree has `nodes`, and whose one record is a country.
fn mmdb(nodes: &[[u8; 2]]) -> Vec<u8> {
    let text = |text: &str| [&[0x40 | text.len() as u8], text.as_bytes()].concat();
    let record =
        [vec![0xE2], text("country"), vec![0xE1], text("iso_code"), text("NO"), text("asn"), vec![0xA1, 7]];
    let fields = [
        ("node_count", vec![0xC1, nodes.len() as u8]),
        ("record_size", vec![0xA1, 24]),
        ("ip_version", vec![0xA1, 4]),
        ("binary_format_major_version", vec![0xA1, 2]),
        ("binary_format_minor_version", vec![0xA0]),
        ("build_epoch", vec![1, 2, 1]),
        ("database_type", text("Test")),
        ("description", vec![0xE0]),
        ("languages", vec![0, 4]),
    ];
    let tree = nodes.iter().flatten().flat_map(|&child| [0, 0, child]).collect();
    let metadata = fields.into_iter().flat_map(|(name, value)| [text(name), value].concat()).collect();
    [tree, vec![0; 16], record.concat(), b"\xAB\xCD\xEFMaxMind.com\xE9".to_vec(), metadata].concat()
}

#[test]
fn a_maxmind_db_is_read_and_a_damaged_one_refused() {
    let read = |bytes: &[u8]| Prefixes::new([file_with(bytes).path()]).build(IpTable::builder());
    // With two nodes, 2 stands for no record and 18 for the first.
    let sound = mmdb(&[[1, 2], [2, 18]]);
    let table = read(&sound).unwrap();
    let found = table.lookup([100, 0, 0, 1]).unwrap();
    assert_eq!(
        (table.len(), found.prefix().to_string(), found.label()),
        (1, "64.0.0.0/2".into(), &b"NO,7"[..])
    );
    assert!(read(&sound[..40]).unwrap_err().to_string().contains("MaxMind"));
    let shared: Vec<_> = (1..=32).map(|child| [child, child]).collect();
    assert_eq!(read(&mmdb(&shared)).unwrap_err().kind(), crate::ErrorKind::Limit);
}

//! Each syntax, and what is said about a list.

use std::sync::{Arc, Mutex};

use crate::find::Set;
use crate::input::Options;
use crate::input::patterns::Patterns;
use crate::input::source::buffered::cut_reads;

pub(super) fn read(name: &str, list: &str) -> (crate::Result<Set>, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    let (path, warnings) = (folder.path().join(name), Arc::new(Mutex::new(Vec::new())));
    std::fs::write(&path, list).unwrap();
    let told = warnings.clone();
    let options = Options::new().on_warning(move |warning| told.lock().unwrap().push(warning.to_string()));
    let set = Patterns::new([path]).options(options).keep_rows(true).build(Set::builder().indicators(true));
    (set, warnings.lock().unwrap().clone())
}

/// The list has these entries, and a warning with each of `warned`.
#[track_caller]
pub(super) fn check(name: &str, list: &str, entries: &str, warned: &[&str]) -> Set {
    let (set, warnings) = read(name, list);
    let set = set.unwrap();
    let read: Vec<_> =
        (0..set.len()).map(|index| String::from_utf8_lossy(set.pattern(index).unwrap())).collect();
    assert_eq!(read.join(" "), entries, "{warnings:?}");
    assert_eq!(warnings.len(), warned.len(), "{warnings:?}");
    warnings.iter().zip(warned).for_each(|(warning, words)| assert!(warning.contains(words), "{warning}"));
    set
}

#[test]
fn hosts_files() {
    let list = "# Title\n127.0.0.1 localhost localhost.localdomain\n255.255.255.255 broadcasthost\n::1 ip6-localhost\n\
                fe80::1%lo0 localhost\nff02::1 ip6-allnodes\n0.0.0.0 0.0.0.0\n0.0.0.0 a.test # why\n\
                127.0.0.1\tB.test  c.test#d.test\n:: e.test\n0 f.test\n0.0.0.0 wpad\n0.0.0.0 g*.test\n";
    let set =
        check("hosts", list, "a.test b.test c.test e.test f.test wpad", &["line 13: 1 rule is skipped"]);
    assert_eq!((set.count("GET wpad/ wpads"), set.source(2).unwrap().1), (1, 9));
}

#[test]
fn ad_blocking_rules() {
    let list = "[Adblock Plus 2.0]\n! Title\n#### Ads\n||a.test^\n||b.test^$important\n||*.c.test^|\n.d.test^\n|e.test^\n\
                ||192.0.2.7^\nf.test\n@@||ok.a.test^\n@@|one.a.test^|\n||g.test/banner.js\n||h.test^$third-party\n\
                i.test##.ad\n##.ad\n/ads[0-9]/\n-banner.gif\n||j.\n||k*.test^\n||l.test:81^\n@@||a.test^$script\nwords\n";
    let entries = "a.test b.test *.c.test *.d.test e.test/ 192.0.2.7 f.test";
    let set = check("list", list, entries, &["line 13: 11 rules are skipped"]);
    let matches = ["x.a.test", "x.ok.a.test", "one.a.test", "x.one.a.test", "e.test", "x.e.test"]
        .map(|it| set.is_match(it));
    assert_eq!(matches, [true, false, false, true, true, false]);
}

#[test]
fn the_lines_of_resolvers() {
    let list = "address=/a.test/0.0.0.0\naddress=/b.test/.c.test/#\nlocal=/d.test/\nserver=/e.test/ # why\n\
                server=/ok.a.test/#\naddress=/#/\nserver:\n  local-zone: \"f.test.\" always_nxdomain\n\
                local-data: \"g.test A 0.0.0.0\"\nlocal-zone: \"h.test\" transparent\n\
                local-zone: ok.f.test always_transparent\nzone \"i.test\" { type master; file \"null\"; };\n";
    let entries = "a.test b.test c.test d.test e.test f.test g.test i.test";
    assert!(!check("list", list, entries, &["line 6: 2 rules are skipped"]).is_match("ok.a.test ok.f.test"));
}

#[test]
fn response_policy_zones() {
    let list = "$TTL 2h\n$ORIGIN rpz.local.\n@ IN SOA localhost. root.localhost. (\n  1 ; serial\n  6h 1h\n  1w 2h )\n\
                \tIN NS localhost.\n; a comment\na.test CNAME .\n*.b.test 300 IN CNAME *. ; why\n\
                c.test.rpz.local. A 127.0.0.1\nok.a.test CNAME rpz-passthru.\n24.0.2.0.192.rpz-ip CNAME .\n\
                32.zz.db8.2001.rpz-ip CNAME .\nns.test.rpz-nsdname CNAME .\n$ORIGIN test.rpz.local.\nd CNAME rpz-drop.\n";
    let entries = "a.test *.b.test c.test 192.0.2.0/24 2001:db8::/32 d.test";
    assert!(!check("zone", list, entries, &["line 15: 1 rule is skipped"]).is_match("ok.a.test"));
    check("zone", "@ SOA a. b. ( 1 2\na.test CNAME .\nb.test. IN CNAME .\n", "a.test b.test", &[]);
}

#[test]
fn plain_lists_with_comments_and_remarks() {
    let md5 = "0123456789abcdef0123456789abcdef";
    check(
        "list",
        "Domain\n\"a.test\",\nb[.]test // why\nc.test d.test\n",
        "a.test b.test c.test d.test",
        &[],
    );
    let drop = "; DROP\n192.0.2.0/24 ; SBL1\n198.51.100.0 255.255.255.0 ; SBL2\n";
    check("drop.txt", drop, "192.0.2.0/24 198.51.100.0/24", &[]);
    check(
        "sums",
        &format!("{md5}  a.exe\n192.0.2.7 scanner\n"),
        &format!("{md5} 192.0.2.7"),
        &["line 1: 2 lines have words"],
    );
    check(
        "list",
        "a.test\ncmd.exe /c whoami\nmutex\n",
        "a.test cmd.exe /c whoami mutex",
        &["line 2: 2 entries are no"],
    );
    let broad = "'com' (read as a domain's ending), 'co.uk' (read as a domain's ending), '0.0.0.0', '0.0.0.0/0' may match";
    check(
        "list",
        "a.test\ncom\nco.uk\nt.co\n0.0.0.0\n0.0.0.0/0\n",
        "a.test com co.uk t.co 0.0.0.0 0.0.0.0/0",
        &[broad],
    );
    check("list", "# nothing yet\n", "", &["empty"]);
}

#[test]
fn tables_need_no_column() {
    let feed = "####\n# A feed\n# id,url,status,link\n\"1\",\"http://a.test/x,y\",\"online\",\"https://feed.test/1\"\n";
    check("feed.csv", feed, "http://a.test/x,y", &["from column 'url', and not from 'link'"]);
    check(
        "feed",
        "type;value\nemail;ann@a.test\ndomain;b[.]test\nmutex;Global1\n",
        "ann@a.test b.test Global1",
        &["literal"],
    );
    check("feed.tsv", "Domain\tIP address\na.test\t192.0.2.7\nb.test\t\n", "a.test 192.0.2.7 b.test", &[]);
    check("top", "1,a.test\n2,b.test\n", "a.test b.test", &[]);
    check("ipsum.txt", "# IP\tlists\n192.0.2.7\t9\n192.0.2.8\t3\n", "192.0.2.7 192.0.2.8", &[]);
}

#[test]
fn cells_hold_several_entries_or_none_or_half_a_network() {
    let feed = "domain,ip\na.test,\"192.0.2.1, b.test\"\n-,\"192.0.2.2 # c\n192.0.2.3\"\nNA,N/A\n";
    check("feed.csv", feed, "a.test 192.0.2.1 b.test 192.0.2.2 192.0.2.3", &[]);
    let late = format!("domain,ip\n{}-,192.0.2.7\n", "a.test,N/A\n".repeat(300));
    assert!(read("feed.csv", &late).0.unwrap().is_match("192.0.2.7"));
    check("feed.csv", "url,note\nhttp://a.test/a b.exe,x\n", "http://a.test/a%20b.exe", &[]);
    check("feed.csv", "ip,prefix\n192.0.2.0,24\n", "192.0.2.0/24", &[]);
    check("feed.csv", "Start IP,End IP\n192.0.2.3,192.0.2.9\n", "192.0.2.3-192.0.2.9", &[]);
    let block = "Start\tEnd\tNetblock\temail\n192.0.2.0\t192.0.2.255\t24\tabuse@a.test\n";
    check("block.txt", block, "192.0.2.0-192.0.2.255", &["not from 'email'"]);
    assert!(read("block.txt", &"192.000.002.000\t192.000.002.255\tabuse@a.test\n".repeat(2)).0.is_err());
    check("urls", "http://a.test/x,y\nhttp://a.test/z,w\n", "http://a.test/x http://a.test/z", &["`raw`"]);
}

#[test]
fn an_address_before_a_name_is_never_lost_in_silence() {
    check("list", "192.0.2.7\n192.0.2.8 scan.test\n", "192.0.2.7 192.0.2.8", &["words after"]);
    check("list", "192.0.2.8 scan.test\n", "scan.test", &["hosts file"]);
    let list = "- a[.]test (C2)\nb.test|443\nc.test;d.test\n10.2.0.0 0.0.0.255\nhttp://e.test/a\u{A0}\n";
    check("list", list, "a.test b.test c.test d.test 10.2.0.0/24 http://e.test/a", &["2 lines have words"]);
}

#[test]
fn a_list_without_indicators_is_an_error() {
    for list in ["! Title\na.test##.ad\n", "\n<html>Not found</html>\n"] {
        let error = read("list", list).0.unwrap_err();
        assert!(error.line() == Some(2) && error.to_string().contains("no indicator"), "{error}");
    }
}

#[test]
fn every_line_is_used_or_reported() {
    let pieces = [
        "a.test",
        "192.0.2.7",
        "0.0.0.0",
        " ",
        "\t",
        "||",
        "^",
        "$x",
        "/",
        "*",
        ".",
        "é",
        "[.]",
        "@",
        "=",
        "CNAME",
        "local=/",
        "\"",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let line: String = (0..random.usize(1..6)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let is_nothing =
            line.split_whitespace().all(|word| word == "0.0.0.0") || line.trim().ends_with("0.0.0.0");
        if !(is_nothing || line.trim().starts_with("//") || line.trim().starts_with("@@")) {
            let (set, warnings) = read("list", &format!("first.test\n{line}\n"));
            assert!(set.unwrap().len() > 1 || !warnings.is_empty(), "{line}");
        }
    }
}

#[test]
fn a_table_is_known_when_it_arrives_slowly() {
    let rows = "7,evil.example,first seen\n".repeat(3);
    cut_reads(5);
    let (set, _) = read("feed", &format!("{}id,indicator,note\n{rows}", "#\n".repeat(4000)));
    cut_reads(0);
    assert_eq!(set.unwrap().pattern(0), Some(&b"evil.example"[..]));
}

#[test]
fn labels_and_remarks_hide_no_indicator() {
    let md5 = "0123456789abcdef0123456789abcdef";
    let named = format!(
        "Domains:\n---\nSHA256: {md5}\nC2: a[.]test, b.test\n**URL:** `http://c.test/x`\n1. d.test\n\
                         IP address=192.0.2.7\ndomain e.test\nMutex: f.test\n"
    );
    let set = check(
        "report",
        &named,
        &format!("{md5} a.test b.test http://c.test/x d.test 192.0.2.7 e.test f.test"),
        &[],
    );
    assert_eq!(set.kind(7), Some(crate::find::IndicatorKind::Text));
    let remarks = format!(
        "a.test (relay)\nDropped by: b.test\nc.test - see above\nMD5 (x.exe) = {md5}\n\
                           It then calls d[.]test, or hxxp://e[.]test/a.\n| f.test | relay |\ng.test ! note\n"
    );
    let entries = format!("a.test b.test c.test {md5} d.test http://e.test/a f.test g.test");
    check("report", &remarks, &entries, &["7 lines have words"]);
    let wrapped = "C2：a.test\nSender: <me@b.test>\n[c.test](https://link.test/)\n**d.test**\n“e.test”\n";
    check("report", wrapped, "a.test me@b.test c.test d.test e.test", &[]);
    check("report", "a.test\nb.test…\n→c.test\n", "a.test b.test… →c.test", &["2 entries are no"]);
    let copied = format!("\u{200E}a.test\n192.0.2.7\u{200B}\n{md5}\u{200B}\n");
    check("report", &copied, &format!("a.test 192.0.2.7 {md5}"), &[]);
    let dashed = format!("C2 server - a.test\nCallback\tb.test\n{md5}: x.exe\n{md5} - x.exe\n");
    check("report", &dashed, &format!("a.test b.test {md5} {md5}"), &["4 lines have words"]);
    let texts = "a.test\nReference: http://blog.test/\nStatus: online\nC:\\x.exe\n";
    check("report", texts, &texts.trim().replace('\n', " "), &["3 entries are no"]);
}

#[test]
fn a_stray_quote_makes_no_row_a_title() {
    let rows = "\"a.test\",\"x \"y\" z\"\n\"b.test\",\"y\"z\"\n\"c.test\",\"ok\"\n";
    check("feed.csv", rows, "a.test b.test c.test", &["a quote does not pair up"]);
}

#[test]
fn a_bad_filter_cancels_only_the_same_rule() {
    let list = "||a.test^$badfilter\n||A.test^\n||x.a.test^ ! a note\n||b.test^$all,important\n||c.test^$important\n\
                ||d.test^\n0.0.0.0 d.test ! why\n||192.0.2.7^\n@@||ok.c.test^\n||b.test^$important,badfilter,all\n\
                ||c.test^$badfilter\n||d.test^$badfilter\n||192.0.2.7^$badfilter\n@@||ok.c.test^$badfilter\n";
    let set = check("list", list, "a.test x.a.test b.test c.test d.test d.test 192.0.2.7", &[]);
    for set in [Set::from_bytes(&set.to_bytes().unwrap()).unwrap(), set] {
        let found =
            set.find_iter("a.test x.a.test b.test ok.c.test d.test 192.0.2.7").map(|hit| hit.pattern());
        assert_eq!(Vec::from_iter(found), [1, 3, 5]);
        assert_eq!(Vec::from_iter((0..set.len()).filter(|&index| set.is_excepted(index))), [0, 2, 4, 6]);
    }
}

#[test]
fn zones_lose_no_name() {
    let zone = "@\tSOA\tns. root. 1 1 1 1 1\na.test\tCNAME\tsink.test.\nb.test\tA\t192.0.2.1\nc.test\tMX\t0 .\n\
                $ORIGIN d.test\n@\tCNAME\t.\nx\tCNAME\t.\n";
    check("zone", zone, "a.test b.test c.test d.test x.d.test", &[]);
    check("zone", "a.test\t60\tIN\tA\t192.0.2.1\nb.test\t60\tIN\tCNAME\tsink.test.\n", "a.test b.test", &[]);
    check(
        "zone",
        "$ORIGIN rpz.\n@ CNAME .\na.test NS sink.\nb.test CNAME .\n",
        "b.test",
        &["2 rules are skipped"],
    );
    check(
        "list",
        "local-zone: a.test inform\nlocal-zone: b.test inform_deny\n",
        "b.test",
        &["1 rule is skipped"],
    );
}

#[test]
fn a_feed_may_begin_with_the_paths_of_files() {
    for header in ["Indicator,Data,Notes", "type,value,note", "kind,what,note"] {
        for paths in [3, 300] {
            let feed =
                format!("{header}\n{}domain,a.test,relay\n", "file_path,C:\\x,dropper\n".repeat(paths));
            let set = read("feed.csv", &feed).0.unwrap();
            assert!(set.is_match("x.A.test") && set.is_match("C:\\x") && !set.is_match("domain"), "{header}");
        }
    }
}

#[test]
fn zeek_intelligence_files() {
    let feed = "# why\n#fields\tindicator\tindicator_type\tmeta.source\tmeta.remove\nwpad\tIntel::DOMAIN\t\"lab\t-\n\
                a.test/a b\tIntel::URL\tlab\tF\ncaf\\xc3\\xa9.exe\tIntel::FILE_NAME\tlab\nb.test\tIntel::DOMAIN\tlab\tT\n\
                #fields indicator_type indicator\nIntel::SUBNET   192.0.2.0/24\n";
    let set =
        check("intel.dat", feed, "wpad a.test/a%20b café.exe 192.0.2.0/24", &["line 6: 1 item is left out"]);
    let saved = "\"#fields\";\"indicator\";\"indicator_type\"\n\"a.test/x;y\";\"Intel::URL\"\n";
    check("intel.csv", saved, "a.test/x;y", &[]);
    let kinds = (0..4).map(|index| set.kind(index).unwrap().name());
    assert_eq!(Vec::from_iter(kinds), ["domain", "url", "text", "network"]);
    assert_eq!(set.row(0).unwrap().get("meta.source"), Some(&b"\"lab"[..]));
    assert_eq!(set.row(3).unwrap().iter().next(), Some(("indicator_type", &b"Intel::SUBNET"[..])));
}

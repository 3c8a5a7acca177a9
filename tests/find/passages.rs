//! `--ngrams`, `--min-coverage` and `--coverage`.

use crate::common::Sandbox;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("exam", "a b c d e f g h i j\n\nk l m n o p\nq r s t u v\n");
    sandbox.write("crawl", "a b c\nx q r s t u v\nnothing\nh i j x a b c d\nq r s t u v\n");
    sandbox.write(
        "corpus/1.jsonl",
        "{\"a\":\"K l\\nm\",\"b\":\"n o, p\"}\n{\"a\":\"k l\",\"b\":\"m n\"}\n{\"a\":\"a b c\"}\n",
    );
    sandbox
}

#[test]
fn coverage_names_the_first_record_that_has_most_of_each_entry() {
    let sandbox = sandbox();
    let report = "1\t7\t10\tcrawl\t4\n4\t6\t6\tcrawl\t2\n";
    sandbox.sh("strawl find --ngrams 3 --coverage -f exam crawl").prints(report);
    sandbox.sh("strawl compile --ngrams 3 -f exam -o set; strawl find --set set --coverage crawl --output r; cat r").prints(report);
    sandbox
        .sh("echo a b c > more; strawl find --ngrams 3 --coverage -f exam -f more crawl | cut -f1")
        .prints("exam:1\nexam:4\nmore:1\n");
    let object = "{\"list_line\":1,\"covered\":3,\"words\":4,\"path\":\"crawl\",\"line\":1}\n";
    sandbox.sh("strawl find --ngrams 3 --coverage --json 'z a b c' crawl").prints(object);
    sandbox.sh("strawl find --coverage a crawl").fails(&["--coverage", "--ngrams"]);
}

#[test]
fn a_record_needs_enough_of_one_entry_in_all_its_values() {
    let sandbox = sandbox();
    sandbox
        .sh("strawl find -n --ngrams 3 --min-coverage 70% -f exam crawl | cut -d: -f1")
        .prints("2\n4\n5\n");
    sandbox.sh("strawl find -vc --ngrams 3 --min-coverage 71% -f exam crawl").prints("3\n");
    sandbox
        .sh("strawl find -c --ngrams 3 --min-coverage 100% --docs jsonl -f exam corpus/1.jsonl")
        .prints("1\n");
    sandbox.sh("strawl find --min-coverage 5% a crawl").fails(&["--min-coverage", "--ngrams"]);
    sandbox.sh("strawl find --ngrams 3 --min-coverage 0.8 -f exam crawl").fails(&["percentage"]);
}

#[test]
fn one_pass_cleans_a_corpus_and_reports_what_leaked() {
    let sandbox = sandbox();
    let search =
        "strawl find -rv --ngrams 3 -f exam --docs jsonl corpus --output clean/ --rest dropped/ --coverage";
    sandbox.sh(search).prints("1\t3\t10\tcorpus/1.jsonl\t3\n3\t6\t6\tcorpus/1.jsonl\t1\n");
    sandbox.sh("cat clean/1.jsonl; wc -l < dropped/1.jsonl").prints("{\"a\":\"k l\",\"b\":\"m n\"}\n2\n");
}

"""Any rule on any kind of record: Python gives the command's matches, or refuses what the command does."""

import json
import random
import subprocess

import pytest

import strawl

RULES = {
    "ignore_case": True,
    "normalize": True,
    "ignore_accents": True,
    "ignore_spacing": True,
    "edits": 1,
    "mismatches": 1,
    "dna": True,
    "indicators": True,
}
WORDS = [
    "GATTACA",
    "tgtaatc",
    "GATCACA",
    "José Luis",
    "JOSE  LUIS",
    "Ｊosé Lius",
    "a.evil.example",
    "10.0.0.7",
]
LISTS = {"dna": ["GATTACA", "CCCCG"], "indicators": ["evil.example", "10.0.0.0/8"]}
FORMATS = {
    "line": lambda values: "".join(f"{value}\n" for value in values),
    "jsonl": lambda values: "".join(json.dumps({"a": value}) + "\n" for value in values),
    "csv": lambda values: "n,a\n" + "".join(f"1,{value}\n" for value in values),
    "fasta": lambda values: "".join(f">r\n{value.replace(' ', ':')}\n" for value in values),
}


@pytest.mark.filterwarnings("ignore:.* no indicator")
@pytest.mark.filterwarnings("ignore:.*the sequence has gaps")
def test_python_and_the_command_agree(program, tmp_path):
    matches = refusals = 0
    for seed in range(60):
        draw = random.Random(seed)
        rule = dict(draw.sample(list(RULES.items()), draw.randrange(3)))
        patterns = next((LISTS[name] for name in LISTS if name in rule), ["José Luis", "GATTACA"])
        docs, overlapping, boundary = draw.choice(list(FORMATS)), draw.random() < 0.3, draw.choice("-wx")
        values = [" ".join(draw.choices(WORDS, k=draw.choice([1, 1, 4]))) for _ in range(20)]
        text = tmp_path / "text"
        text.write_text(FORMATS[docs](values), encoding="utf-8")

        flags = [
            f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")
            for name, value in rule.items()
        ]
        flags += ["--overlapping"] * overlapping + [f"-{boundary}"] * (boundary != "-")
        arguments = [program, "find", "--json", f"--docs={docs}", *flags, "-e", "\n".join(patterns), text]
        run = subprocess.run(arguments, capture_output=True, encoding="utf-8", check=False)
        if run.returncode == 2:
            refusals += 1
            with pytest.raises(ValueError):
                strawl.Matcher(patterns, **rule)
            continue

        matcher = strawl.Matcher(patterns, whole_words=boundary == "w", **rule)
        if draw.random() < 0.5:
            matcher.save(tmp_path / "set")
            matcher = strawl.Matcher.open(tmp_path / "set", whole_words=boundary == "w")
        options = {
            "overlapping": overlapping,
            "whole_values": boundary == "x",
            "threads": draw.choice([1, 3]),
        }
        found = [
            (record.line, matcher.pattern(hit.pattern), hit.text, hit.distance, hit.reverse)
            for record in matcher.search_files(text, docs=docs, **options)
            for hit in record.matches
        ]
        printed = [
            (hit["line"], hit["pattern"], hit["text"], hit.get("distance", 0), hit.get("strand") == "-")
            for hit in map(json.loads, run.stdout.splitlines())
        ]
        assert found == printed, (seed, arguments)
        matches += len(found)
    assert matches > 200 and refusals > 2

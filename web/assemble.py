"""Puts the playground together from the page that `explain --html` writes:  assemble.py MODULE PAGE"""

import base64
import json
import sys
from pathlib import Path

OWN = Path(__file__).parent / "page"
SHARED = Path(__file__).parent.parent / "src/explain/page"


def joined(folder: Path, *names: str) -> str:
    return "".join((folder / name).read_text(encoding="utf-8") for name in names)


def page(module: bytes) -> str:
    return joined(SHARED, "page.html").format(
        title="String algorithms",
        policy="'unsafe-inline' 'wasm-unsafe-eval'",
        style=joined(SHARED, "page.css") + joined(OWN, "playground.css"),
        form=joined(OWN, "form.html"),
        data=json.dumps(base64.b64encode(module).decode()),
        script=joined(SHARED, "board.js", "graph.js", "stage.js", "player.js")
        + joined(OWN, "algorithms.js", "library.js", "race.js", "playground.js"),
    )


if __name__ == "__main__":
    module, output = map(Path, sys.argv[1:])
    output.write_text(page(module.read_bytes()), encoding="utf-8")

"""The manual's examples run: each page's blocks in order, in one empty folder.

A block whose fence names a file (```toml mine.toml) is saved under that name. In an `sh` block
each `rfamp` line runs and must exit 0, or as its comment says (# exits 1). `python` blocks run.
"""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def has_examples(page):
    blocks = BLOCK.findall(page.read_text())
    return any(kind == "python" or re.search("^rfamp ", body, re.M) for kind, _, body in blocks)


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=lambda page: page.name)
def test_examples_run(page, cli):
    names = {}
    for kind, file, body in BLOCK.findall(page.read_text()):
        if file:
            Path(file).write_text(body)
        elif kind == "python":
            exec(compile(body, str(page), "exec"), names)
        elif kind == "sh":
            for line in re.findall("^rfamp .*", body.replace("\\\n", " "), re.MULTILINE):
                expected = re.search(r"# exits (\d)", line)
                run = cli(*shlex.split(line, comments=True)[1:])
                assert run.status == (int(expected[1]) if expected else 0), (line, run)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+)", BLOCK.sub("", page.read_text()))
    assert [target for target in targets if not (page.parent / target).exists()] == []

"""Every example in docs/models.md gives what the page says."""

import re
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[2] / "docs" / "models.md").read_text(encoding="utf-8")
COMMAND = re.search(r"```sh\ndepotwise (.*?)```", PAGE, re.DOTALL)[1].replace("\\\n", "")
FILES = dict(re.findall(r"`(\w+\.csv)`\n```csv\n(.*?)```", PAGE, re.DOTALL))
TABLES = re.findall(r"^\| Add \|.*?\n\n", PAGE, re.DOTALL | re.MULTILINE)
EXAMPLES = dict(re.findall(r"^\| `(--.*?)` \| (.*?) \|", "".join(TABLES), re.MULTILINE))


@pytest.mark.parametrize("options", EXAMPLES)
def test_an_example_is_proved_to_give_its_result(options, cli, folder):
    for name, text in FILES.items():
        (folder / name).write_text(text)
    ran = cli(f"{COMMAND} {options} --iterations 2000 --threads 1 --quiet")
    assert EXAMPLES[options] in ran.out + ran.err
    assert ("No plan is possible" if ran.status else "Proven optimal") in ran.out + ran.err

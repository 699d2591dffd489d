"""Each example in the manual, in a docstring, and in python/examples."""

import doctest
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
import tqe_smt

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_each_print_in_the_manual_shows_its_comment(
    page: str, capsys: pytest.CaptureFixture[str]
) -> None:
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    assert blocks
    for block in blocks:
        exec(block, {})  # noqa: S102
        expected = re.findall(r"^print\(.*\)  # (.*)$", block, re.MULTILINE)
        assert capsys.readouterr().out.splitlines() == expected


def test_the_docstrings() -> None:
    modules = [module for name, module in sys.modules.items() if name.startswith("tqe_smt")]
    results = [doctest.testmod(module, extraglobs=vars(tqe_smt)) for module in modules]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


def test_a_folder_on_a_local_cluster(tmp_path: Path) -> None:
    (tmp_path / "bad.smt2").write_text("(assert b)")
    for bound in range(3):
        body = f"(exists ((x Real)) (< {bound} x a))"
        (tmp_path / f"{bound}.smt2").write_text(f"(declare-const a Real) (assert {body})")
    command = [sys.executable, str(ROOT / "python/examples/folder_on_dask.py"), str(tmp_path)]
    output = subprocess.check_output(command, text=True, timeout=300)
    *good, bad = map(json.loads, output.splitlines())
    assert [line["answer"] for line in good] == ["(> a 0.0)", "(> a 1.0)", "(> a 2.0)"]
    assert bad["error"].startswith("InputError: formula, line 1 column 9")

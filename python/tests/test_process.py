"""Signals, threads, forks, and what the wheel installs."""

import multiprocessing
import os
import signal
import subprocess
import sys
import sysconfig
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import files
from itertools import combinations
from pathlib import Path

import pytest
import tqe_smt

# It needs FLINT.
QUARTIC = "(exists ((x Real)) (= (+ (* x x x x) (* a x) {}) 0))"
COMMAND = Path(sysconfig.get_path("scripts"), "tqe-smt")

# Only a hang takes this long.
PATIENCE = 60


def pigeonhole() -> tuple[list[str], str]:
    """What no solver based on resolution refutes in a lifetime."""
    seats = [[f"p{pigeon}h{hole}" for hole in range(20)] for pigeon in range(21)]
    names = [seat for own in seats for seat in own]
    text = [f"(declare-const {name} Bool)" for name in names]
    text += [f"(assert (or {' '.join(own)}))" for own in seats]
    for hole in zip(*seats, strict=True):
        text += [f"(assert (not (and {a} {b})))" for a, b in combinations(hole, 2)]
    return names, "".join(text)


def problem(constant: int) -> str:
    return f"(declare-const a Real) (get-qe {QUARTIC.format(constant)})"


def answer(constant: int) -> str:
    return f"(>= (* 27.0 a a a a) {256 * constant**3}.0)"


def test_a_time_limit_ends_the_work() -> None:
    with pytest.raises(tqe_smt.TimeLimitError):
        tqe_smt.interpolant(pigeonhole()[1], True, timeout=0.3)
    session = tqe_smt.Session(timeout=0.05)
    assert session.run(pigeonhole()[1] + "(check-sat)") == ["unknown"]
    assert session.diagnostics == ["unknown: timeout"]


def test_ctrl_c_ends_a_call_and_the_session_goes_on() -> None:
    session = tqe_smt.Session(timeout=PATIENCE)
    session.run("(push)" + pigeonhole()[1])
    # A background job starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer's thread can only run if the call has released the interpreter lock.
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    started = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        session.run("(check-sat) (declare-const left-out Int)")
    assert session.run("(declare-const left-out Int) (pop) (check-sat)") == ["sat"]
    assert time.monotonic() - started < PATIENCE


def test_threads_get_the_same_answers() -> None:
    with ThreadPoolExecutor(4) as pool:
        constants = range(1, 24, 3)
        answers = pool.map(tqe_smt.eliminate, map(problem, constants))
        assert list(answers) == list(map(answer, constants))


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_pool_of_processes(method: str) -> None:
    assert tqe_smt.eliminate(problem(1)) == answer(1)
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.apply_async(tqe_smt.eliminate, [problem(2)]).get(PATIENCE) == answer(2)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_while_another_thread_works() -> None:
    idle, is_done = tqe_smt.Session(), threading.Event()
    idle.run("(declare-const n Int) (assert (< 0 n 2)) (check-sat)")
    terms = " ".join(f"(< a {bound})" for bound in range(2000))

    def work() -> None:
        while not is_done.is_set():
            tqe_smt.Session().run(f"(declare-const a Real) (assert (or {terms}))")

    def child() -> None:
        assert tqe_smt.eliminate(problem(1)) == answer(1)
        assert idle.run("(check-sat) (get-value (n))") == ["sat", "((n 1))"]

    worker = threading.Thread(target=work)
    worker.start()
    try:
        for _ in range(10):
            process = multiprocessing.get_context("fork").Process(target=child, daemon=True)
            process.start()
            process.join(PATIENCE)
            assert process.exitcode == 0
    finally:
        is_done.set()
        worker.join()


def test_no_other_package_is_needed() -> None:
    code = f"""import sys, tqe_smt
tqe_smt.eliminate({problem(1)!r}), tqe_smt.project([[1.5]], [1], [0])
print({{"z3", "pysmt", "sympy", "numpy"}} & set(sys.modules))"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_the_wheel_has_the_command_its_own_flint_and_the_licences() -> None:
    script = problem(1)
    code = f"import tqe_smt; print(*tqe_smt.Session().run({script!r}))"
    for command in [[str(COMMAND)], [sys.executable, "-c", code]]:
        environment = {**os.environ, "LD_DEBUG": "libs"}
        run = subprocess.run(
            command, input=script, capture_output=True, text=True, env=environment, check=True
        )
        assert run.stdout == answer(1) + "\n"
        loaded = [line for line in run.stderr.splitlines() if "calling init" in line]
        for library in ["libflint", "libgmp", "libmpfr"]:
            [line] = [line for line in loaded if library in line]
            assert "libexec/tqe_smt" in line
    installed = {file.name: file for file in files("tqe-smt") or []}
    assert {"py.typed", "_native.pyi", "LICENSE-MIT", "SOURCE"} <= installed.keys()

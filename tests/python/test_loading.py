import math
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
import zerovar

RATES = np.array([[0, 2, 1], [1, 0, 1], [2, 2, 0]])


def test_a_file_gives_one_problem_or_all():
    problems = zerovar.load_all("workshop.prism", Path("workshop.props"))
    assert [problem.name for problem in problems] == ["backlog", "shipped", "swamped", "safe"]
    one = zerovar.load("workshop.prism", "shipped", properties_file="workshop.props")
    assert one.question == problems[1].question


def test_a_path_need_not_be_utf8(tmp_path):
    path = tmp_path / os.fsdecode(b"caf\xe9.prism")
    shutil.copy("tandem.prism", path)
    assert zerovar.load(path, "R=? [ S ]").variables == ["q1", "q2"]
    with pytest.raises(zerovar.InputError, match="caf"):
        zerovar.load(path)


def test_a_dict_is_read_like_a_problem_file():
    source = {
        "constants": {"load": np.float64(0.5)},
        "model": {
            "type": "queue",
            "interarrival": {"distribution": "exponential", "rate": "load"},
            "service": {"distribution": "discrete", "values": np.ones(1), "weights": (1,)},
        },
        "question": [{"measure": "long-run", "running": "w"}],
    }
    result = zerovar.estimate(zerovar.load(source, constants={"load": 0.8}), rel_error=1e-3)
    assert result.estimate == pytest.approx(0.8 / (2 * 0.2), rel=3e-3)


def test_a_dict_may_hold_infinity():
    model = {
        "type": "diffusion",
        "start": {"x": 0},
        "equations": ["dx = -dt + dW"],
        "reflect": {"x": [0, math.inf]},
    }
    problem = zerovar.load({"model": model}, measure="long-run", running="x")
    assert zerovar.estimate(problem).estimate == pytest.approx(0.5, rel=0.03)


@pytest.mark.parametrize(
    "form", [np.array, np.ndarray.tolist, scipy.sparse.csr_array, scipy.sparse.lil_matrix]
)
def test_a_matrix_in_any_form(form):
    problem = zerovar.from_matrix(form(RATES), "ctmc", start=1, until="x == 2", running=1)
    # The times to state 2 solve 3 a = 1 + 2 b and 2 b = 1 + a.
    assert zerovar.estimate(problem).estimate == pytest.approx(1, rel=1e-9)


def test_entries_of_a_sparse_matrix_that_repeat_add_up():
    matrix = scipy.sparse.coo_array(([0.25, 0.25, 0.5, 1], ([0, 0, 0, 1], [1, 1, 0, 1])))
    problem = zerovar.from_matrix(matrix, "dtmc", "P=? [ X x=1 ]")
    assert zerovar.estimate(problem).estimate == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"model": {"type": "dtmc", "matrix": [[1]], "strat": 0}}, r"model\.strat.*'start'"),
        ({"model": {"type": "dtmc", "matrix": [[None]]}}, r"model\.matrix\[0\]\[0\].*None"),
        ({"model": {"type": "dtmc", "matrix": [[math.nan]]}}, "not a number"),
        ({"model": {"type": "dtmc", "matrix": np.array([[0.5]])}}, "0.5"),
        ({"model": {"type": "dtmc", "matrix": np.array([[math.nan]])}}, "nan"),
        ({"model": {"type": "dtmc", "matrix": np.ones((1, 2))}}, "square"),
        ({"model": {"type": "dtmc", "matrix": np.ones(1)}}, "two dimensions"),
        ({}, r"needs a \[model\]"),
    ],
)
def test_a_fault_in_a_dict_is_named(source, message):
    with pytest.raises(zerovar.InputError, match=message):
        zerovar.load(source, horizon=1, terminal="x")


def test_an_error_has_the_message_of_the_command_line():
    with pytest.raises(ValueError, match="did you mean") as error:
        zerovar.load("tandem.prism", "S=? [ q3 > 1 ]")
    program = Path(os.environ["ZEROVAR_BUILD"], "bin/zerovar")
    command = [program, "run", "tandem.prism", "--property", "S=? [ q3 > 1 ]"]
    assert subprocess.run(command, capture_output=True, text=True).stderr == f"{error.value}\n"


def test_a_warning_of_the_reader_is_a_python_warning():
    with pytest.warns(UserWarning, match="\\^"):
        zerovar.load("tandem.prism", "S=? [ -q1^2 > 1 ]")

import dataclasses
import json
import math
import os
import signal
import subprocess
import threading
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import zerovar


def plots_in(answer):
    view = ElementTree.fromstring(f"<view>{answer._repr_html_()}</view>")
    return view.findall(".//{http://www.w3.org/2000/svg}svg")


def test_a_result_has_the_fields_and_digits_of_the_command_line(tandem):
    result = zerovar.estimate(tandem, method="plain", samples=5e3, seed=7)
    flags = ["--property", "R=? [ S ]", "--method", "plain", "--samples", "5e3", "--seed", "7"]
    program = Path(os.environ["ZEROVAR_BUILD"], "bin/zerovar")
    output = subprocess.check_output([program, "run", "tandem.prism", *flags, "--json"])
    fields = json.loads(output)["results"][0]
    del fields["seconds"]
    assert fields.items() <= json.loads(json.dumps(dataclasses.asdict(result))).items()


def test_results_make_a_table(tandem, call):
    table = zerovar.to_pandas([zerovar.estimate(problem) for problem in (tandem, call)])
    assert list(table.estimate) == pytest.approx([6, 10.4506], rel=0.03)
    assert (table.interval_low <= table.interval_high).all()
    assert table.solver[1] == "finite-difference"


def test_a_notebook_gets_plots_and_names_as_text():
    problem = zerovar.load("tandem.prism", name="<b>&", horizon=1, terminal="q1")
    for answer in (zerovar.estimate(problem), zerovar.solve(problem)):
        assert plots_in(answer)
        assert "<b>" not in answer._repr_html_()


def test_an_answer_beyond_a_float_says_so():
    problem = zerovar.from_matrix([[1]], "dtmc", horizon=400, terminal=1, discount_factor=10)
    result = zerovar.estimate(problem)
    assert result.estimate == math.inf
    assert result.log10_estimate == pytest.approx(400)
    assert "log10_estimate" in result.warnings[-1]


def test_u_of_a_chain_is_evaluated_on_arrays():
    ruin = [[1, 0, 0, 0], [0.5, 0, 0.5, 0], [0, 0.5, 0, 0.5], [0, 0, 0, 1]]
    problem = zerovar.from_matrix(ruin, "dtmc", "P=? [ F x=3 ]", start=1)
    u = zerovar.solve(problem)
    assert u(x=[[0, 1], [2, 3]]) == pytest.approx(np.array([[0, 1], [2, 3]]) / 3)
    assert u.to_pandas().u[0] == pytest.approx(1 / 3)
    assert u.guarantees()[0].variance == pytest.approx(2 / 9)
    assert zerovar.estimate(problem, u, samples=100).estimate == pytest.approx(1 / 3)
    for state in (4, 0.5, math.nan):
        with pytest.raises(zerovar.InputError, match="'x' cannot be"):
            u(state)
    with pytest.raises(zerovar.InputError, match="each of x"):
        u(y=1)


def test_u_of_a_diffusion_takes_the_variables_as_written(call):
    u = zerovar.solve(call, solver="finite-difference", resolution=400)
    assert u([90, 100, 110]) == pytest.approx([5.0912, 10.4506, 17.6630], rel=2e-3)


def test_u_of_a_queue():
    model = {"type": "random-walk", "increment": {"distribution": "uniform", "min": -2, "max": 1}}
    problem = zerovar.load({"model": model | {"start": 5}}, until="w <= 0", running=1)
    u = zerovar.solve(problem)
    assert u(5) == pytest.approx(u.value, rel=1e-3)
    assert u(w=7) - u(w=5) == pytest.approx(4, rel=0.02)  # The drift is -1/2.


def test_u_has_no_value_where_the_solver_has_not_been(tandem):
    values = zerovar.solve(tandem, solver="truncation", resolution=50)(q1=[1, 1000], q2=0)
    assert list(np.isnan(values)) == [False, True]
    steps = {"distribution": "discrete", "values": [-1, 1], "weights": [2, 1]}
    source = {"model": {"type": "random-walk", "increment": steps, "start": 3}}
    u = zerovar.solve(zerovar.load(source, until="w <= 1", running=1, exit=7, horizon=None))
    assert u([1, 3, 1e6]) == pytest.approx([7, 13, math.nan], rel=1e-4, nan_ok=True)
    with pytest.raises(zerovar.InputError, match="between"):
        u(2.5)
    with pytest.raises(zerovar.InputError, match="horizon"):
        zerovar.solve(zerovar.load(source, horizon=5, running=1))(3)


def test_a_study_has_rows_and_plots():
    problem = zerovar.load("studies/discounted-tandem.toml")
    study = zerovar.study(problem, resolutions=[10, 1e2], methods="control", samples=500)
    table = study.to_pandas()
    assert list(table.resolution) == [10, 100]
    assert table.variance[1] < table.variance[0] < study.plain.variance
    assert study.recommended in study.rows
    assert plots_in(study)


def test_paths_are_arrays():
    paths = zerovar.sample(zerovar.load("tandem.prism", horizon=20, running=0), samples=3)
    assert paths.is_complete
    assert set(paths.path) == {0, 1, 2}
    first = paths.to_pandas().loc[0]
    assert first.index[-1] == 20
    assert first.diff().abs().max().max() == 1


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"rel_eror": 0.1}, TypeError, "rel_eror"),
        ({"samples": -1}, TypeError, "samples"),
        ({"samples": 2.5}, TypeError, "samples"),
        ({"rel_error": -1}, zerovar.InputError, "must be positive"),
        ({"method": "magic"}, zerovar.InputError, "one of auto, plain"),
    ],
)
def test_a_bad_option_is_named(tandem, options, error, message):
    with pytest.raises(error, match=message):
        zerovar.estimate(tandem, **options)


def test_u_of_another_problem_is_refused(tandem, call):
    with pytest.raises(zerovar.InputError):
        zerovar.estimate(tandem, zerovar.solve(call))


def test_another_thread_runs_meanwhile_and_ctrl_c_is_heard(tandem):
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        zerovar.estimate(tandem, method="plain", rel_error=1e-12, time_limit=math.inf)


def test_a_variable_named_u_keeps_a_column_of_its_own(tmp_path):
    model = tmp_path / "count.prism"
    model.write_text("dtmc module m u : [0..2]; [] u<2 -> (u'=u+1); endmodule")
    table = zerovar.solve(zerovar.load(model, "P=? [ F u=2 ]")).to_pandas()
    assert list(table.columns) == ["u (variable)", "u", "residual"]


def test_u_must_be_an_approximation(tandem):
    with pytest.raises(TypeError, match="not int"):
        zerovar.estimate(tandem, 3)

"""The result that Python callers get, from this process and from a service."""

import copy
import json
import pickle
import sys

import pytest
import yaml

import arcguard
from core.studies import job_files
from tests.scenarios import changed, small_map
from tests.service.processes import TINY

NAME = "<b>$x$ & co"


@pytest.fixture(scope="module")
def results(service):
    """The second outlives its client."""
    scenario, done = changed(TINY, {"name": NAME}), []
    with arcguard.Client(service.address, service.new_key("Analysts")) as client:
        found = arcguard.run(scenario), client.run(scenario, progress=done.append)
    assert done[-1] == 1
    return found


def test_it_is_still_a_dictionary(results):
    for result in results:
        plain = json.loads(json.dumps(result))
        assert (result, repr(result), yaml.safe_dump(result)) == (plain, repr(plain), yaml.safe_dump(plain))
        assert copy.deepcopy(result).summary() == result.summary()
        assert pickle.loads(pickle.dumps(result)) == plain
    assert pickle.loads(pickle.dumps(results[0])).summary() == results[0].summary()


def test_a_pickle_holds_no_key(results):
    with pytest.raises(arcguard.ServiceError, match="401"):
        pickle.loads(pickle.dumps(results[1])).summary()


def test_both_say_and_save_the_same(results, tmp_path):
    here, there = results
    assert (here.summary(), here.inputs(), here._repr_html_()) == (there.summary(), there.inputs(), there._repr_html_())
    assert "\nVerdict: INCONCLUSIVE" in here.summary()
    assert ("&lt;b&gt;$x$ &amp; co" in here._repr_html_(), "<b>" in here._repr_html_()) == (True, False)
    saved = [
        {path.name: path.read_bytes() for path in each.save(tmp_path / str(at) / "new")}
        for at, each in enumerate(results)
    ]
    assert list(saved[0]) == ["result.json", "scenario.json", *job_files.names("epfd")]
    assert saved[0] == saved[1]
    assert json.loads(saved[0]["result.json"]) == here


def test_a_plot_is_a_figure_of_the_cdf(results):
    result = results[1]
    figure = result.plot()
    assert NAME in figure.get_suptitle()
    assert max(
        max(line.get_xdata(), default=-999) for line in figure.axes[0].lines if "Simulated" in line.get_label()
    ) == pytest.approx(result["max_epfd_db"], abs=0.2)
    assert figure._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(arcguard.InputError, match="Allowed: cdf, sky"):
        result.plot("map")


def test_frames(results, monkeypatch):
    for result in results:
        assert result.to_frame()["epfd_db"].tolist() == result["cdf"]["epfd_db"]
    points = [(limit["id"], point["epfd_db"]) for limit in result["limits"] for point in limit["points"]]
    assert list(result.to_frame("limits")[["limit", "epfd_db"]].itertuples(index=False)) == points
    assert result.to_frame("percentiles")["percent_exceeded"][0] == 90
    sites = arcguard.run(small_map({"run.duration_s": 600, "sites.1.name": "NA"})).to_frame()
    assert (sites["name"].tolist()[:2], sites["max_epfd_db"].isna().tolist()) == (["=1+1", "NA"], [False, False, True])
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        result.to_frame()


def test_a_question_is_asked_of_it(results):
    asked = results[1].ask("sweep", field="frequency_ghz", values=[11, 12])
    assert (asked["base"], asked["vary"][0]["values"]) == (results[0].inputs(), [11, 12])
    with pytest.raises(arcguard.InputError, match='Allowed: "worst_site" or "solve" or "sweep"'):
        results[0].ask("why")


def test_one_whose_job_is_gone_still_shows_itself(service):
    client = arcguard.Client(service.address, service.new_key("Tidy"))
    result = client.run(TINY)
    client.delete(next(client.jobs())["id"])
    assert result._repr_html_() is None
    with pytest.raises(arcguard.ServiceError, match="404"):
        result.file("cdf.csv")

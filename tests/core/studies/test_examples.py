"""Every shipped example runs, and gives a report."""

import json

import pytest

import arcguard
from core.studies import examples, job_files
from core.studies.registry import STUDIES, parse_scenario
from tests.scenarios import changed
from tests.sharing_scenarios import SHORT

HOURS = {"run": {"duration_s": 7200}}
SHORTENED = {
    "aggregate_epfd": {"run.precision_db": 1},
    "starlink-like": {"run": {"duration_s": 600}},
    "skybridge-like": HOURS,
    "epfd_map": HOURS | {"sites": [{"latitude_deg": 40, "longitude_deg": 0}]},
    "operational_mask": HOURS,
    "mask_epfd": HOURS,
    "examination": {"run": {"duration_s": 600, "search_step_deg": 5, "diameters_m": [1], "max_cpu_s": 0.1}},
    "oneweb-like": {"run.duration_s": 86_400},
    "sweep": {"vary.0.values": [2, 16], "base.run.precision_db": 1},
    "solve": {"tolerance": 2, "base.run.precision_db": 1},
    "worst_site": {"area.max_latitude_deg": 36, "base.run.max_cpu_s": 0.2},
}
VERDICTS = {"aggregate_epfd": "fail", "epfd": "pass", "oneweb-like": "fail"}


def test_each_kind_has_an_example():
    assert [examples.scenario(kind)["kind"] for kind in STUDIES] == list(STUDIES)


@pytest.mark.parametrize("name", examples.names())
def test_an_example(name):
    scenario = parse_scenario(examples.scenario(name))
    assert parse_scenario(json.loads(json.dumps(scenario.document()))).sha256() == scenario.sha256()
    assert "ASSUMED" in " ".join(scenario.notes)
    if "ngso" in scenario.document():
        assert STUDIES[scenario.kind].estimate(scenario).warnings == []
    document = parse_scenario(SHORT.get(name) or changed(examples.scenario(name), SHORTENED.get(name))).document()
    result = arcguard.run(document)
    json.dumps(result, allow_nan=False)
    assert result["verdict"] == VERDICTS.get(name, result["verdict"])
    assert {"Examined", "Verdict", "Margin", "Why", "Next"} <= {x.split(":")[0] for x in result.summary().split("\n")}
    if name in STUDIES:
        assert result["provenance"]["scenario_sha256"].encode() in job_files.make("report.html", document, result)

"""A kind is one folder and one registration."""

from pathlib import Path
from typing import get_args

from core import studies
from core.models.ngso import Selection
from core.studies import examples
from core.studies.registry import STUDIES
from tests.scenarios import SELECTIONS


def test_every_folder_is_a_registered_kind_with_an_example_of_its_name():
    assert {file.parent.name for file in Path(studies.__file__).parent.glob("*/study.py")} == set(STUDIES)
    assert [examples.scenario(kind)["kind"] for kind in STUDIES] == list(STUDIES)


def test_the_engines_are_compared_on_every_selection_rule():
    assert set(SELECTIONS) == set(get_args(Selection))

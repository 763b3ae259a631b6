"""A program that was written against a release keeps working."""

import pytest

from api.app import create_app
from store.settings import Settings
from tests.released import breaks
from tests.released.pins import RELEASES, pinned, unmeant
from tests.released.surface import surface

pytestmark = pytest.mark.parametrize("release", RELEASES)


def test_no_route_or_field_is_lost(release, tmp_path):
    unused = Settings(database_url=f"postgresql:///?host={tmp_path}", broker_url=f"redis+socket://{tmp_path}/none")
    assert unmeant(breaks.in_routes(pinned(release, "openapi"), create_app(unused).openapi())) == []


@pytest.mark.parametrize(
    ("part", "compare"),
    [("commands", breaks.in_commands), ("settings", breaks.in_settings), ("python", breaks.in_python)],
)
def test_no_command_setting_or_python_name_is_lost(release, part, compare):
    assert unmeant(compare(pinned(release, "surface")[part], surface()[part])) == []

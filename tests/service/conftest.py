import pytest

import arcguard
from tests.service.processes import MANY_PARTS, Service


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    folder = tmp_path_factory.mktemp("service")
    with Service(folder / "data", folder / "log") as running:
        yield running


@pytest.fixture(scope="session")
def undisturbed():
    return arcguard.run(MANY_PARTS)

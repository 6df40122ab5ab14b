"""Each run of the suite tests its own set-up: embedded, or PostgreSQL with Redis."""

from pathlib import Path

import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.services)
            item.add_marker(pytest.mark.xdist_group(item.path.stem))  # a module shares its servers

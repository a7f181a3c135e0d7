import os

import matplotlib
import pytest
from hypothesis import HealthCheck, Phase, settings

matplotlib.use("Agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
    phases=[Phase.explicit, Phase.generate],
)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    if item.get_closest_marker("original") and not os.environ.get("LOTLIB_DATA"):
        pytest.skip("LOTLIB_DATA is not set")

"""Settings that every test shares."""

import os
import sysconfig

import matplotlib
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from course.engine import kernels

matplotlib.use("Agg")

# nbgrader calls other commands of this environment by name, whether or not it was activated.
os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
# Hypothesis also draws the constants of whichever of our modules are loaded, so a test's examples
# would depend on the tests that ran before it. It has no setting for that.
providers._get_local_constants = providers.Constants


def pytest_addoption(parser):
    parser.addoption(
        "--without-scipy",
        action="store_true",
        help="run the course on its numpy kernels; the tests' own peers may still use scipy",
    )


def pytest_configure(config):
    if config.getoption("--without-scipy"):
        kernels.use_backend("numpy")

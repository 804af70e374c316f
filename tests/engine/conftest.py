import pytest

from course.engine import kernels


@pytest.fixture(scope="module", params=["scipy", "numpy"])
def backend(request):
    """Run a test on each back end."""
    before = kernels.backend()
    kernels.use_backend(request.param)
    assert kernels.backend() == request.param
    yield
    kernels.use_backend(before)

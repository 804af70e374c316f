"""Random models for the property-based tests."""

import numpy as np
from hypothesis import strategies as st

from course import ARMA


@st.composite
def roots(draw, inside=False, most=2):
    """Real roots and conjugate pairs on a coarse grid, so that some repeat and some cancel."""
    found = []
    for _ in range(draw(st.integers(0, most))):
        modulus = draw(st.sampled_from([1.25, 1.6, 2, 4] + ([0.4, 0.7] if inside else [])))
        step = draw(st.integers(0, 5))
        z = modulus * np.exp(1j * np.pi * step / 5)
        found += [z.real] if step in (0, 5) else [z, z.conjugate()]
    return found


def models(inside=False):
    """Causal, invertible models; with `inside`, any that have no root on the circle."""
    return st.builds(
        ARMA.from_roots, roots(inside), roots(inside), sigma2=st.sampled_from([0.5, 1, 3])
    )

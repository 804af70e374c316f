"""The periodogram, which shares out a series' variance among frequencies, and a test on it."""

from dataclasses import dataclass
from math import comb

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import timeline
from course.base.checks import Array, as_count, as_level, as_number, require_varying
from course.base.shown import Shown
from course.engine.kernels import moving
from course.engine.quantiles import chi2_quantiles
from course.inference.noise_tests import NoiseTest


@dataclass(frozen=True, repr=False, eq=False)
class Periodogram(Shown):
    """The `power` at each `frequency` j/n, in cycles per observation, for j = 1, …, n/2.

    It estimates S(ν) = Σ γ(h) cos(2πνh), which is 2π · model.spectrum(2πν), and in a long series
    df · power / S(ν) is χ² on `df` degrees of freedom. It is a mean of 2m + 1 ordinates.
    """

    frequency: Array
    power: Array
    df: Array
    m: int
    n: int

    @property
    def bandwidth(self) -> float:
        """(2m + 1)/n, the width of the band of frequencies behind each value."""
        return (2 * self.m + 1) / self.n

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """The lower and upper confidence limits for S(ν), each for one frequency chosen ahead."""
        tail = (1 - as_level(level)) / 2
        lower = self.df * self.power / chi2_quantiles(1 - tail, self.df)
        upper = self.df * self.power / chi2_quantiles(tail, self.df)
        return lower, upper

    def peaks(self, count: int = 5) -> np.ndarray:
        """The positions of the highest peaks, highest first: values that top their whole band."""
        reach = max(self.m, 1)
        highest_nearby = moving(np.maximum, np.pad(self.power, reach), 2 * reach + 1)
        tops = np.flatnonzero(self.power == highest_nearby)
        ranked = tops[np.argsort(-self.power[tops], kind="stable")]
        return ranked[: as_count(count, "count")]


def periodogram(x: ArrayLike, m: int = 0, *, taper: float = 0.0) -> Periodogram:
    """I(ν) = |Σ_t (x_t − x̄) e^{−2πiνt}|²/n at ν = j/n, averaged with m neighbours on each side.

    `taper` is the share of the series that is faded out at each end, by half a cosine wave; 0.1
    keeps a tall peak from leaking into weak frequencies. The result is that of R's `spec.pgram`
    with `kernel("daniell", m)`, `detrend=FALSE`, `demean=TRUE` and `fast=FALSE`.

    >>> p = periodogram([1, 0, -1, 0, 1, 0, -1, 0])
    >>> p.frequency, p.power.round(6)
    (array([0.125, 0.25 , 0.375, 0.5  ]), array([0., 2., 0., 0.]))
    """
    x = timeline(x, None, at_least=4).values
    require_varying(x)
    n = len(x)
    m = as_count(m, "m", 0, (n - 1) // 2)
    if not 0 <= as_number(taper, "taper") <= 0.5:
        raise ValueError(f"taper is the share of each end, from 0 to 0.5, not {taper}.")

    u2 = 1 - 5 / 4 * taper  # the mean of the squared bell, in a long series
    raw = np.abs(np.fft.fft(_cosine_bell(n, taper) * (x - x.mean()))) ** 2 / (n * u2)
    raw[0] = raw[1]  # removing the mean emptied frequency 0

    width = 2 * m + 1
    averages = moving(np.add, np.pad(raw, m, "wrap"), width) / width
    j = np.arange(1, n // 2 + 1)

    # I(−ν) = I(ν) = I(1 − ν), so a band that reaches past 0 or ½ holds some ordinates twice.
    twice = np.maximum(width - np.minimum(2 * j, n - 2 * j), 0)
    df = 2 * width**2 / (width + twice)
    if m > 0:  # a taper correlates neighbours, so that their average is worth less
        u4 = 1 - 93 / 64 * taper  # the mean of the bell's fourth power
        df *= u2**2 / u4
    return Periodogram(j / n, averages[j], df, m, n)


def _cosine_bell(n: int, taper: float) -> Array:
    """Weights that rise from 0 to 1 over the first n·taper values, and fall so over the last."""
    faded = int(n * taper)
    bell = np.ones(n)
    if faded:
        rise = np.sin(np.pi / 2 * (np.arange(faded) + 0.5) / faded) ** 2
        bell[:faded] = rise
        bell[-faded:] = rise[::-1]
    return bell


def fisher_test(x: ArrayLike) -> NoiseTest:
    """Fisher's test for a cycle of unknown frequency in Gaussian white noise.

    The statistic κ is the largest of the q ordinates with 0 < ν < ½, divided by their mean.

    >>> round(fisher_test([3, 0, -2, 1, 2, 0, -3, -1]).p_value, 4)
    0.0344
    """
    found = periodogram(timeline(x, None, at_least=5).values)
    power = found.power[found.frequency < 0.5]
    power = power + 1e-20 * found.power.max()  # a pure zigzag has none below ½
    q = len(power)
    kappa = float(power.max() / power.mean())
    expected = float(np.sum(1 / np.arange(1, q + 1)))
    return NoiseTest("Fisher", "a cycle", kappa, expected, fisher_p_value(kappa, q))


def fisher_p_value(kappa: float, q: int) -> float:
    """Σ_k (−1)^(k−1) C(q, k) (1 − kκ/q)^(q−1), over 1 ≤ k < q/κ.

    >>> round(fisher_p_value(2.0, 3), 4)  # 3 (1 − 2/3)²
    0.3333
    """
    terms = [comb(q, k) * max(1 - k * kappa / q, 0) ** (q - 1) for k in range(1, 41)]
    # Once the first term passes 10 the sum is within 0.0001 of 1, and cancellation would spoil it.
    # Until then, the terms after the fortieth are too small to matter.
    if terms[0] > 10:
        return 1.0
    return float(min(sum(terms[0::2]) - sum(terms[1::2]), 1.0))

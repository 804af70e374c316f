"""The periodogram, which shares out a series' variance among frequencies, and a test on it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import Array, as_count, as_level, as_number, as_series, require_varying
from course.display.spectra import PeriodogramView
from course.inference.noise_tests import NoiseTest


@dataclass(frozen=True, repr=False, eq=False)
class Periodogram(PeriodogramView):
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
        from scipy.special import chdtri

        tail = (1 - as_level(level)) / 2
        lower, upper = (self.df * self.power / chdtri(self.df, p) for p in (tail, 1 - tail))
        return lower, upper

    def peaks(self, count: int = 5) -> np.ndarray:
        """The positions of the highest peaks, highest first: values that top their whole band."""
        from scipy.ndimage import maximum_filter1d

        tops = np.flatnonzero(self.power == maximum_filter1d(self.power, 2 * max(self.m, 1) + 1))
        return tops[np.argsort(-self.power[tops], kind="stable")][: as_count(count, "count")]


def periodogram(x: ArrayLike, m: int = 0, *, taper: float = 0.0) -> Periodogram:
    """I(ν) = |Σ_t (x_t − x̄) e^{−2πiνt}|²/n at ν = j/n, averaged with m neighbours on each side.

    `taper` is the share of the series that is faded out at each end, by half a cosine wave; 0.1
    keeps a tall peak from leaking into weak frequencies. The result is that of R's `spec.pgram`
    with `kernel("daniell", m)`, `detrend=FALSE`, `demean=TRUE` and `fast=FALSE`.

    >>> p = periodogram([1, 0, -1, 0, 1, 0, -1, 0])
    >>> p.frequency, p.power.round(6)
    (array([0.125, 0.25 , 0.375, 0.5  ]), array([0., 2., 0., 0.]))
    """
    x = as_series(x, at_least=4)
    require_varying(x)
    n, j = x.size, np.arange(1, x.size // 2 + 1)
    width = 2 * as_count(m, "m", 0, (n - 1) // 2) + 1
    if not 0 <= as_number(taper, "taper") <= 0.5:
        raise ValueError(f"taper is the share of each end, from 0 to 0.5, not {taper}.")
    inside, faded = np.minimum(np.arange(n), np.arange(n)[::-1]) + 0.5, int(n * taper)
    fade = np.sin(np.pi / 2 * np.minimum(inside / faded, 1)) ** 2 if faded else np.ones(n)
    u2, u4 = 1 - 5 / 4 * taper, 1 - 93 / 64 * taper  # the means of fade² and fade⁴ in a long series
    raw = np.abs(np.fft.fft(fade * (x - x.mean()))) ** 2 / (n * u2)
    raw[0] = raw[1]  # removing the mean emptied frequency 0
    power = np.convolve(np.pad(raw, m, "wrap"), np.ones(width) / width, "valid")[j]
    # I(−ν) = I(ν) = I(1 − ν), so a band that reaches past 0 or ½ holds some ordinates twice.
    twice = np.maximum(width - np.minimum(2 * j, n - 2 * j), 0)
    kept = u2**2 / u4 if m else 1  # a taper correlates neighbours
    return Periodogram(j / n, power, 2 * kept * width**2 / (width + twice), m, n)


def fisher_test(x: ArrayLike) -> NoiseTest:
    """Fisher's test for a cycle of unknown frequency in Gaussian white noise.

    The statistic κ is the largest of the q ordinates with 0 < ν < ½, divided by their mean, and
    the p-value is Σ_k (−1)^(k−1) C(q, k) (1 − kκ/q)^(q−1), over 1 ≤ k < q/κ.

    >>> round(fisher_test([3, 0, -2, 1, 2, 0, -3, -1]).p_value, 4)
    0.0344
    """
    from scipy.special import comb

    p = periodogram(as_series(x, at_least=5))
    power = p.power[p.frequency < 0.5] + 1e-20 * p.power.max()  # a pure zigzag has none below ½
    q, kappa, k = power.size, power.max() / power.mean(), np.arange(1, 41)
    terms = comb(q, k) * np.maximum(1 - k * kappa / q, 0) ** (q - 1)
    # Once the first term passes 10 the sum is within 0.0001 of 1, and cancellation would spoil it.
    p_value = 1.0 if terms[0] > 10 else min(-terms @ (-1.0) ** k, 1.0)
    expected = np.sum(1 / np.arange(1, q + 1))
    return NoiseTest("Fisher", "a cycle", float(kappa), float(expected), float(p_value))

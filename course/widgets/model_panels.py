"""Panels and captions that describe a model, for every widget that shows one."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from course.base.checks import Array
from course.display import equation_text, number
from course.inference.sample import sample_acf, sample_pacf, white_noise_band
from course.theory.model import ARMA
from course.theory.weights import power_series
from course.widgets.root_plane import Part
from course.widgets.scene import (
    Area,
    Bars,
    Color,
    Line,
    Mark,
    Panel,
    Points,
    Rule,
    Stems,
    Text,
    Tone,
    band,
)

CIRCLE = np.exp(2j * np.pi * np.arange(73) / 72).round(4)
CORRELATION: dict[str, Any] = {"ylim": (-1.1, 1.1), "yticks": {-1: "−1", 0: "0", 1: "1"}}
LOOKS: dict[Part, dict] = {
    "ar": {"color": "blue", "shape": "cross"},
    "ma": {"color": "orange", "shape": "circle", "hollow": True},
}
OMEGA = np.linspace(0, np.pi, 121)


def as_model(model: Any, default: ARMA) -> ARMA:
    """The model that a widget was given, or its default."""
    if model is not None and not isinstance(model, ARMA):
        raise ValueError(
            f"The widget needs a model such as ARMA(phi=[0.5]), not a {type(model).__name__}. "
            "For a fit, pass its .model."
        )
    return default if model is None else model


def with_minus_signs(text: str) -> str:
    """Hyphens that stand for minus as true minus signs."""
    return re.sub(r"-(?=[\d ]|[XZ]_|\()", "−", text)


def equation(model: ARMA) -> str:
    """The model's equation for a heading; the noise variance is left out when it is 1."""
    text = equation_text(model.phi.round(12), model.theta.round(12), model.sigma2, model.mean)
    text = text.removesuffix(",  Z[t] ~ WN(0, 1)")
    return with_minus_signs(text.replace("[", "_{").replace("]", "}"))


def verdict_tone(model: ARMA) -> Tone:
    """Good for causal and invertible, bad for no stationary solution, a warning between."""
    verdict = model.verdict()
    if verdict.causal and verdict.invertible and not verdict.common_roots.size:
        return "good"
    return "warn" if verdict.stationary else "bad"


def unit_circle(*, shade_outside: bool = False) -> list[Mark]:
    """The circle and the imaginary axis, with the side where roots do harm shaded."""
    far = 100 * np.array([1, 1 - 1j, -1 - 1j, -1 + 1j, 1 + 1j, 1])
    shaded = np.append(CIRCLE, far) if shade_outside else CIRCLE
    return [
        Area(shaded.real, shaded.imag, color="grey", opacity=0.16),
        Rule(x=0, width=1, dashed=False, opacity=0.5),
        Line(CIRCLE.real, CIRCLE.imag, color="ink", width=1.3),
    ]


def multiplicities(points: Sequence[complex], offset: complex, color: Color) -> list[Mark]:
    """A label such as ×2 beside each point that occurs more than once."""
    return [
        Text((z + offset).real, (z + offset).imag, f"×{count}", color=color)
        for z, count in Counter(points).items()
        if count > 1
    ]


def psi_panel(model: ARMA, lags: int) -> Panel:
    """The ψ weights: two-sided if the model is not causal, and undamped if not stationary."""
    if model.is_causal:
        marks, title = [Stems(np.arange(lags + 1), model.psi(lags))], "Weights ψ_{j}"
    elif model.is_stationary:
        j, psi = model.two_sided_psi(lags // 2)
        marks = [Stems(j[j < 0], psi[j < 0], color="purple"), Stems(j[j >= 0], psi[j >= 0])]
        title = "Two-sided ψ_{j}"
    else:
        psi = power_series(model.ma_polynomial.coefficients, model.ar_polynomial.coefficients, lags)
        marks, title = [Stems(np.arange(lags + 1), psi, color="red")], "ψ_{j} never fade"
    future = model.is_stationary and not model.is_causal
    return Panel("psi", marks, title=title, xlabel="j (future: j < 0)" if future else "lag j")


def pi_panel(model: ARMA, lags: int) -> Panel:
    """The coefficients of φ(z)/θ(z), which are π weights only if the model is invertible."""
    m = model.reduced()
    pi = power_series(m.ar_polynomial.coefficients, m.ma_polynomial.coefficients, lags)
    stems = Stems(np.arange(lags + 1), pi, color="orange" if model.is_invertible else "red")
    title = "Weights π_{j}" if model.is_invertible else "π_{j} never fade"
    return Panel("pi", [stems], title=title, xlabel="lag j")


def _correlations(model: ARMA, name: str, lags: int) -> tuple[Array | None, str]:
    """The ACF or PACF, or else the reason why there is none."""
    if not model.is_stationary:
        return None, "None: not stationary"
    try:
        return (model.acf(lags) if name == "acf" else model.pacf(lags)), ""
    except ValueError:
        return None, "Lost in rounding: roots too near the circle"


def correlation_panel(model: ARMA, name: str, lags: int) -> Panel:
    """The model's "acf" from lag 0, or its "pacf" from lag 1."""
    values, note = _correlations(model, name, lags)
    h = np.arange(name == "pacf", lags + 1)
    marks = [] if values is None else [Stems(h, values[h])]
    title = "ACF ρ(h)" if name == "acf" else "PACF φ_{hh}"
    return Panel(name, marks, title=title, xlabel="lag h", note=note, **CORRELATION)


def sample_panel(x: Array, model: ARMA | None, name: str, lags: int) -> Panel:
    """The sample "acf" or "pacf" from lag 1 with the white-noise band, and the model's if given."""
    h, limit = np.arange(1, lags + 1), white_noise_band(len(x))
    sample = (sample_acf if name == "acf" else sample_pacf)(x, lags)
    marks: list[Mark] = [
        band([0, lags + 1], -limit, limit, color="grey", opacity=0.25, label="±1.96/√n"),
        Bars(h, sample[1:], width=0.6, opacity=0.75, label="sample"),
    ]
    if model is not None and (theory := _correlations(model, name, lags)[0]) is not None:
        marks.append(Points(h, theory[1:], color="orange", shape="diamond", label="theory"))
    limits: dict[str, Any] = {"xlim": (0, lags + 1), "ylim": (-1.08, 1.08)}
    return Panel(name, marks, title=name.upper(), xlabel="lag h", **limits)


def spectrum_panel(model: ARMA) -> Panel:
    """The spectral density from 0 to π."""
    axes: dict[str, Any] = {"title": "Spectrum f(ω)", "xlabel": "frequency ω"}
    if not model.is_stationary:
        return Panel("spectrum", note="None: not stationary", **axes)
    # With the angles of the AR roots on the grid, no narrow peak is missed.
    omega = np.union1d(OMEGA, np.abs(np.angle(model.ar_roots)))
    f = model.spectrum(omega)
    return Panel(
        "spectrum",
        [band(omega, 0, f), Line(omega, f)],
        xlim=(0, np.pi),
        ylim=(0, 1.1 * f.max()),
        xticks={0: "0", np.pi / 2: "π/2", np.pi: "π"},
        **axes,
    )


def path_of(model: ARMA, n: int, seed: int) -> Array:
    """A stationary path, or where there is none, the recursion run forwards from the mean."""
    return model.simulate(n, seed, start="stationary" if model.is_stationary else "zero")


def start_of(model: ARMA) -> str:
    """What a title adds about where `path_of` starts: nothing, if the path is stationary."""
    return "" if model.is_stationary else with_minus_signs(f", started at {number(model.mean)}")


def series_panel(x: Array, title: str) -> Panel:
    """A series against time 1, …, n."""
    line = Line(np.arange(1, len(x) + 1), x, width=1.4 if len(x) <= 300 else 0.9)
    return Panel("path", [line], title=title, xlabel="time t", xlim=(0, len(x)))


def path_panel(model: ARMA, n: int, seed: int) -> Panel:
    """A path of the model. One seed gives the same shocks whatever the coefficients."""
    try:
        x = path_of(model, n, seed)
    except ValueError:
        return Panel("path", title="Path X_{t}", note="The path overflows")
    return series_panel(x, "Path X_{t}" + start_of(model))

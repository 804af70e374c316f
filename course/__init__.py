"""A course on ARMA time series: φ(B)(X_t − μ) = θ(B)Z_t, with Z_t ~ WN(0, σ²).

>>> from course import ARMA
>>> ARMA(phi=[0.5]).acf(2)
array([1.  , 0.5 , 0.25])
"""

from course.lazy import lazy_exports

_EXPORTS = {
    "book": "",
    "data": "",
    "inference": "",
    "plots": "",
    "theory": "",
    "widgets": "",
    "Table": "display",
    "ARMA": "theory.model",
    "B": "theory.polynomial",
    "LagPolynomial": "theory.polynomial",
    "durbin_levinson": "theory.levinson",
    "sample_acf": "inference.sample",
    "sample_acvf": "inference.sample",
    "sample_pacf": "inference.sample",
    "bartlett_band": "inference.sample",
    "white_noise_band": "inference.sample",
}

__getattr__, __dir__, __all__ = lazy_exports(__name__, _EXPORTS)

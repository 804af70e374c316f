"""A course on ARMA time series: φ(B)(X_t − μ) = θ(B)Z_t, with Z_t ~ WN(0, σ²).

>>> from course import ARMA
>>> ARMA(phi=[0.5]).acf(2)
array([1.  , 0.5 , 0.25])
"""

from course.lazy import lazy_exports

_EXPORTS = {
    "book": "",
    "data": "",
    "exact": "",
    "homework": "",
    "inference": "",
    "plots": "",
    "theory": "",
    "widgets": "",
    "Table": "display",
    "ARMA": "theory.model",
    "B": "theory.polynomial",
    "LagPolynomial": "theory.polynomial",
    "Fit": "inference.fitted",
    "fit": "inference.estimation",
    "asymptotic_covariance": "inference.information",
    "information_matrix": "inference.information",
    "durbin_levinson": "theory.levinson",
    "Forecast": "theory.forecast",
    "backcast": "theory.forecast",
    "error_covariance": "theory.forecast",
    "forecast": "theory.forecast",
    "truncated_forecast": "theory.forecast",
    "arma_innovations": "theory.innovations",
    "innovations": "theory.innovations",
    "best_linear_predictor": "theory.prediction",
    "infinite_past_predictor": "theory.prediction",
    "Estimate": "inference.estimate",
    "burg": "inference.preliminary",
    "durbin_levinson_estimate": "inference.preliminary",
    "hannan_rissanen": "inference.preliminary",
    "innovations_estimate": "inference.preliminary",
    "ma1_moments": "inference.preliminary",
    "yule_walker": "inference.preliminary",
    "yule_walker_from_moments": "inference.preliminary",
    "sample_acf": "inference.sample",
    "sample_acvf": "inference.sample",
    "sample_pacf": "inference.sample",
    "bartlett_band": "inference.sample",
    "white_noise_band": "inference.sample",
    "difference": "theory.integrated",
    "exponential_smoothing": "theory.integrated",
    "simulate_arima": "theory.integrated",
    "undifference": "theory.integrated",
    "back_transform": "inference.box_cox",
    "box_cox": "inference.box_cox",
    "inverse_box_cox": "inference.box_cox",
    "decompose": "inference.decomposition",
    "diagnose": "inference.diagnostics",
    "select_order": "inference.selection",
    "dickey_fuller": "inference.preparation",
    "suggest_preparation": "inference.preparation",
    "difference_sign_test": "inference.noise_tests",
    "jarque_bera": "inference.noise_tests",
    "ljung_box": "inference.noise_tests",
    "rank_test": "inference.noise_tests",
    "turning_point_test": "inference.noise_tests",
}

__getattr__, __dir__, __all__ = lazy_exports(__name__, _EXPORTS)

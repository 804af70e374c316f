"""How large a model or a job may be. Each limit is checked before the work begins."""

MAX_LENGTH = 10_000_000
"""The longest series, simulation or list of lags, and the most forecasts that are scored."""

MAX_NUMBERS = 150_000_000
"""The most entries in the matrix of a regression on a series' own past."""

MAX_ORDER = 40
"""The largest p and the largest q in any search: `fit`, `select_order` and Newton's methods."""

MAX_EXACT_ORDER = 30
"""The largest p and the largest q for exact forms."""

MAX_MOMENTS = 500
"""The largest p, q or number of lags for an estimator that needs no search."""

MAX_DEGREE = 1000
"""The highest power of B in a polynomial or a model."""

MAX_REACH = 200
"""The most that p + sP or q + sQ may be in `fit`: the work grows as its square."""

MAX_PERIOD = 400
"""The longest season in `fit`."""

MAX_SEARCH = 10_000_000
"""The most that n × (p + sP + q + sQ + 1) may be: the search holds that many errors at a time."""

MAX_WITH_GAPS = 100_000
"""The longest series with gaps that `fit` takes."""

MAX_LAGS = 5000
"""The most lags for Durbin–Levinson, whose table has lags² entries."""

MAX_EQUATIONS = 5000
"""The most equations that are solved as one dense system."""

MAX_INNOVATIONS = 1000
"""The largest covariance matrix that `innovations` takes: its work grows as the cube."""

MAX_STEPS = 10_000
"""The longest horizon. The work of finding the errors grows as its square."""

MAX_REPLICATES = 1_000_000
"""The most series in a bootstrap or a sampling distribution."""

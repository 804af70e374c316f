"""What a model of any kind must offer, for `diagnose` and `rolling_origin` to take it."""

from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

from course.base.checks import Array


@dataclass(frozen=True, eq=False)
class Standardised:
    """A model's one-step errors, each divided by its standard deviation: noise, if it is right.

    `values` has NaN at a gap, and may be a pandas Series. Ljung–Box loses a degree of freedom for
    each of the `fitted` coefficients, and looks at least one `period` back. `design` holds the
    whitened mean and regressors, one a row, where the test is to allow for them.
    """

    values: Any
    fitted: int = 0
    period: int = 1
    design: Array | None = None
    has_regressors: bool = False


@runtime_checkable
class Standardises(Protocol):
    """A model that knows the variance of each of its errors."""

    def standardised(self) -> Standardised: ...


@runtime_checkable
class HasResiduals(Protocol):
    """A model that has only its errors, which are then taken to share one variance."""

    @property
    def residuals(self) -> Any: ...


@runtime_checkable
class Forecaster(Protocol):
    """A model that forecasts: it returns plain numbers, or something that `HasInterval`."""

    def forecast(self, steps: int) -> Any: ...


@runtime_checkable
class HasInterval(Protocol):
    """A forecast with prediction limits."""

    @property
    def mean(self) -> Array: ...

    def interval(self, level: float) -> tuple[Array, Array]: ...


@runtime_checkable
class HasMedian(Protocol):
    """A forecast that may be skewed, and so is scored by its median."""

    @property
    def median(self) -> Array: ...

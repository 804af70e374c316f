"""The reasons that `course.fitting.preparation` gives for its choices, and their table."""

from typing import Any

from course.display.table import ShownAsTable, Table

GIVEN = "your choice"
NEGATIVE = "there are negative values"
FLAT = "too little change of level to tell"
STEADY = "the spread does not clearly grow with the level"
GROWS = "the spread grows like the level to the power {:.1f}"
NO_CALENDAR = "no calendar suggests one"
NO_SEASON = "there is no season"
FEW_CYCLES = "too few cycles of {} to tell"
NO_PATTERN = "no clear pattern repeats every {} steps"
PATTERN = "the changes repeat a pattern every {} steps"


def for_seasonal_d(strength: float, limit: float) -> str:
    """Why a season of this strength is differenced, or is not."""
    side = "above" if strength > limit else "not above"
    return f"the season explains {strength:.0%} of the variance about the trend, {side} {limit:.0%}"


def for_d(tests: list[list[float]], kpss_limit: float, ratio_limit: float) -> str:
    """Why d was chosen, from KPSS and the Dickey–Fuller ratio after each difference tried."""

    def verdict(kpss: float, ratio: float) -> str:
        if kpss <= kpss_limit:
            return f"KPSS ({kpss:.2f}) does not reject stationarity"
        if ratio < ratio_limit:
            return f"Dickey–Fuller ({ratio:.2f}) rejects a unit root"
        return f"KPSS ({kpss:.2f}) rejects stationarity"

    said = "; after a difference, ".join(verdict(*pair) for pair in tests)
    return said or "too little is left to test"


class PreparationView(ShownAsTable):
    """The display of a `Preparation`."""

    def table(self: Any) -> Table:
        """The three choices and their reasons."""
        values = [f"{self.lam:g}", self.period, self.d]
        return Table({"choice": ["λ", "period", "d"], "value": values, "why": self.reasons})

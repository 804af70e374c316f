"""The wording of each caution: in sentences, and as a `label` for a table. No decision reads it."""

from course.base.notation import number
from course.display.registry import text
from course.fitting.cautions import (
    Caution,
    IntervalLeavesRegion,
    NotConverged,
    Part,
    RootInside,
    RootNearCircle,
    RootsCancel,
    Suspect,
)

_PROPERTY = {Part.AR: "causal", Part.MA: "invertible"}


def _kind(seasonal: bool) -> str:
    return "seasonal " if seasonal else ""


def label(caution: Caution) -> str:
    """The caution in a few words."""
    match caution:
        case NotConverged():
            return "did not converge"
        case RootInside(part):
            return f"not {_PROPERTY[part]}"
        case RootNearCircle(part, seasonal):
            return f"{_kind(seasonal)}{part.name} root near the circle"
        case RootsCancel(seasonal):
            return f"{_kind(seasonal)}roots nearly cancel"
    return str(caution)


@text.register
def _not_converged(caution: NotConverged) -> str:
    return "The search did not converge, so better estimates may exist. Try a lower order."


@text.register
def _root_inside(caution: RootInside) -> str:
    return (
        f"The estimate is not {_PROPERTY[caution.part]}: a root lies inside the unit circle. "
        "Try method='mle'."
    )


@text.register
def _root_near_circle(caution: RootNearCircle) -> str:
    root = f"{'A seasonal' if caution.seasonal else 'An'} {caution.part.name} root"
    barely = ", so the model is barely invertible" if caution.part is Part.MA else ""
    return (
        f"{root} has modulus {abs(caution.root):.3f}, at or near the boundary (the unit circle)"
        f"{barely}. {_advice(caution.suspect, caution.seasonal)} "
        "The standard errors are unreliable."
    )


def _advice(suspect: Suspect, seasonal: bool) -> str:
    too_often = "The series may have been differenced too often, or q may be too high"
    match suspect:
        case Suspect.TOO_MANY_TERMS:
            return "AR and MA roots are both at the circle, so first try a model with fewer terms."
        case Suspect.FIXED_CYCLE:
            return (
                "The series holds a nearly fixed cycle, which seasonal terms or regressors may "
                "take."
            )
        case Suspect.NOT_STATIONARY if seasonal:
            return "The season may not be stationary: consider a seasonal difference."
        case Suspect.NOT_STATIONARY:
            return "The series may not be stationary: look for a trend, and consider differencing."
        case Suspect.HIGH_ORDER:
            return f"The order {'Q' if seasonal else 'q'} may be too high."
        case Suspect.STEADY_SEASON:
            return (
                "The season then hardly changes from cycle to cycle; forecasts can still be used."
            )
        case Suspect.DIFFERENCED_BEFORE:
            return f"{too_often}."
        case Suspect.DIFFERENCED_HERE:
            return (
                f"{too_often}; but a true unit root often gives this too, and removing a "
                "difference narrows the forecast intervals."
            )


@text.register
def _roots_cancel(caution: RootsCancel) -> str:
    kind = _kind(caution.seasonal)
    orders = "P and Q" if caution.seasonal else "p and q"
    return (
        f"The {kind}AR root {number(caution.ar_root, 3)} and the {kind}MA root "
        f"{number(caution.ma_root, 3)} nearly cancel, so the coefficients are poorly determined. "
        f"A model with lower {orders} may fit as well."
    )


@text.register
def _interval_leaves_region(caution: IntervalLeavesRegion) -> str:
    return (
        f"The interval for {caution.coefficient} leaves the {_PROPERTY[caution.part]} region, "
        f"{caution.least:g} to {caution.most:g}. So near the boundary its level cannot be trusted."
    )

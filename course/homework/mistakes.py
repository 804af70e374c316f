"""The classic mistakes. An exercise says what each would give, and the feedback then names it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Mistake:
    """A short `name`, and `advice` that points the way without giving the answer.

    >>> print(Mistake("a lost square", "Var(aZ) = a² Var(Z)."))
    Likely mistake: a lost square. Var(aZ) = a² Var(Z).
    """

    name: str
    advice: str

    def __str__(self) -> str:
        return f"Likely mistake: {self.name}. {self.advice}"


@dataclass(frozen=True)
class Convention(Mistake):
    """Another program's or book's way. It passes if it is within the tolerance, or else is named.

    >>> print(Convention("the divisor n − h", "This course divides by n."))
    Another convention: the divisor n − h. This course divides by n.
    """

    def __str__(self) -> str:
        return f"Another convention: {self.name}. {self.advice}"


MA_SIGN = Mistake(
    "the other MA sign",
    "In this course θ(z) = 1 + θ₁z + …, with plus signs; Box and Jenkins write minus signs.",
)
AR_SIGN = Mistake(
    "the other AR sign",
    "In φ(z) = 1 − φ₁z − … each φ stands behind a minus sign; "
    "in the equation solved for the present value it stands behind a plus.",
)
INVERSE_ROOTS = Mistake(
    "inverse roots for roots",
    "A root is a value of z at which the polynomial is zero: the root of 1 − az is 1/a, not a.",
)
INTERCEPT_FOR_MEAN = Mistake(
    "the intercept for the mean",
    "The constant in the equation is not the mean. Take expectations on both sides.",
)
MEAN_FOR_INTERCEPT = Mistake(
    "the mean for the intercept",
    "The constant in the equation is not the mean. Take expectations on both sides.",
)
FORGOTTEN_SIGMA2 = Mistake(
    "a forgotten σ²", "This would be right if the shocks had variance 1, and here they do not."
)
FORGOTTEN_MEAN = Mistake(
    "a forgotten mean", "The formulas are for deviations from the mean, and this mean is not zero."
)
N_MINUS_ONE = Mistake(
    "n − 1 for n", "The divisor here is n, not the n − 1 of the usual sample variance."
)
ACF_FOR_ACVF = Mistake(
    "the ACF for the ACVF", "These are correlations; the question asks for covariances."
)
ACVF_FOR_ACF = Mistake(
    "the ACVF for the ACF", "These are covariances; the question asks for correlations."
)
OFF_BY_ONE = Mistake(
    "an index off by one", "The values are shifted by one place. Check where your count starts."
)
NON_INVERTIBLE_TWIN = Mistake(
    "the non-invertible twin",
    "It has the right autocovariances, but a root of its θ(z) lies inside the unit circle.",
)
NOT_CANCELLED = Mistake(
    "a factor not cancelled", "Factorise φ(z) and θ(z), and look for a root that they share."
)
VARIANCE_FOR_SD = Mistake(
    "a variance for a standard deviation", "A square root is missing somewhere."
)
SD_FOR_VARIANCE = Mistake("σ for σ²", "The variance of the shocks is needed here, not its root.")
VARIANCE_SQUARED = Mistake("a variance squared again", "The number in WN(0, ·) is σ² already.")
SERIES_VARIANCE = Mistake(
    "the variance of the series for σ²",
    "σ² is the variance of one shock; γ(0) adds up the effects of all of them.",
)
SHOCK_VARIANCE = Mistake("σ² for the variance of the series", SERIES_VARIANCE.advice)
BOTH_SIGNS = Mistake(
    "the other signs in both parts",
    "Solved for the present value, the equation has a plus in front of every φ and every θ.",
)
PARTS_EXCHANGED = Mistake("φ and θ exchanged", "φ goes with past values, and θ with past shocks.")
REVERSED = Mistake(
    "the coefficients in reverse order", "The first coefficient goes with the newest value."
)
MA_LOST = Mistake(
    "the MA part left out", "This is the answer for θ = 0; the past shocks count too."
)
AR_LOST = Mistake(
    "the AR part left out", "This is the answer for φ = 0; the past values count too."
)
LAST_LOST = Mistake("the last coefficient left out", "The term with the longest lag counts too.")
LOST_SIGN = Mistake("a lost sign", "A term changes its sign when it changes sides.")
UNSQUARED = Mistake("weights that were not squared", "Var(aZ) = a² Var(Z).")
NOT_ADDED_BACK = Mistake("a mean that was not added back", "These are deviations from the mean.")
NOT_DIVIDED_BY_N = Mistake(
    "the limit variance, not divided by n", "The theorem is about √n times the error."
)
ONE_STANDARD_ERROR = Mistake(
    "the standard error for the half-width",
    "A 95% interval reaches further than one standard error.",
)
ONE_SIDED = Mistake("5% in each tail", "A 95% interval leaves out 2.5% on each side.")
COMMON_LOGARITHM = Mistake("logarithms to base 10", "Logarithms are natural ones here.")
RHO_FOR_THETA = Mistake("ρ(1) for θ", "In an MA(1), ρ(1) = θ/(1 + θ²).")
ONE_PLUS_PHI2 = Mistake("1 + φ₂ as the divisor", "φ₂ρ(1) changes sides.")
LAST_SHOCK_ALONE = Mistake("the last shock alone", "Every shock still to come adds to the error.")
MEAN_SUBTRACTED = Mistake("a mean subtracted", "The mean is known to be zero here.")
N_FOR_ROOT_N = Mistake("n for √n", "The variance is divided by n, before the root.")
TWO_SDS = Convention("2 for 1.96", "Use 1.96, the 97.5% point of the normal distribution.")

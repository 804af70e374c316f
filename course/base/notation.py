"""The course's notation in plain text: numbers, and the names of coefficients and of models."""

_SUBSCRIPTS = str.maketrans("0123456789-+", "₀₁₂₃₄₅₆₇₈₉₋₊")
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def subscript(index: int) -> str:
    """12 as ₁₂."""
    return str(index).translate(_SUBSCRIPTS)


def superscript(power: int) -> str:
    """12 as ¹²."""
    return str(power).translate(_SUPERSCRIPTS)


def coefficient_names(*orders: int) -> list[str]:
    """φ₁, …, φ_p, θ₁, …, θ_q as text, and Φ₁, …, Θ_Q if P and Q follow p and q."""
    return [c + subscript(j + 1) for c, k in zip("φθΦΘ", orders, strict=False) for j in range(k)]


def order_name(p: int, q: int) -> str:
    """AR(2) for (2, 0), and so on."""
    if p and q:
        return f"ARMA({p},{q})"
    if p:
        return f"AR({p})"
    return f"MA({q})" if q else "White noise"


def model_name(order: tuple[int, ...], seasonal: tuple[int, ...]) -> str:
    """The usual name of a model with these orders.

    >>> model_name((0, 1, 1), (0, 1, 1, 12)), model_name((2, 0, 0), (0, 0, 0, 1))
    ('ARIMA(0,1,1)×(0,1,1)₁₂', 'AR(2)')
    """
    p, d, q = order
    P, D, Q, s = seasonal
    if P or D or Q:
        return f"ARIMA({p},{d},{q})×({P},{D},{Q}){subscript(s)}"
    return f"ARIMA({p},{d},{q})" if d else order_name(p, q)


def number(value: complex, digits: int = 4) -> str:
    """A real or complex number to `digits` significant digits, never rounded onto ±1.

    >>> number(1.23456), number(0.99999), number(3415.718), number(-0.8 + 0.4j)
    ('1.235', '0.99999', '3416', '-0.8 + 0.4i')
    """
    z = complex(value)
    if z.imag:
        imaginary = f"{number(abs(z.imag), digits)}i"
        if abs(z.real) < 1e-12 * abs(z):
            return imaginary if z.imag > 0 else f"-{imaginary}"
        return f"{number(z.real, digits)} {'+' if z.imag > 0 else '-'} {imaginary}"
    x = z.real + 0.0
    # φ = 0.99999 and φ = 1 are different models, so they must not look the same.
    while digits < 9 and f"{abs(x):.{digits}g}" == "1" and abs(x) != 1:
        digits += 1
    return f"{x:.0f}" if 10**digits <= abs(x) < 1e9 else f"{x:.{digits}g}"

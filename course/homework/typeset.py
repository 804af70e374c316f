"""Markdown and TeX as HTML, for the pages that show a question outside a notebook."""

import re
from collections.abc import Callable
from functools import lru_cache
from html import escape, unescape
from xml.etree.ElementTree import Element

Formula = Callable[[str, str], str]
"""From TeX, and the word "inline" or "block", to HTML."""

_CODE_OR_TEX = re.compile(
    r"(`+).+?\1|\\\$|\$\$(?P<block>.+?)\$\$|\$(?P<inline>(?:\\.|[^$\\])+)\$", re.DOTALL
)
_PLACE = re.compile("\ue000([0-9]+)\ue001")
# The attributes that shape a formula. The others could link, colour or cover the page.
_SHAPING = re.compile(
    r"display(style)?|mathvariant|accent(under)?|stretchy|fence|form|separator|largeop|notation"
    r"|movablelimits|[lr]space|(min|max)size|linethickness|scriptlevel|width"
    r"|(column|row)(align|lines|spacing)"
)
_LONGEST_TYPED = 1000  # characters of a formula in a student's words


def _written(element: Element) -> str:
    """The converter's own writer would let `\\text{<b>}` out as a tag."""
    kept = {name: value for name, value in element.attrib.items() if _SHAPING.fullmatch(name)}
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in kept.items())
    inside = escape(unescape(element.text or "")) + "".join(map(_written, element))
    return f"<{element.tag}{attributes}>{inside}</{element.tag}>"


@lru_cache(4096)
def mathml(tex: str, display: str) -> str:
    """A formula that a browser shows without a script. TeX that cannot be parsed stays as it is.

    >>> mathml("x<1", "inline")
    '<math display="inline"><mrow><mi>x</mi><mo>&lt;</mo><mn>1</mn></mrow></math>'
    """
    from latex2mathml.converter import convert_to_element

    try:
        return _written(convert_to_element(tex.replace("{aligned}", "{align*}"), display=display))
    except Exception:  # the converter's errors have no class in common
        return f"<code>{escape(tex)}</code>"


def tex_span(tex: str, display: str) -> str:
    """A formula that is left for a script in the page to typeset."""
    return f'<span data-tex="{"display" if display == "block" else display}">{escape(tex)}</span>'


def _typeset(text: str, prose: Callable[[str], str], formula: Formula) -> str:
    """The formulas are set aside while `prose` converts what stands round them."""
    formulas = []

    def set_aside(found: re.Match[str]) -> str:
        if not (display := found.lastgroup):
            return found[0]
        formulas.append(formula(found[display], display))
        return f"\ue000{len(formulas) - 1}\ue001"

    html = prose(_CODE_OR_TEX.sub(set_aside, text.replace("\ue000", "")))
    return _PLACE.sub(lambda found: formulas[int(found[1])], html)


@lru_cache(1024)
def markdown(text: str, inline: bool = False, formula: Formula = mathml) -> str:
    """A teacher's Markdown and TeX, which may hold HTML. Never give it a student's text.

    >>> markdown("Is $a_1 < b_1$ *true*?", inline=True, formula=tex_span)
    'Is <span data-tex="inline">a_1 &lt; b_1</span> <em>true</em>?'
    """
    import mistune

    html = _typeset(text, lambda prose: str(mistune.html(prose)), formula).strip()
    return html.removeprefix("<p>").removesuffix("</p>") if inline else html


def words(text: str) -> str:
    """Anyone's text with its formulas typeset. All else stays as it was typed, prices included.

    >>> words("<b>From $5 to $6</b>")
    '&lt;b&gt;From $5 to $6&lt;/b&gt;'
    """

    def formula(tex: str, display: str) -> str:
        price = display == "inline" and tex[0].isdigit() and tex[-1] in " \n-–/"
        # A macro that calls itself would keep the converter busy.
        macro = re.search(r"\\(def|(re)?newcommand|newenvironment)", tex)
        if price or macro or len(tex) > _LONGEST_TYPED:
            dollars = "$$" if display == "block" else "$"
            return escape(f"{dollars}{tex}{dollars}")
        return mathml(tex, display)

    return _typeset(text, escape, formula)

"""A worked solution as a document: numbered steps of prose and displayed mathematics."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from course.exact.notation import aligned, finished, plain


class Display(str):
    """LaTeX that stands on lines of its own. Any other text of a step is a paragraph."""


def display(*rows: str) -> Display:
    """The rows as one display, lined up at their & signs."""
    return Display(aligned(rows))


Step = tuple[str, list[str]]
"""A title, and the paragraphs and displays under it."""


@dataclass(frozen=True, repr=False)
class WorkedSolution:
    """A solution in steps. It is typeset in a notebook and plain text in a terminal.

    `latex` is its source for a LaTeX document that loads amsmath, and `markdown` for a web page
    or a notebook cell.
    """

    _steps: tuple[Step, ...]

    def _written(
        self, heading: str, prose: Callable[[str], str], maths: Callable[[str], str]
    ) -> str:
        blocks = []
        for number, (title, parts) in enumerate(self._steps, 1):
            blocks.append(heading.format(prose(f"Step {number}. {title}")))
            blocks += [maths(p) if isinstance(p, Display) else prose(finished(p)) for p in parts]
        return "\n\n".join(blocks)

    @property
    def markdown(self) -> str:
        """The solution in Markdown, with its mathematics between dollar signs."""
        return self._written("**{}**", str, "$$\n{}\n$$".format)

    @property
    def latex(self) -> str:
        """The solution as the body of a LaTeX document."""
        return self._written(r"\subsection*{{{}}}", str, "\\[\n{}\n\\]".format)

    def __repr__(self) -> str:
        return self._written(
            "{}",
            lambda text: re.sub(r"\$(.*?)\$", lambda match: plain(match[1]), text),
            lambda latex: "\n".join(f"    {line}" for line in plain(latex).splitlines()),
        )

    def _repr_markdown_(self) -> str:
        return self.markdown

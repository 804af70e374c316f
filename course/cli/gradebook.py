"""`arma-course gradebook`: one table for the term."""

from pathlib import Path

import click

from course.grading.names import read_number
from course.grading.term import term_table, write_term


def _weights(texts: tuple[str, ...]) -> dict[str, float]:
    weights = {}
    for text in texts:
        name, _, number = text.rpartition("=")
        weight = read_number(number.removesuffix("%"))
        if not name or weight is None or weight < 0 or name in weights:
            raise ValueError(f"Give each --weight once, in the form midterm=40, not {text!r}.")
        weights[name] = weight
    return weights


def _drops(texts: tuple[str, ...]) -> dict[str, int]:
    """The number for each weight that is named, and under "" the term's."""
    drops = {}
    for text in texts:
        name, _, number = text.rpartition("=")
        if not number.isdecimal() or name in drops:
            raise ValueError(f'Give each --drop-lowest once, as 1 or "quiz_*=2", not {text!r}.')
        drops[name] = int(number)
    return drops


@click.command()
@click.argument(
    "folders",
    metavar="DIR...",
    nargs=-1,
    required=True,
    type=click.Path(exists=True, path_type=Path),
)
@click.option(
    "--out",
    metavar="FILE.csv",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="The table to write.",
)
@click.option(
    "--weight",
    metavar="NAME=N",
    multiple=True,
    help='The weight of a sheet, or of several together, as in "sheet_*=40". Others have 1.  '
    "[default: add up the points]",
)
@click.option(
    "--drop-lowest",
    metavar="[NAME=]N",
    multiple=True,
    help="Leave out the N sheets whose loss helps each student most, but never an exam or a "
    "weight's last sheet. With the NAME of a weight, N of that weight's.",
)
def gradebook(
    folders: tuple[Path, ...], out: Path, weight: tuple[str, ...], drop_lowest: tuple[str, ...]
) -> None:
    """Join graded folders into one table, with each student's total.

    A file among them is a table of marks from elsewhere, with columns such as "student" and
    "project / 30".
    """
    drops = _drops(drop_lowest)
    table, notes = term_table(folders, _weights(weight), drops.pop("", 0), drops)
    notes += write_term(table, out)
    click.echo("\n".join([f"Wrote {out}. Students: {len(table) - 1}.", *notes]))

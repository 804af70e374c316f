"""Compare what people type, whatever its case, accents and punctuation."""

import unicodedata


def fold(text: str) -> str:
    """Letters and digits only, without case or accents: for comparing headers and names.

    >>> fold("Résumé, part 2")
    'resumepart2'
    """
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))

"""The report's claims."""

from dataclasses import dataclass, field

from honeywalk.results import AFTER_LABELS


@dataclass(frozen=True)
class ClaimRow:
    """A row is one of the report's [claims](uncertainty.md#claims).

    Files
    -----
    claims.csv

    Columns
    -------
    claim
        The claim in words, which vary with the study.
    verdict
        It is `supported`, `not settled` or `rejected`.
    reason
        The evidence for the verdict, in words.
    id
        The claim's fixed name, by which a script should find it.
    """

    claim: str
    verdict: str
    reason: str
    id: str = field(metadata=AFTER_LABELS)

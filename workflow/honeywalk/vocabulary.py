"""The words for a study's animals and places. Only a study of colonies is taken to be of ants."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

IRREGULAR_PLURALS = {
    "mouse": "mice",
    "person": "people",
    "child": "children",
    "fish": "fish",
    "larva": "larvae",
}


def plural(noun: str) -> str:
    if noun.lower() in IRREGULAR_PLURALS:
        return IRREGULAR_PLURALS[noun.lower()]
    if noun.endswith("y") and noun[-2:-1] not in "aeiou":
        return f"{noun[:-1]}ies"
    return noun + ("es" if noun.endswith(("s", "x", "ch", "sh")) else "s")


def with_article(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


@dataclass(frozen=True)
class Vocabulary:
    """`unit` is the setting of that name. In a study of `runs`, each trial follows one animal to a goal."""

    runs: bool = False
    animals: str = "animals"
    unit: str = "colony"

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Self:
        return cls(
            settings.get("runs", False), settings.get("animals", "animals"), settings.get("unit", "colony")
        )

    @property
    def units(self) -> str:
        return plural(self.unit)

    @property
    def food(self) -> str:
        return "the goal" if self.runs else "food"

    @property
    def the_food(self) -> str:
        return "the goal" if self.runs else "the food"

    @property
    def found(self) -> str:
        return "reached" if self.runs else "found"

    @property
    def nest(self) -> str:
        return "start" if self.runs else "nest"

    @property
    def capture(self) -> str:
        return "arrival" if self.runs else "capture"

    @property
    def a_capture(self) -> str:
        return with_article(self.capture)

    @property
    def first_capture(self) -> str:
        return "arrival" if self.runs else "first capture"

    def strategy(self, key: str) -> str:
        """The name of a strategy for the second search, such as "nest to patch"."""
        return key.replace("nest", self.nest).replace("_", " ")

    def reworded(self, phrase: str) -> str:
        """One of our own phrases about ants, in this study's words. Do not give it a user's text."""
        phrase = phrase.replace("the nest", f"the {self.nest}").replace("the food", self.the_food)
        if not self.runs:
            return phrase
        return phrase.replace("the first capture", "the goal").replace("ant-seconds", "seconds")

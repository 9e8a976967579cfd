import yaml

import honeywalk as hw
from pages import text_of


def test_the_citation_is_of_this_version_and_this_paper():
    citation = yaml.safe_load(text_of("CITATION.cff"))
    assert citation["version"] == hw.__version__
    assert citation["references"][0]["identifiers"][0]["value"] in text_of("README.md")

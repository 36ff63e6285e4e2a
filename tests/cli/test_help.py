import re

import pytest

from ddsnes.cli.main import main
from ddsnes.options.catalogue import OPTIONS, TOPICS
from ddsnes.options.values import Option, flag


@pytest.fixture
def shown(capsys):
    def run(*words):
        assert main(words) == 0
        return capsys.readouterr().out

    return run


def listed(text):
    return set(re.findall(r"^  -(\w+)", text, re.MULTILINE))


def test_every_option_is_reached_from_the_plain_help(shown):
    plain = shown("-help")
    topics = set(re.findall(r"^  -help (\w+)", plain, re.MULTILINE)) - {"all"}
    reached = listed(plain).union(*(listed(shown("-help", topic)) for topic in topics))
    assert reached >= {name for name in OPTIONS if not name.startswith("bc_")}
    assert listed(shown("-help", "all")) == reached - {"help"}


def test_a_new_topic_costs_one_line(shown, monkeypatch):
    before = shown("-help").count("\n")
    monkeypatch.setitem(TOPICS, "The moon", {f"tide{n}": Option(flag, "", "") for n in range(9)})
    assert shown("-help").count("\n") == before + 1
    assert len(listed(shown("-help", "Moon"))) == 9
    assert shown("-help", "tide3") == shown("-help", "moon")


def test_an_unknown_topic_is_named(capsys):
    assert main(["-help", "wether"]) == 2
    assert "Did you mean weather?" in capsys.readouterr().err

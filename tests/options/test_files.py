import random
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from support import simulate

import ddsnes
from ddsnes.options.sources import parse
from ddsnes.options.words import split


def read(text, name="a.yaml"):
    Path(name).write_text(text)
    return parse(["-options_file", name])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("bc:\n  top: a\ndt: 1\nbc:\n  left: b\n", "-bc_top a -dt 1 -bc_left b"),
        ("dt: 1\ndt: 1\n", "-dt 1"),
        ("soil:\n\tn: 2\n\tks:\xa03\n", "-soil_n 2 -soil_ks 3"),
        ("soil:\n\xa0\xa0n: 2\n", "-soil_n 2"),
        ("regions: [{n: 2}]\nregions: [{ks: 3}]\n", "-region1_n 2 -region2_ks 3"),
        ("dt: 1\n---\nt_end: 2\n---\n", "-dt 1 -t_end 2"),
        ("$$a: &a {n: 2, ks: 3}\nsoil: {n: 4, <<: *a}\n", "-soil_n 4 -soil_ks 3"),
        ("snes: {monitor: , view: true}", "-snes_monitor -snes_view"),
        ("output: 'null'\n", "-output null"),
        ("Model: PME\nSNES: {Type: MAdaptive}\n", "-model pme -snes_type madaptive"),
    ],
)
def test_yaml_loses_nothing(text, expected):
    assert read(text) == parse(expected.split())


BOMB = "a0: &a0 [x, x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}*a{n}]\n" for n in range(12)
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("dt: 1\nt_end: 1\ndt: 2\n", "line 3: 'dt' stands twice, and has another value in line 1"),
        ("bc: {top: a}\nBC_top: b\n", "'bc_top' stands twice"),
        ("", "a.yaml is empty"),
        ("# nothing\n---\n", "a.yaml is empty"),
        ("null\n", "a.yaml is empty"),
        ("dt: 1\noutput: null\n", "line 2: 'output' is null"),
        ("cells: [4, ~]\n", "'cells' is ~"),
        ("- dt\n", "must hold lines of the form"),
        ("[dt]: 1\n", "a key must be a plain name"),
        ("dt: [1\n", "not valid YAML"),
        pytest.param("a: " + "[" * 600 + "]" * 600, "nested too deeply", id="deep lists"),
        pytest.param("a: " + "{a: " * 30 + "}" * 30, "nested too deeply", id="deep keys"),
        ("a: &a {b: *a}\n", "nested too deeply"),
        pytest.param(BOMB, "too many options", id="anchors that multiply"),
    ],
)
def test_bad_yaml_names_its_cause(text, message):
    with pytest.raises(ddsnes.InputError, match=re.escape(message)):
        read(text)


def test_empty_plain_file_is_flagged():
    with pytest.warns(UserWarning, match="a.txt is empty"):
        assert read("# nothing\n", "a.txt") == {}


def test_prefixes_and_aliases():
    Path("inner.txt").write_text("-pc_type sor\n")
    text = """alias -its -ksp_max_it
    -prefix_push mg_ -prefix_push levels_
    -ksp_type cg -options_file inner.txt
    -prefix_pop -prefix_pop
    -its 7"""
    expected = {"mg_levels_ksp_type": "cg", "mg_levels_pc_type": "sor", "ksp_max_it": "7"}
    assert read(text, "a.txt") == expected
    assert parse(["-options_string_yaml", "ksp: {max_it: 7}"]) == {"ksp_max_it": "7"}
    for line in ("-prefix_pop", "-prefix_push -dt 1", "alias -its"):
        with pytest.raises(ddsnes.InputError, match="needs a|has the form"):
            read(line, "a.txt")


def test_names_match_in_any_case():
    line = "-model soil -cells 9 -t_end 0.01 -soil_class Sand -bc_top head:0 -snes_type newtonls"
    line += " -soil_law van_genuchten -bc_bottom free_drainage -pc_type lu"
    np.testing.assert_array_equal(simulate(line.upper())["u"], simulate(line)["u"])


@pytest.mark.parametrize("folder", ["a,b", "me@site", "12:30", "a, b@c:d"])
def test_files_in_a_folder_with_marks(folder, monkeypatch):
    def case(place):
        """Each kind of option that names a file, with `place` before the name."""
        return (
            f"-model soil -cells 4,3 -t_end 0.1 -ks_factor '1,{place}k.npy' -initial_head "
            f"'{place}h.npy' -bc_top 'no_flow,head:{place}top.csv@x=0:50'"
        )

    for place in (Path(), Path(folder)):
        place.mkdir(exist_ok=True)
        np.save(place / "k.npy", np.full((3, 4), 2.0))
        np.save(place / "h.npy", np.full((3, 4), -50.0))
        (place / "top.csv").write_text("t,head\n0,-20\n0.05,-10\n1,-10\n")
    expected = simulate(case(""))["u", -1]
    np.testing.assert_array_equal(simulate(case(f"{folder}/"))["u", -1], expected)
    Path(folder, "case.txt").write_text(case(""))
    first = simulate(f"-options_file '{folder}/case.txt' -output run.h5")
    np.testing.assert_array_equal(first["u", -1], expected)
    monkeypatch.chdir(folder)
    assert simulate("-restart ../run.h5 -t_end 0.2")["t"][-1] == 0.2


@pytest.mark.parametrize("comments", [False, True])
def test_words_are_those_of_a_shell(comments):
    def outcome(splitter, text):
        try:
            return splitter(text, comments)
        except ValueError:
            return None

    choose = random.Random(0).choices
    for text in ("".join(choose("ab  \t'\"\\#é", k=9)) for _ in range(3000)):
        assert outcome(split, text) == outcome(shlex.split, text), text


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("tend", "Did you mean -t_end?"),
        ("snes_tol", "Did you mean -snes_atol or -snes_rtol or -snes_stol?"),
        ("mg_levels_ksp_tpye", "Did you mean -mg_levels_ksp_type?"),
        ("dt_min", "Ours that begin so are -dt, "),
        ("bc_up", "Ours that begin so are -bc_left, "),
        ("t_start", "See ddsnes -help."),
    ],
)
def test_a_hint_never_offers_another_quantity(name, hint):
    with pytest.raises(ddsnes.InputError, match=re.escape(f"unknown option -{name}. {hint}")):
        simulate(f"-cells 4 -{name} 1")

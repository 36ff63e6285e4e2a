"""What the importer refuses, how it meets damage, and what it writes."""

import random
import re
import sys
from pathlib import Path

import pytest
import yaml
from hydrus_projects import FEDDES, FLAGS, LOAM, imported, write
from support import cli, execute

from ddsnes import InputError, Result
from ddsnes.cli.main import main
from ddsnes.hydrus.convert import convert

RECORDS = ["1 1 0 0.1 1e4 0 0 0", "2 0 0.2 0.1 1e4 0 0 0"]
FIELD = {"on": "TopInf FreeD", "records": RECORDS, "times": (0, 2), "uptake": FEDDES, "beta": 1}


def files(folder="case"):
    return {path.name: path.read_text() for path in Path(folder).iterdir()}


def edit(name, old, new):
    path = Path("project", name)
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


@pytest.mark.parametrize(
    ("feature", "project"),
    [
        ("hysteresis", {"model": "0 1"}),
        ("dual porosity", {"model": "6 0"}),
        ("dual permeability", {"model": "8 0"}),
        ("from tables", {"model": "9 0"}),
        ("meteorological input.*vapour.*hysteresis", {"on": "lVapor lMeteo", "model": "0 2"}),
        ("snow", {"on": "lSnow lTemp"}),
        ("temperature", {"on": "lWDep lTemp"}),
        ("irrigation", {"on": "lIrrig"}),
        ("water flow is off", {"off": "lWat"}),
        ("drains", {"on": "DrainF"}),
        ("positive Aqh", {"on": "qGWLF", "drainage": "100 0.2 -0.03"}),
        ("gravity", {"cosine": 40}),
        ("surface layer", {"on": "WLayer"}),
        ("interception", FIELD | {"on": "TopInf lInterc"}),
        ("cycles", FIELD | {"on": "TopInf lBCCycles"}),
        ("interpolated", FIELD | {"on": "TopInf lHeadInt", "version": 5}),
        ("salinity", FIELD | {"on": "TopInf lChem", "uptake": [*FEDDES, "t"]}),
        ("negative Beta", FIELD | {"beta": [1] * 10 + [-1]}),
        ("switches", FIELD | {"top": 0, "records": ["1 0 1 0 0 0 0 0", "2 0 -1 0 0 0 0 0"]}),
        ("below 0", {"model": "1 0", "soils": [f"{LOAM} 0.43 -0.02 0.4 20"]}),
    ],
)
def test_what_is_lacking_is_refused_by_name(feature, project):
    with pytest.raises(InputError, match=rf"line \d+: .*{feature}.*ddsnes does not have"):
        imported(**project)
    assert not Path("case").exists()


def test_what_does_not_act_on_the_flow_is_named():
    text = " ".join(imported(on="lChem lTemp lInverse").replace("#", "").split())
    assert re.search("Left out: solute transport; heat transport; the fitting", text)
    assert yaml.safe_load(imported(on="lSnow lWDep")) == yaml.safe_load(imported())


def test_unsatchem_has_no_scaling_factors():
    write(scaling="2 1 3")
    edit("SELECTOR.IN", FLAGS, FLAGS.replace("lEquil lInverse", "lCO2 lKRed"))
    convert(Path("project"), Path("case"), False)
    assert "theta_s: 0.43, alpha: 0.036" in files()["case.yaml"]


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("SELECTOR.IN", "Version=4", "Version=6", "line 1: .*version 6"),
        ("SELECTOR.IN", "t f f t", "t x f t", "line 10: lChem must be t or f, not 'x'"),
        ("SELECTOR.IN", "1.56 24.96", "1.56", "line 27: the line ends before l"),
        ("SELECTOR.IN", "24.96", "24,96", "line 27: numbers need a decimal point"),
        ("SELECTOR.IN", "24.96", "nan", "line 27: Ks must be a number"),
        ("SELECTOR.IN", "1.56", "0.9", "line 27: .*n must be above 1"),
        ("SELECTOR.IN", LOAM, f"{LOAM}\n{LOAM}", "line 28: block C must follow"),
        ("SELECTOR.IN", "BLOCK G", "", "no block G"),
        ("PROFILE.DAT", "3 -20.0 -100 1 1 1 1 1 1\n", "", "line 7: node 3 is due here"),
        ("PROFILE.DAT", "3 -20.0", "3 20.0", "line 7: x must fall"),
        ("PROFILE.DAT", "-20.0 -100 1", "-20.0 -100 2", "line 7: .*no material 2"),
        ("PROFILE.DAT", "11 0 0", "999999999 0 0", "line 16: the line ends before x"),
        ("ATMOSPH.IN", "2 0 0.2", "1 0 0.2", "line 11: tAtm must rise"),
        ("ATMOSPH.IN", "0.2 0.1 1e4", "0.2 0.1 0", "line 11: hCritA is 0"),
        ("ATMOSPH.IN", f"{RECORDS[1]}\nend", "", "line 10: the file ends before tMax"),
    ],
)
def test_damage_gets_the_file_and_the_line(name, old, new, message):
    folder = write(**FIELD)
    edit(name, old, new)
    with pytest.raises(InputError, match=f"{name}, .*{message}"):
        convert(folder, Path("case"), False)


@pytest.mark.filterwarnings("error")
def test_random_damage_never_crashes():
    rng, refused = random.Random(5), 0
    project = FIELD | {"on": "TopInf lLAI DailyVar SinusVar InitCond WLayer", "h": 0.3}
    words = ["", "0", "-1", "1", "2", "1e38", "1e-300", "-1e30", "t", "x", "\n", "3*1", ","]
    for _ in range(200):
        folder = write(**project, growth=["2", "0 0 1 2 5 20 50 365"])
        path = rng.choice(sorted(folder.iterdir()))
        parts = re.split(r"(\s+)", path.read_text())
        parts[rng.randrange(len(parts))] = rng.choice(words)
        path.write_text("".join(parts[: rng.randrange(8 * len(parts))]))
        try:
            convert(folder, Path("case"), True)
            assert not re.search(r"\b(nan|inf)\b", "".join(files().values()))
        except InputError as error:
            assert re.search(r"\.(IN|DAT)", str(error))
            refused += 1
    assert 50 < refused < 190


def test_other_ways_to_write_the_same_project():
    imported(**FIELD)
    plain = files()
    edit("SELECTOR.IN", LOAM, "\n7.8D-2, .43,3.6e-002 ,1.56, +24.96,5.E-1,")
    edit("SELECTOR.IN", "t f f t f", ".TRUE. 2*F T\tf")
    encodings = ("utf-16", "utf-8-sig", "cp1252")
    for path, encoding in zip(sorted(Path("project").iterdir()), encodings, strict=True):
        text = path.read_text().replace("\n", " \r\n").replace("labels", "°C")
        path.unlink()
        path.with_name(path.name.capitalize()).write_bytes(text.encode(encoding))
    convert(Path("project"), Path("case"), True)
    assert files() == plain


def test_a_title_stays_a_comment():
    plain = yaml.safe_load(imported(**FIELD))
    title = '=cmd()\x85output: a.h5\u2028model: b.py\x0c\x1b[2J"'
    text = imported(**FIELD, title=title, units=("cm", "days"))
    assert yaml.safe_load(text) == plain and "\x1b" not in text
    assert [name for name, text in files().items() if "cmd" in text] == ["case.yaml"]
    text = imported(units=("cm", "=x\x85model: b.py"))
    assert yaml.safe_load(text)["time_unit"] == "s" and yaml.safe_load(text)["model"] == "soil"


def test_a_case_is_replaced_only_on_request(capsys):
    write()
    assert main(["import", "project", "-output", "case"]) == 0
    Path("case/case.yaml").write_text("edited")
    assert main(["import", "project", "-output", "case"]) == 2
    assert "case.yaml exists" in capsys.readouterr().err and files()["case.yaml"] == "edited"
    assert main(["import", "project", "-output", "case", "-overwrite"]) == 0
    assert "model: soil" in files()["case.yaml"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "folder first"),
        ("project", "-output CASE"),
        ("project -out case", "Did you mean -output"),
        ("nowhere -output case", "cannot read the project's folder"),
        (". -output case", "has no SELECTOR.IN"),
        ("project -output project/PROFILE.DAT", "cannot write"),
    ],
)
def test_wrong_commands(words, message, capsys):
    write()
    assert main(["import", *words.split()]) == 2
    assert message in capsys.readouterr().err


def test_it_needs_no_solver_and_the_case_runs_from_anywhere():
    write(**FIELD)
    program = (
        "import sys; sys.modules.update(dict.fromkeys(['petsc4py', 'mpi4py', 'ddsnes.kernels']));"
        "from ddsnes.cli.main import main; sys.exit(main(['import', 'project', '-output', 'a b']))"
    )
    assert "wrote" in execute([sys.executable, "-c", program]).stdout
    done = cli("-options_file_yaml '../a b/case.yaml' -output run.h5", cwd="project")
    assert not done.stderr
    assert Result("project/run.h5")["steps/rain"][-1] == pytest.approx(1)

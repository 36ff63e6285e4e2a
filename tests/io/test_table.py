from pathlib import Path

import numpy as np
import pytest
from support import DATA, simulate

import ddsnes
from ddsnes.io.cell_table import read_cells
from ddsnes.io.table import Table
from ddsnes.io.text import SIZE_LIMIT

CLEAN = "u,w (µm)\n0,0\n0.125,1.5e-3\n2.5,1200.75\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "code page": CLEAN.encode("cp1252"),
    "windows lines": CLEAN.replace("\n", "\r\n").encode(),
    "semicolons": CLEAN.replace(",", ";").encode(),
    "tabs": CLEAN.replace(",", "\t").encode(),
    "decimal commas": GERMAN.encode(),
    "thousands": GERMAN.replace("1200", "1.200").encode(),
    "quoted commas": '"u","w (µm)"\n"0","0"\n"0,125","1,5e-3"\n"2,5","1200,75"\n'.encode(),
    "title": f"Measured in 2024, sample 7\n\n{CLEAN}".encode(),
    "empty rows": CLEAN.replace("\n", "\n,\n\n").encode(),
    "a name on two lines": CLEAN.replace("w (µm)", '"w\n(µm)"').encode(),
    "letter case": CLEAN.replace("u,w", "U,W").encode(),
    "all at once": f"Probe 7;\n{GERMAN}\n;\n".replace("u;", "U;").encode("utf-16"),
}


@pytest.mark.parametrize("way", SAVED)
def test_however_it_is_saved(way):
    Path("t.csv").write_bytes(SAVED[way])
    table = Table("t.csv")
    assert table.numbers(table.column("u")).tolist() == [0, 0.125, 2.5]
    assert table.numbers(table.column("w")).tolist() == [0, 0.0015, 1200.75]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("u;w\n0;0\n1;1,500\n", r"t.csv, line 3: '1,500' may have a decimal mark or a mark for"),
        ("u,w\n0,0\n0,5,1,5\n2,3\n", r"t.csv, line 3: 4 values stand under 2 columns"),
        ("u,w\n0,0\n1,\n2,3\n", r"t.csv, line 3: a value is missing in column 'w'"),
        ("u,w\n0,0\n1,=2+2\n2,5\n", r"t.csv, line 3: '=2\+2' in column 'w' is not a finite"),
        ("u,w\n0,0\n1,2\n2,1\n", r"t.csv, line 4: Phi decreases from u = 1 to u = 2"),
        ("u,w\n#DIV/0!,0\n1,2\n2,3\n", r"t.csv, line 2: '#DIV/0!' in column 'u'"),
        ("u,w\n0,0\n####,2\n2,3\n", r"t.csv, line 3: '####' in column 'u'"),
        ("", r"t.csv holds no numbers"),
        ("PK\3\4", r"not a text file"),
    ],
)
def test_doubt_is_refused_with_its_line(text, message):
    Path("t.csv").write_text(text)
    with pytest.raises(ddsnes.InputError, match=message):
        simulate("-model tabulated -phi_file t.csv")


def test_size_limit():
    with Path("t.csv").open("wb") as file:
        file.truncate(SIZE_LIMIT + 1)
    with pytest.raises(ddsnes.InputError, match="over the limit of 50 MB"):
        Table("t.csv")


@pytest.mark.parametrize("scheme", ["nested", "madaptive", "mscheme", "lscheme"])
def test_tabulated_model_stays_on_its_table(scheme):
    line = f"-model tabulated -phi_file {DATA}/phi_table.csv -cells 100 -t_end 0.3"
    result = simulate(f"{line} -snes_type {scheme} -snes_balance_tol 1e-8")
    u, w = np.loadtxt(DATA / "phi_table.csv", delimiter=",", skiprows=1).T
    found_u, found_w = result["u", -1], result["w", -1]
    assert (found_w >= np.interp(found_u - 1e-12, u, w) - 1e-9).all()
    assert (found_w <= np.interp(found_u + 1e-12, u, w) + 1e-9).all()
    assert found_u.sum() == pytest.approx(result["u", 0].sum(), rel=1e-8)


@pytest.mark.parametrize("header", ["z (m),head (m)", "z_m,head_m", "z,head\nm,m"])
def test_a_profiles_units_count(header):
    Path("h.csv").write_text(f"{header}\n0.25,-1\n0.75,-1.5\n")
    edges = {"z": np.array([0, 50, 100])}
    assert read_cells(
        "h.csv", edges, None, "head", {"head": "cm", "length": "cm"}
    ) == pytest.approx([-100, -150])
    with pytest.raises(ddsnes.InputError, match="is in m, but the run needs degC"):
        read_cells("h.csv", edges, None, "temperature", {"temperature": "degC", "length": "cm"})


def test_a_long_table_keeps_its_line_numbers():
    rows = [f"{k},{k / 2}" if k % 1000 else "# a remark\n" for k in range(1, 40_000)]
    Path("t.csv").write_text("\n".join(["u,w", *rows, "40000,oops"]))
    table = Table("t.csv")
    assert table.numbers(0).sum() == sum(k for k in range(40_000) if k % 1000) + 40_000
    with pytest.raises(ddsnes.InputError, match="line 40040: 'oops'"):
        table.numbers(1)


def test_a_profile_in_metres_starts_a_run_in_centimetres():
    Path("h.csv").write_text("z (cm),head (m)\n25,-1.0\n75,-1.9\n")
    result = simulate("-model soil -cells 2 -initial_head h.csv -t_end 0.01")
    assert result["head", 0] == pytest.approx([-100, -190])


def test_a_profile_may_have_remarks_but_needs_values():
    edges = {"z": np.array([0, 50, 100])}
    Path("h.csv").write_text("note,head,z\nwet,-1,75\ndry,-2,25\n")
    assert read_cells("h.csv", edges, None).tolist() == [-2, -1]
    Path("h.csv").write_text("z\n25\n75\n")
    with pytest.raises(ddsnes.InputError, match="no column of values"):
        read_cells("h.csv", edges, None)

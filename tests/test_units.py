import pytest

from ddsnes import units


@pytest.mark.parametrize(
    ("text", "in_mm_per_day"),
    [
        ("mm/day", 1),
        ("MM / D", 1),
        ("mm d⁻¹", 1),
        ("mm.d-1", 1),
        ("mm day^-1", 1),
        ("millimetres per hour", 24),
        ("in/d", 25.4),
        ("inches/hr", 609.6),
        ("0,1 mm/d", 0.1),
        ("1/10 mm/d", 0.1),
        ("tenths of mm/day", 0.1),
        ("mm/30min", 48),
        ("kg m-2 s-1", 86400),
        ("kg m**-2 s**-1", 86400),
        ("kg/(m² s)", 86400),
        ("l/m2/d", 1),
        ("m/s", 8.64e7),
    ],
)
def test_spellings_of_a_rate(text, in_mm_per_day):
    assert units.rate(text, "mm", "d") == pytest.approx(in_mm_per_day)


@pytest.mark.parametrize("text", ["", "gauge 2", "20 cm", "m BGL", "mm/", "0 mm", "ms"])
def test_what_is_no_unit(text):
    assert units.parse(text) is None

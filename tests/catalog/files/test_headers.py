"""Names and units of columns, in headers, titles and rows of their own."""

import pytest

from catalog.errors import FileFormatError, FragilisWarning
from catalog.files import find_column, read_quantity, read_table, split_header, stated_unit
from catalog.measures import unit_factor


@pytest.fixture
def table(tmp_path):
    def read(text, *expect):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return read_table(tmp_path / "t.csv", expect=expect)

    return read


@pytest.mark.parametrize(
    ("text", "like", "name", "unit"),
    [
        ("Sd {cm}", "m", "Sd", "cm"),
        ("Sd / cm", "m", "Sd", "cm"),
        ("Sd, cm", "m", "Sd", "cm"),
        ("Sd in Centimetres", "m", "Sd", "cm"),
        ("Sd in meters", None, "Sd", "m"),
        ("Sd_inches", None, "Sd", "in"),
        ("Sd [cm] mean", "m", "Sd mean", "cm"),
        ("cm", "m", "", "cm"),
        ("SD_IN", "m", "SD", "in"),
        ("Sd in in", "m", "Sd", "in"),
        ("depth in building [m]", "m", "depth in building", "m"),
        ("depth (m above ground)", "m", "depth (above ground)", "m"),
        ("depthcm", "m", "depth", "cm"),
        ("Sd_c_m", "m", "Sd_c", "m"),
        ("Sd [yd]", "m", "Sd", "yd"),
        ("IM", "m", "IM", None),
        ("PGA/g", "g", "PGA", "g"),
        ("PGA_m_s2", "g", "PGA", "m/s2"),
        ("PGA_cms2", None, "PGA", "cm/s2"),
        ("PGA [m s⁻²]", "g", "PGA", "m/s2"),
        ("PGA/(m/s^2)", "g", "PGA", "m/s2"),
        ("PGA %g", "g", "PGA", "%g"),
        ("PGA_N", "g", "PGA_N", None),
        ("SA(1)", "g", "SA(1)", None),
        ("SA(0.3s)", None, "SA(0.3s)", None),
        ("Sa 0.3 s", None, "Sa 0.3 s", None),
        ("Sa_0.3s [g]", None, "Sa_0.3s", "g"),
        ("Sa_0.1_g", "g", "Sa_0.1", "g"),
        ("Sa(0.3s, g)", "g", "Sa(0.3s)", "g"),
        ("PGV_cms", "m/s", "PGV", "cm/s"),
        ("PGV [cm/secs]", "m/s", "PGV", "cm/s"),
        ("PGV (in s-1)", "m/s", "PGV", "in/s"),
        ("T (in seconds)", None, "T", "s"),
        ("time_ms", "s", "time", "ms"),
        ("period in s", "s", "period", "s"),
        ("gust_10m_kmh", "m/s", "gust_10m", "km/h"),
        ("loss [-]", "%", "loss", ""),
    ],
)
def test_a_header_is_a_name_and_a_unit(text, like, name, unit):
    header = split_header(text, like)
    assert (header.name, header.unit, header.unread) == (name, unit, "")


@pytest.mark.parametrize(
    "header",
    [
        *("Sd_cubits", "Sd_cmts", 'Sd"', "Sd in cubits\nSd", "Sd in 0.01 m\nSd", "Sd x 100\nSd"),
        *("Sd (cubits)", "Sd/cubits", "Sd in cubits", "Sd_yards", "Sd_centimetrs", "Sd_cm [m]"),
        *("Sd [10^-3 m]", "Sd [0.1 m]", "Sd [cm] x100", "Sd*1000", "ln(Sd)", "Sd/Sdy", "Sd_in_x"),
    ],
)
def test_what_may_be_a_unit_is_asked_about(table, header):
    with pytest.raises(FileFormatError, match=r"does .* give its unit.*State the unit"):
        stated_unit(table(f"{header},n\n1,2\n"), 0, "m")


@pytest.mark.parametrize(
    "top",
    [
        "Units: cm, g\nSd,Sa",
        "# Sd in cm, Sa in g\nSd,Sa",
        "Sd in cm, Sa in g\nSd,Sa",
        "Capacity curve (displacements in cm; storey height 3 m; Sa in g)\nSd,Sa",
        "cm for Sd; g for Sa\n\nSd,Sa",
        "Sd,Sa\ncm,g",
        "Sd,Sa\n[cm],(g)",
        "Sd,Sa\n# cm,g",
        "cm,g\nSd,Sa",
        "Sd,Sa\n# Sd in centimetres, Sa in g",
        "Tested in 2020, in Italy\nSd_cm,Sa_g",
    ],
)
def test_a_unit_is_read_wherever_it_stands(table, top):
    found = table(f"{top}\n1,0.2\n2,0.3\n", "sd", "sa")
    assert read_quantity(found, find_column(found, "sd"), "m") == pytest.approx([0.01, 0.02])
    assert stated_unit(found, find_column(found, "sa"), "m/s2") == "g"


@pytest.mark.parametrize(
    "top", ["Sd_yield", "water depths", "PGA_USGS", "Sd (mean)\nSd", "Sd in Italy\nSd", "im_values"]
)
def test_ordinary_words_are_no_units(table, top):
    assert stated_unit(table(f"{top},n\n1,2\n", "n"), 0, "m") is None


def test_spaces_part_columns_but_not_a_name_from_its_unit(table):
    assert table("Sd (cm) Sa (g)\n1 0.2\n2 0.3\n").columns == ("Sd (cm)", "Sa (g)")


def test_words_that_spell_units_are_data_in_a_column_of_words(table):
    assert table("size,kind\nm,g\ns,g\n").text("size") == ["m", "s"]


def test_header_title_and_option_must_agree(table):
    with pytest.raises(FileFormatError, match=r"the header says mm, but the line .* says cm"):
        stated_unit(table("Sd in cm\nSd [mm],n\n1,2\n"), 0, "m")
    with pytest.raises(FileFormatError, match="the header says mm, but --unit says m"):
        stated_unit(table("Sd_mm,n\n1,2\n"), 0, "m", given="metres", option="--unit")
    with pytest.raises(FileFormatError, match="different things"):
        stated_unit(table("Sd [g],n\n1,2\n"), 0, "m")


def test_a_title_about_something_else_is_asked_about_unless_the_header_says(table):
    assert stated_unit(table("Storey height in mm\nSd [cm],n\n1,2\n"), 0, "m") == "cm"
    with pytest.raises(FileFormatError, match="does 'Storey height in mm' give its unit"):
        stated_unit(table("Storey height in mm\nSd,n\n1,2\n"), 0, "m")


def test_an_assumed_unit_is_said_and_its_size_checked(table):
    with pytest.warns(FragilisWarning, match="no unit, so g is assumed"):
        read_quantity(table("PGA,n\n0.6,2\n"), 0, "g", size="PGA")
    with pytest.raises(FileFormatError, match=r"Is the unit really g\? .*'PGA \[g\]'"):
        read_quantity(table("PGA,n\n6,2\n"), 0, "g", size="PGA")
    with pytest.warns(FragilisWarning, match="PGA reaches 6 g"):
        read_quantity(table("PGA_g,n\n6,2\n"), 0, "g", size="PGA")


def test_a_percent_sign_in_header_and_cell_divides_once(table):
    assert read_quantity(table("loss [%],n\n5%,1\n7,1\n"), 0, "") == pytest.approx([0.05, 0.07])


@pytest.mark.parametrize(
    ("unit", "target", "factor"),
    [("Feet", "m", 0.3048), ("m s-2", "cm/s2", 100), ("mg", "g", 0.001), ("ms", "s", 0.001)],
)
def test_options_take_the_same_spellings(unit, target, factor):
    assert unit_factor(unit, target) == pytest.approx(factor)

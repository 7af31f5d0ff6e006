import json
import pickle
import re
from pathlib import Path

import pandas as pd
import pytest

from catalog.taxonomy import TaxonomyError, covers, parse

ONE_CLASS = {
    "CR/LFINF+DUL/H:2": [
        "CR/LFINF+DUL/HEX:2",
        "CR_LFINF-DUL_H2",
        "cr/lfinf+dlo/h:2",
        "H:2/CR//LFINF+DUL/--/",
        "\ufeff CR_LFINF–DUL_H2\u00a0",
        "CR LFINF DUL HEX 2",
        "DX+D99/CR+CT99/LFINF+DUL/DY+D99/CR+CT99/LFINF+DUL/HEX:2+HB99/Y99/OC99/IR99",
    ],
    "CR/LFINF+CDL+LFC:10/H:2": [
        "CR/LFINF+CDL+LFC:10.0/H:2",
        "CR/LFINF/CDL+LFC:10.0/H:2",
        "CR_LINF-CDL-10_H2",
        "CR_LFINF_CDL_10_HEX_2",
    ],
    "MUR+CL/LWAL+CDN/HBET:1-2": [
        "MUR_CL_LWAL_CDN_LOW",
        "MUR-CL99_LWAL-CDN_H1-2",
        "MUR/CL/LWAL/CDN/H:1;2",
        "MUR+CL/LWAL+CDN/HBET:2,1",
        "MUR+CL/LWAL+CDN/H:<3",
    ],
    "MIX(CR+MUR)/LWAL/SOS": ["HYB(MUR;CR)/LWAL/IRI+IRV(SOS)", "MIX(MUR-CR)/LWAL/IRIR+IRVP:SOS"],
    "DX/MUR/LWAL/DY/MUR/LN": ["MUR/LWAL/MUR/LN", "MUR/LDD(LWAL;LN)"],
    "DX/W/LPB/DY/S/LFBR": ["MDD(W;S)/LDD(LPB;LFBR)"],
    "CR/RES2A/FC1": ["CR/RES+RES2A/FC+FC1", "CR/FC:1/RES:2A"],
    "MIX(MCF+S)/COM1": ["S+MCF/COM01", "MCF+S/COM:1"],
    "MUR": ["M+MUR"],
    "CR/COM7": ["CR/COM:4"],
    "C1L-HC": ["C1.L.HC", "c1l_hc"],
    "RDN+MO": ["rdn/mo"],
    "PPL/CPW/PEL/DLG": ["CPW/PEL/DLG", "PPL/CPW/PEL/--/--/--/DLG"],
}


@pytest.mark.parametrize(
    ("text", "canonical"), [(text, one) for one, texts in ONE_CLASS.items() for text in texts]
)
def test_spellings_of_one_class(text, canonical):
    parsed = parse(text)
    assert (parsed.input, parsed.canonical, parsed.unrecognised) == (text, canonical, ())
    assert parsed.attributes == parse(canonical).attributes


@pytest.mark.parametrize(
    ("text", "key", "value"),
    [
        ("CR/HBET:6-", "storeys", [6, None]),
        ("CR/HBET:10+/RES", "storeys", [10, None]),
        ("CR/H6+/RES", "storeys", [6, None]),
        ("MCF/HBET:0,3", "storeys", [1, 3]),
        ("CR/H:>5", "storeys", [6, None]),
        ("CR/H3+HBEX:1", "storeys", [3, 3]),
        ("CR/H3+HBEX:1", "basements", [1, 1]),
        ("CR_LFM-DUL_H4-SOS", "storeys", [4, 4]),
        ("MUR_CLBRS_MOL_DUL_H5-6", "storeys", [5, 6]),
        ("MUR_LWAL_CDN_MID", "storeys", [3, 5]),
        ("MUR LWAL CDN HIG", "storeys", [6, None]),
        ("W_LPB_CDL_HAPP_2", "storeys_approximate", True),
        ("CR/H:99", "storeys", [99, 99]),
        ("CR/HEX:4+HFEX:13.5", "ground_floor_height_m", [13.5, 13.5]),
        ("CR/YBET:1940,1930", "year", [1930, 1940]),
        ("CR/YPRE:1980", "year", [None, 1980]),
        ("CR/YBET:-1960", "year", [None, 1960]),
        ("RES/Y:> 2010", "year", [2011, None]),
        ("RES/Y:1961 - 1985", "year", [1961, 1985]),
        ("CR/CDM+PGAR:0.1-0.2", "design_pga_rock", [0.1, 0.2]),
        ("CR_LFINF_CDL_0_HEX_5", "lateral_force_coefficient", 0),
        ("CR/LFINF(MUR+CBH)", "infill", "MUR+CBH"),
        ("MIX(MUR+STDRE+W)/LO", "mixed_materials", ["MUR+STDRE", "W"]),
        ("MDV(W;MUR)", "stacked_materials", ["W", "MUR"]),
        ("MIX/LH/MIX", "material", "MIX"),
        ("MIX/LH/MIX", "occupancy", "MIX"),
        ("UNK/MIX", "occupancy", "MIX"),
        ("CR/IRIR+IRPP:TOR+IRPS:IRN+IRVS:CHV", "irregularities", ["IRVS:CHV", "TOR"]),
        ("DX+OF/CR/LFM/DY+PF/CR/LFM", "orientation", "OF"),
        ("DX/CR/LFM/DY/MAT99/L99", "direction_y", "UNK"),
    ],
)
def test_attribute(text, key, value):
    assert parse(text).attributes[key] == value
    assert parse(parse(text).canonical).attributes == parse(text).attributes
    assert not parse(text).unrecognised


def test_groningen_layout_is_not_a_material():
    assert parse("W/S/LPB/S/LFBR/EWN/FN/HBET:20;1/IRVP+DIB").attributes == {
        "layout": "W",
        "material": "S",
        "system": "LPB",
        "direction_y": "S/LFBR",
        "exterior_walls": "EWN",
        "floor": "FN",
        "storeys": [1, 20],
        "regularity": "IRIR",
        "irregularities": ["DIB"],
    }


@pytest.mark.parametrize(
    ("text", "unrecognised"),
    [
        ("MUR_LWAL-DNO_H1_External_steel_bars", ["External_steel_bars"]),
        ("CR/LFM+XYZ/H:2/Q7", ["XYZ", "Q7"]),
        ("CR/H:2/H:3", ["H:3"]),
        ("CR_MUR_01", ["MUR_01"]),
        ("CR/IRRE+SOS", ["SOS"]),
        ("CR/HBET:4.7", ["HBET:4.7"]),
        ("CR/HEX:2,5,8", ["HEX:2,5,8"]),
        ("CR/H:0", ["H:0"]),
        ("CR/H:-2.5", ["H:-2.5"]),
        ("CR/LFM/10", ["10"]),
        ("CR/CDL+LFC:500", ["LFC:500"]),
        ("RDN+ZZ", ["ZZ"]),
    ],
)
def test_unknown_and_contradictory_parts_are_kept(text, unrecognised):
    parsed = parse(text)
    assert list(parsed.unrecognised) == unrecognised
    assert all(part in parsed.canonical for part in unrecognised)


@pytest.mark.parametrize(
    "text", ["Wood", "RC1", "RC1_ERD_low", "low rise masonry", "tax1", "T_MCH2L1", "A_MCH1L1_TS"]
)
def test_other_names_are_not_read_as_codes(text):
    parsed = parse(text)
    assert (parsed.scheme, parsed.canonical, parsed.attributes) == ("unknown", text, {})
    assert parsed.unrecognised == (text,)


def test_hazus_states_what_its_types_define():
    assert parse("COM9-PC2M-LS").attributes == {
        "material": "CR",
        "technology": "PC",
        "system": "LDUAL",
        "storeys": [4, 7],
        "code_level": "CDL",
        "occupancy": "COM",
        "hazus_type": "PC2",
        "hazus_code_level": "LS",
        "hazus_occupancy": "COM9",
    }
    assert parse("URMM").attributes["storeys"] == [3, None]
    assert parse("RES2-W2/HBET:13--HC").attributes["storeys"] == [13, None]


@pytest.mark.parametrize(
    ("text", "given", "asset_type", "attributes"),
    [
        ("RLW+TR", "building", "railway", {"network": "RLW", "category": "TR"}),
        ("MO", "road", "road", {"network": "RDN", "category": "MO"}),
        ("MO", "pipeline", "pipeline", {"network": "PPL", "pipe_material": "MO"}),
        ("MO", "building", "building", {"technology": "MO"}),
        ("PPL", "water_facility", "water_facility", {"network": "PWR", "component": "PPL"}),
        ("COM/TTT", "building", "communication", {"network": "COM", "component": "TTT"}),
        ("COM/CDL", "building", "building", {"occupancy": "COM", "code_level": "CDL"}),
        ("PWG/TMT/C99", "building", "power_tower", {"network": "PWG", "component": "TMT"}),
        ("PWG/PC:200", "building", "power_plant", {"network": "PWG", "capacity": 200}),
        ("HGT:4/SOIL:C", "cut", "cut", {"network": "CUT", "height_m": 4, "soil_class": "C"}),
        ("ESS3", "building", "substation", {"hazus_type": "ESS3"}),
        ("masonry arch", "bridge", "bridge", {}),
        ("Cut in soft soil", "cut", "cut", {}),
    ],
)
def test_infrastructure_codes_depend_on_the_asset_type(text, given, asset_type, attributes):
    parsed = parse(text, given)
    assert (parsed.asset_type, parsed.attributes) == (asset_type, attributes)


def test_a_cached_result_cannot_be_changed_through_its_attributes():
    parse("CR/H:2").attributes["storeys"].append(9)
    assert parse("CR/H:2").attributes["storeys"] == [2, 2]
    assert pickle.loads(pickle.dumps(parse("CR/H:2"))) == parse("CR/H:2")
    assert json.loads(json.dumps(parse("CR/H:2").to_dict())) == parse("CR/H:2").to_dict()


def test_absurd_length_is_refused():
    with pytest.raises(TaxonomyError, match="2000 characters"):
        parse("CR/" * 1000)


@pytest.mark.parametrize(
    ("query", "other", "expected"),
    [
        ("MUR/LWAL", "MUR+CL/LWAL+DNO/H:2", True),
        ("MUR/LWAL", "URML-PC", True),
        ("MUR/LWAL", "MUR/H:2", False),
        ("MUR/LWAL", "MCF/LWAL", False),
        ("M", "MCF/LWAL", True),
        ("MUR+CLBRS", "MUR+CL", False),
        ("CR/HBET:3-5", "CR/HBET:5-", True),
        ("CR/HBET:3-5", "CR/H:6", False),
        ("W/HAPP:2", "W/H:2", True),
        ("RES", "CR/RES2A", True),
        ("FM", "CR/FME", False),
        ("CR/FRP", "CR/H:1", False),
        ("CR/FRP", "CR_H1_FRP", True),
        ("wood", "Wood", True),
        ("", "RDN", True),
        ("BRG/GIRDER", "T_PCH1L1", True),
        ("CR", "T_PCH1L1", False),
    ],
)
def test_covers(query, other, expected):
    assert covers(parse(query), parse(other)) is expected


def test_the_manuals_examples():
    manual = (Path(__file__).parents[3] / "docs" / "taxonomy.md").read_text(encoding="utf-8")
    dialects = re.findall(r"^\| [A-Z][\w ]+ \| `([^`]+)` \| `([^`]+)` \|$", manual, re.MULTILINE)
    lifelines = re.findall(r"^\| `([a-z_]+)`[^|]*\|[^|]+\| `([^`]+)` \|$", manual, re.MULTILINE)
    assert len(dialects) >= 10 and len(lifelines) >= 15
    for text, canonical in dialects:
        assert parse(text).canonical == canonical
    for asset_type, text in lifelines:
        parsed = parse(text)
        assert (parsed.asset_type, parsed.canonical, parsed.unrecognised) == (asset_type, text, ())


@pytest.mark.parametrize(
    ("text", "canonical"),
    [
        ("MDD(HYB(CR;S);MUR)/LWAL", "DX/MIX(CR+S)/LWAL/DY/MUR/LWAL"),
        ("MDD(W;MDV(CR;W))/LWAL", "DX/W/LWAL/DY/MDV(CR;W)/LWAL"),
        ("MDV(HYB(S;CR);W)/H:3", "MDV(MIX(CR+S);W)/H:3"),
        ("CR/LHV(LFM+DUL;LFINF(MUR+CL))", "CR/LHV(LFM+DUL;LFINF(MUR+CL))"),
        ("CR/LHV(LFM+CDL+LFC:10.0;LWAL)", "CR/LHV(LFM+CDL+LFC:10;LWAL)"),
        ("CR/LDD(LHV(LFM;LFINF(MUR));LWAL)", "DX/CR/LHV(LFM;LFINF(MUR))/DY/CR/LWAL"),
        ("CR/LHV(LFM;LFINF(RES))", "CR/?LHV(LFM;LFINF(RES))"),
    ],
)
def test_brackets_within_brackets(text, canonical):
    assert parse(text).canonical == parse(canonical).canonical == canonical
    assert parse(text).items == parse(canonical).items


def test_the_open_exposures_hold_three_codes_that_are_not_gems(mirror):
    tables = [pd.read_csv(path) for path in mirror.glob("*/*exposure*/**/*.csv")]
    strings = {text for table in tables for text in table["TAXONOMY"]}
    assert len(tables) == 18
    assert {part for text in strings for part in parse(text).unrecognised} == {"CBR", "CF", "FII"}

import pytest

import fragilis
from catalog.places import Region
from catalog.readers import read_models
from catalog.readers.entries import Reading
from catalog.readers.stated_places import stated_region

NRML = """<nrml><vulnerabilityModel lossCategory="structural">
<description>Vulnerability model for Peru</description>
<vulnerabilityFunction id="W/H:1" dist="LN"><imls imt="PGA">0.1 1</imls>
<meanLRs>0 0.5</meanLRs><covLRs>0 0</covLRs></vulnerabilityFunction></vulnerabilityModel></nrml>"""


@pytest.mark.parametrize(
    ("text", "places"),
    [
        ("vulnerability model for contents for New_Zealand V=2020-01-01 PS: not final", "NZ"),
        ("Fragility model for Nepal (discrete)", "NP"),
        ("Fragility model for school buildings in Italy. After Jordan (2001).", "IT"),
        ("Flood damage curves for the Netherlands, 2019", "NL"),
        ("Fragility for Bosnia and Herzegovina, Serbia and Trinidad and Tobago", "BA, RS, TT"),
        ("Fragility functions for Turkey", "TR"),
        ("Vulnerability of masonry buildings in South America", "South America"),
        ("Vulnerability model for Georgia", ""),
        ("Fragility model for Jordan et al.", ""),
        ("Fragility model by Jordan", ""),
        ("Fragility model for New Mexico", ""),
        ("Fragility model for Mexico City", ""),
        ("Fragility model for Lebanon, Ohio", ""),
        ("Fragility model for Turkey farms", ""),
        ("Fragility model for IT", ""),
        ("Fragility model, not for Nepal", ""),
        ("Fragility model adapted from curves for Italy", ""),
        ("Fragility with records selected for Japan", ""),
        ("Smith (2008) Fragility curves for buildings in Turkey", ""),
        ("Our curves. Smith, Fragility curves for Turkey", ""),
        ('Fragility model, "Damage to buildings in Turkey"', ""),
        ("Prepared for Chad", ""),
    ],
)
def test_only_a_plain_statement_gives_a_place(text, places):
    assert str(stated_region(text)) == places


@pytest.mark.parametrize(
    "text",
    [
        NRML,
        "# Damage curves for Peru\ndepth [m],houses\n0,0\n1,0.5\n",
        "# Fragility for Peru\nPGA [g],Slight_damage\n0.1,0\n1,0.5\n",
        "# Loss ratios for Peru\nrisk_id,consequence,slight,complete\nW,losses,0.1,1\n",
        "peril_id,impact_fun_id,intensity,mdd,paa,intensity_unit,name\n"
        "FL,1,0,0,1,m,Flood damage for Peru\nFL,1,1,0.5,1,m,Flood damage for Peru\n",
    ],
    ids=["nrml", "depth", "martins", "consequence", "climada"],
)
def test_each_format(tmp_path, text):
    (path := tmp_path / "models.txt").write_text(text)
    (model,) = read_models(Reading(path, hazard="flood" if "depth" in text else None)).models
    assert model.region == Region(countries=["PE"])


def test_the_users_country_wins_and_the_id_stays(tmp_path):
    (path := tmp_path / "models.xml").write_text(NRML)
    cat = fragilis.open(tmp_path / "catalog.duckdb")
    (id,) = cat.import_files(path, countries="Chile")["id"]
    assert id == "w-h-1-ba63338d43"  # As imported before files gave a place.
    assert cat.get(id).region == Region(countries=["CL"])
    assert not cat.import_files(path)["new"].any()


def test_gems_files(mirror):
    paths = mirror.glob("gem/global_vulnerability_model/*/*/*/vulnerability_structural.xml")
    found = {p.parent.name: str(read_models(Reading(p)).models[0].region) for p in paths}
    assert " ".join(found[name] for name in sorted(found)) == (
        "CL HT ID IR IT JP KE KG MX MA NP NZ PH TR"
    )

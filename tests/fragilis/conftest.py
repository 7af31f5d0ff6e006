import pytest

import fragilis


@pytest.fixture
def add_valley(make_model):
    """Nepal's `houses` of one or two storeys, and `towers` of steel, under a hazard of their own.

    A Nepalese study has a model for each height of house. `foreign` is better made but Iceland's,
    and so is the only model of deaths.
    """

    def add(cat):
        classes = {"houses": "MUR/LWAL/HBET:1-2", "towers": "S/LFM/H:20"}
        area = fragilis.Testbed(
            id="valley",
            place={"country": "NP"},
            hazards=["hail"],
            classes=[{"name": name, "taxonomy": text} for name, text in classes.items()],
        )
        cat.add_testbed(area)
        local = {"hazard": "hail", "region": {"countries": ["NP"]}, "study": "local"}
        foreign = {"hazard": "hail", "region": {"countries": ["IS"]}, "taxonomy": classes["houses"]}
        deaths = fragilis.curves.Tabulated(states=["mean"], levels=[0.1, 1], values=[[0, 0.01]])
        models = [
            make_model("local-1", (0.1, 0.3), taxonomy="MUR/LWAL/H:1", **local),
            make_model("local-2", (0.1, 0.2), taxonomy="MUR/LWAL/H:2", **local),
            make_model("foreign", **foreign),
            make_model(
                "deaths",
                kind="vulnerability",
                loss="fatality_ratio",
                curve=deaths,
                damage_scale="",
                **foreign,
            ),
        ]
        ratings = [
            fragilis.Rating(model="foreign", criterion=name, level="high", reason="r", author="T")
            for name in ("fidelity", "aggregation", "uncertainties", "intensity_measure")
        ]
        cat.publish(models, ratings=ratings)

    return add


@pytest.fixture
def add_braces(make_model, tmp_path):
    """Publish curves of braced frames in New Zealand, and give the arguments of an export.

    The bundled literature has nothing as near. The timber curve does not start stiff.
    """

    def capacity(id, taxonomy, displacements_m, forces_kn):
        curve = fragilis.curves.Capacity(
            displacements_m=displacements_m, forces_kn=forces_kn, mass_t=1
        )
        fields = {"kind": "capacity", "measures": [], "region": {"countries": ["NZ"]}}
        return make_model(id, taxonomy=taxonomy, curve=curve, study="braces", **fields)

    def add(cat, *classes):
        cat.publish(
            [
                capacity("brace-2", "S/LFBR+DUM/H:2", [0.02, 0.06, 0.16], [2.8, 3.5, 3.5]),
                capacity("brace-3", "S/LFBR+DUM/H:3", [0.03, 0.09, 0.24], [2.3, 2.9, 2.9]),
                capacity("slack", "W/LWAL+DUM/H:1", [0.01, 0.02, 0.08], [0.1, 5, 5]),
            ]
        )
        file = tmp_path / "stock.csv"
        file.write_text("taxonomy,number\n" + "".join(f"{name},10\n" for name in classes))
        return {"exposure": file, "country": "NZ", "format": "openquake", "out": tmp_path / "set"}

    return add

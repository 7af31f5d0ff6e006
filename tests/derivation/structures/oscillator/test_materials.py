import openpyxl
import pytest

from catalog.libraries.esrm20 import ORIGIN
from derivation.structures.oscillator.materials import damping_of, degradation_of


def test_the_rule_gives_what_esrm20_lists_for_every_class(mirror):
    book = openpyxl.load_workbook(mirror / ORIGIN / "scripts/vmtk/damping/damping.xlsx")
    _, *rows = book.active.values
    assert len(rows) == 511
    for name, ratio, degrades in rows:
        viscous, loops = damping_of(name), degradation_of(name)
        found = viscous.value, str(loops.value), viscous.assumed or loops.assumed
        assert found == (ratio, degrades, False), name


@pytest.mark.parametrize(
    ("taxonomy", "damping", "degrades", "assumed", "reason"),
    [
        ("MUR+ADO/LWAL/H:1", 0.1, True, False, "unreinforced masonry"),
        ("CR/LFM+DUC/H:5", 0.05, False, False, "moderate or high"),
        ("CR/LFM+CDH+DUL/H:5", 0.05, True, False, "of low code level"),
        ("RM1L-HC", 0.1, False, False, "for reinforced masonry"),
        ("CR/LFINF/H:3", 0.05, True, True, "states no code level"),
        ("S/LFM+DUL/H:3", 0.03, True, True, "has no steel of low"),
        ("W/LWAL+DNO/H:1", 0.05, True, True, "has no wood of no"),
        ("MUR/LWAL+DUM/H:2", 0.1, True, True, "degradation is assumed"),
        ("M/LWAL/H:2", 0.075, True, True, "lacks the material M,"),
        ("EU+ETR/LWAL/H:1", 0.1, True, True, "lacks the material EU"),
        ("MIX(MUR+CR)/LWAL+DUH/H:2", 0.05, True, True, "least of its"),
        ("DX/S/LFM+DUH/DY/MUR/LWAL", 0.03, True, True, "worst of its"),
        ("MATO/LN+DUH", 0.03, True, True, "lacks the material MATO"),
        ("my house", 0.03, True, True, "states no material"),
        ("", 0.03, True, True, "states no material"),
    ],
)
def test_other_classes_take_the_cautious_side(taxonomy, damping, degrades, assumed, reason):
    viscous, loops = damping_of(taxonomy), degradation_of(taxonomy)
    found = viscous.value, loops.value, viscous.assumed or loops.assumed
    assert found == (damping, degrades, assumed)
    assert reason in f"{viscous.note} {loops.note}"

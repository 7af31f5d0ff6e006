"""Building codes that hold other codes: mixtures, infills and lists of irregularities."""

import re

from catalog.taxonomy import ranges
from catalog.taxonomy import vocabulary as words
from catalog.taxonomy.parsed import Stated

_KINDS = "|".join(sorted(words.IRREGULARITIES | {"IRN"}))
_MATERIALS = "|".join(c for c, key in words.ATTRIBUTE.items() if key == "material" and c != "MIX")
_TWO_MATERIALS = re.compile(rf"({_MATERIALS})\+({_MATERIALS})")
_BRACKETS = r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)"
#: `LFINF(MUR+CL)`, with brackets at most three deep; `S+MCF`; or `IRVP:SOS`.
TOKEN = rf"[A-Z]+{_BRACKETS}|{_TWO_MATERIALS.pattern}|IR[PV][PS][:+_](?:{_KINDS})"
_RANKED = re.compile(rf"(IR[PV][PS])(?:[:+_]({_KINDS}))?")
_BRACKETED = re.compile(r"([A-Z]+)\((.*)\)")


def split_brackets(token: str) -> tuple[str, list[str]]:
    """`HYB(MUR+ST;W)` as HYB and its two arguments; no arguments if there are no brackets."""
    found = _BRACKETED.fullmatch(token)
    return (found[1], _split(found[2], ",;")) if found else (token, [])


def _split(text: str, separators: str) -> list[str]:
    """The parts between those separators that stand outside brackets."""
    parts, depth = [""], 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if character in separators and not depth:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts]


def read_compound(token: str) -> Stated | None:
    """The attributes that a compound code states; None if it is not a valid one."""
    if pair := _TWO_MATERIALS.fullmatch(token):
        for narrow, broad in (pair.groups(), pair.groups()[::-1]):
            if words.refines(narrow, broad):
                return {"material": narrow}
        token = f"MIX({token})"
    head, arguments = split_brackets(token)
    if not arguments:
        return _irregularity(token)
    groups = [[_inner(code, head) for code in _split(argument, "-+")] for argument in arguments]
    codes = [code for group in groups for _, held in group for code in held]
    keys = {words.ATTRIBUTE.get(code) for code in codes}
    as_written = tuple("+".join(spelling for spelling, _ in group) for group in groups)
    if head in {"IRI", "IRP", "IRV"} and words.IRREGULARITIES.issuperset(codes):
        return {"regularity": "IRIR", "irregularities": tuple(codes)}
    if head == "MIX" and keys == {"occupancy"}:
        return {"occupancy": "MIX", "mixed_occupancies": tuple(codes)}
    if head == "LHV" and codes and keys <= {"system", "code_level", "ductility"}:
        return {"system": "LH", "stacked_systems": as_written}
    if not keys <= set(words.MATERIAL_KEYS):
        return None
    if head in {"LFINF", "LFLSINF"}:
        return {"system": head, "infill": "+".join(codes)}
    if head in {"MIX", "HYB", "MDV"}:
        stacked = {"stacked_materials": as_written} if head == "MDV" else {}
        return {"material": "MIX", "mixed_materials": _components(codes), **stacked}
    return None


def _inner(code: str, head: str) -> tuple[str, list[str]]:
    """The spelling of a code that stands in the brackets of `head`, and the plain codes in it."""
    if head == "LHV" and (force := re.fullmatch(f"LFC:({ranges.NUMBER})", code)):
        return f"LFC:{ranges.spell_number(float(force[1]))}", []
    stated = (read_compound(code) or {}) if "(" in code else {}
    if head == "LHV" and "infill" in stated:
        return f"{stated['system']}({stated['infill']})", [stated["system"]]
    if head == "MDV" and "mixed_materials" in stated and "stacked_materials" not in stated:
        mixed = "+".join(stated["mixed_materials"])
        return f"MIX({mixed})", mixed.split("+")
    return words.plain(code), [words.plain(code)]


def _components(codes: list[str]) -> tuple[str, ...]:
    """MUR, STDRE, W as (MUR+STDRE, W): a technology stays with the material before it."""
    groups: list[list[str]] = []
    for code in codes:
        if words.ATTRIBUTE[code] == "material" or not groups:
            groups.append([])
        groups[-1].append(code)
    groups.sort(key=lambda group: (words.ATTRIBUTE[group[0]] == "material", group))
    return tuple("+".join(group) for group in groups)


def _irregularity(token: str) -> Stated | None:
    if found := _RANKED.fullmatch(token):
        rank, kind = found.groups()
        if kind == "IRN":  # "None of this rank", which the list already says by leaving it out.
            return {}
        token = rank if kind is None else kind if rank.endswith("P") else f"{rank}:{kind}"
    elif token not in words.IRREGULARITIES:
        return None
    return {"regularity": "IRIR", "irregularities": (token,)}

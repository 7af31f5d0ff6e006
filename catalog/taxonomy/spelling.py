"""The canonical spelling of a building class: GED4ALL's codes in the order of GEM version 3.3."""

from collections.abc import Sequence

from catalog.taxonomy import ranges
from catalog.taxonomy import vocabulary as words
from catalog.taxonomy.parsed import Stated, joined

#: What follows material and system: each line is one part between slashes.
_ORDER = (
    "earthquake_design design_pga_rock design_pga_soil contents_design nonstructural_design",
    "wind_design",
    "flood_design drainage",
    "wall_density",
    "storeys height_m storey_height_m basement basements ground_floor_height_m ground_slope_deg",
    "year maintenance",
    "occupancy business_size",
    "position plan_shape",
    "regularity",
    "ground_floor",
    "exterior_walls openings window_protection",
    "roof_shape roof_covering roof_system roof_connection roof_tie_down",
    "floor floor_connection",
    "foundation",
    "fire_protection",
    "layout",
    "variant",
)
_MEASURES = {measure.key: measure for measure in ranges.MEASURES}


def spell_building(stated: Stated) -> str:
    """The one string for these attributes."""
    second = stated.get("direction_y")
    directed = second or "orientation" in stated
    first = spell_direction(stated)
    rest = joined("/", (_part(part.split(), stated) for part in _ORDER))
    # With nothing before them, these would be read as a material or as another scheme's name.
    opening = rest.replace("+", "/").partition("/")[0]
    if not first and (directed or opening in {"", "MIX", stated.get("roof_system")}):
        first = "UNK"
    prefix = joined("+", ["DX", stated.get("orientation")]) if directed else ""
    return joined("/", [prefix, first, second and f"DY/{second}", rest])


def spell_direction(stated: Stated) -> str:
    """The material and lateral system of one direction."""
    system = ("system", "code_level", "lateral_force_coefficient", "ductility")
    return joined("/", (_part(keys, stated) for keys in (words.MATERIAL_KEYS, system)))


def _part(keys: Sequence[str], stated: Stated) -> str:
    return "+".join([_code(key, stated) for key in keys if key in stated])


def _code(key: str, stated: Stated) -> str:
    value = stated[key]
    if key in _MEASURES:
        return ranges.spell_range(_MEASURES[key], value, approximate=f"{key}_approximate" in stated)
    match key:
        case "material" if "stacked_materials" in stated:
            return f"MDV({';'.join(stated['stacked_materials'])})"
        case "material" if "mixed_materials" in stated:
            return f"MIX({'+'.join(stated['mixed_materials'])})"
        case "system" if "stacked_systems" in stated:
            return f"LHV({';'.join(stated['stacked_systems'])})"
        case "system" if "infill" in stated:
            return f"{value}({stated['infill']})"
        case "occupancy" if "mixed_occupancies" in stated:
            return f"MIX({';'.join(stated['mixed_occupancies'])})"
        case "regularity" if "irregularities" in stated:
            # IRVP and IRPP, with no kind, come last: before a kind they would swallow it.
            return "+".join(sorted(stated["irregularities"], key=lambda c: c[2:] in words.RANKS))
        case "lateral_force_coefficient":
            return f"LFC:{ranges.spell_number(value)}"
        case "layout":
            return f"LAYOUT:{value}"
        case "variant":
            return "+".join(value)
    return value

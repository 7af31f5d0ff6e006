"""Ground motions: records, their intensity measures, and selection."""

from derivation.motions.intensity import (
    MacroseismicIntensity,
    OscillatorBank,
    average_sa,
    compute,
    intensity_table,
    macroseismic_intensity,
    spectrum,
)
from derivation.motions.records import (
    Record,
    RecordPair,
    load_records,
    pair_records,
    read_record,
    simulate_records,
)
from derivation.motions.selection import (
    Selection,
    SequenceSelection,
    SpectrumTarget,
    check_cloud,
    conditional_target,
    select_cloud,
    select_conditional,
    select_sequences,
)

__all__ = [
    "MacroseismicIntensity",
    "OscillatorBank",
    "Record",
    "RecordPair",
    "Selection",
    "SequenceSelection",
    "SpectrumTarget",
    "average_sa",
    "check_cloud",
    "compute",
    "conditional_target",
    "intensity_table",
    "load_records",
    "macroseismic_intensity",
    "pair_records",
    "read_record",
    "select_cloud",
    "select_conditional",
    "select_sequences",
    "simulate_records",
    "spectrum",
]

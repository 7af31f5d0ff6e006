"""Accelerograms: bundled, read from files, or simulated."""

from derivation.motions.records.pairing import pair_records
from derivation.motions.records.reader import read_record
from derivation.motions.records.record import GRAVITY, Motion, Record, RecordPair
from derivation.motions.records.simulation import simulate_records
from derivation.motions.records.sources import load_records

__all__ = [
    "GRAVITY",
    "Motion",
    "Record",
    "RecordPair",
    "load_records",
    "pair_records",
    "read_record",
    "simulate_records",
]

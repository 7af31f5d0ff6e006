"""A capacity curve for a height that a family of classes lacks, where that beats borrowing."""

from derivation.studies.capacity_cloud.scaling.verdict import Scaling, scale

__all__ = ["Scaling", "scale"]

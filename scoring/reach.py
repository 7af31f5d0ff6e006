"""Telling early that a kind of model is not worth ranking for a stock."""

from collections.abc import Sequence

from catalog.testbed import AssetClass, fractions
from scoring.contest import Contest, Depth
from scoring.offers import FITS
from scoring.shelf import Shelf


def most_covered(shelf: Shelf, assets: Sequence[AssetClass]) -> float:
    """No choice from the shelf could cover a larger share of the stock."""
    if shelf.special or shelf.has_mapping:
        return 1.0
    if not (able := shelf.local & ~shelf.blank).any():
        return 0.0
    nearest = (shelf.distances(a.parsed_taxonomy)[:, able].min(axis=1) for a in assets)
    sizes = zip(fractions(assets)[1], nearest, strict=True)
    return sum(size for size, heights in sizes if heights.sum() <= FITS * len(heights))


def share_covered(contests: Sequence[Contest], assets: Sequence[AssetClass], depth: Depth) -> float:
    """The share of the stock whose winner covers it and can be written."""
    sizes = dict(zip((asset.name for asset in assets), fractions(assets)[1], strict=True))
    winners = ((contest.asset.name, contest.entrants[0].offer) for contest in contests)
    return sum(sizes[n] for n, won in winners if won.grade == "covered" and depth.is_met(won))

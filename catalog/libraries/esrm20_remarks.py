"""What a user of ESRM20's models is told: their ratings, notes and doubts.

The doubts come from repeating the repository's arithmetic with its own tables. The published
numbers are stored all the same, since they are the ones that others use and cite.
"""

RATINGS = {
    "intensity_measure": (
        "high",
        "Each class was fitted in PGA and in SA at three periods, and its preferred variant is in "
        "the measure with the least dispersion (sheet Final).",
    ),
    "uncertainties": (
        "medium",
        "The dispersion joins the scatter of 200 records with an assumed 0.3 between buildings, "
        "but the workbooks report no goodness of fit.",
    ),
    "fidelity": (
        "medium",
        "Nonlinear dynamic analysis, but of one oscillator on the median capacity curve of the "
        "class, without higher modes or local mechanisms.",
    ),
    "aggregation": ("low", "One oscillator stands for the whole building."),
}

FRAGILITY = (
    "Derived from the capacity curve, with thresholds set by yield and ultimate displacement."
)
COST = (
    "A share of the total replacement cost: 0.05, 0.15, 0.6 and 1 in the four damage states. Do "
    "not add a non-structural loss to it."
)
DEATHS = "The share of the occupants who die, with entrapment averaged over day and night."
INJURIES = (
    "The share of the occupants with injuries of this severity, from 1 (least) to 4. Severity 4 "
    "counts those killed in a collapse, so do not add it to the deaths. Published only in PGA."
)
TABULATED = "The workbook gives means only. The loss is taken as zero below its first level."
CAPACITY = (
    "Published as spectral acceleration against spectral displacement, and stored as the force on "
    "a mass of 1 t."
)
SUDDEN_DROP = "The strength drops at one displacement. The lower point is stored 1 µm further on."

FAR_MEDIAN = (
    "The median of complete damage is above 10 g, far beyond the records: this measure says little "
    "about the class. Prefer the measure of the sheet Final."
)
FIRST_POINT = (
    "ESRM20's fragility for this class was derived without the first point of this capacity curve, "
    "so an analysis of the whole curve does not repeat it."
)
INJURIES_OVERSTATED = (
    "ESRM20 applies each damage state's injury rate to the probability of reaching that state or a "
    "worse one. That overstates injuries by up to 24, 15, 6 and 1 % for severities 1 to 4."
)
RATES_OF_ANOTHER_CLASS = (
    "ESRM20's curve for this masonry class has the casualty rates that its own table lists for "
    "another. The published deaths are 0.6 to 3.4 times those that the class's own rates give."
)


def has_rates_of_another(name: str) -> bool:
    """The tables of rates and the curves order these 23 classes differently."""
    return name.startswith("MUR") and not name.startswith("MUR-CL99")

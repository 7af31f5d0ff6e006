source:
  name: Crowley and Pinho (2020)
  year: 2020
  citation: >-
    Crowley, H. and Pinho, R. (2020). Report on the Fragility and Consequence Models for the
    Groningen Field (Version 7). Edited by J. van Elk and D. Doornhof. NAM, March 2020.

# Models marked v6 are reprinted from the earlier report.
earlier_source:
  name: Crowley et al. (2019)
  year: 2019
  citation: >-
    Crowley, H., Pinho, R. and Cavalieri, F. (2019). Report on the v6 Fragility and Consequence
    Models for the Groningen Field. NAM, March 2019.

validation_source:
  name: Arup (2019)
  year: 2019
  citation: >-
    Arup (2019). Typology Modelling: explicit MDOF validation of fragility functions update. NAM
    Platform, December 2019.

# Section 6.1.3. The upper branch is the most fragile.
branches: {lower: 0.17, middle: 0.66, upper: 0.17}
fatality_tables: {lower: "6.4", middle: "6.5", upper: "6.6"}

classes:
  RC1L: Low-rise concrete moment frame
  RC1M: Mid-rise concrete moment frame
  RC1H: High-rise concrete moment frame
  RC2: Cast-in-place concrete posts and beams
  PC2: Precast concrete posts and beams
  RC3L: Low-rise cast-in-place concrete walls and slabs
  RC3M: Mid-rise cast-in-place concrete walls and slabs
  RC3H: High-rise cast-in-place concrete walls and slabs
  PC3L: Low-rise precast concrete walls and slabs
  PC3M: Mid-rise precast concrete walls and slabs
  PC3H: High-rise precast concrete walls and slabs
  W2: Glulam portal frame
  W3: Detached house of timber frame and panels
  S1L: Low-rise steel portal frame
  S1M: Mid-rise steel portal frame
  S1H: High-rise steel portal frame
  S2L: Low-rise braced steel frame
  S2M: Mid-rise braced steel frame
  S2H: High-rise braced steel frame
  S3: Steel frame with light bracing
  URM1F_B: Timber barn of a farm
  URM1F_HC: Masonry farmhouse under one roof with its barn
  URM1F_HA: Masonry farmhouse built against its barn
  URM2L: Masonry unit in an aggregate, solid walls, timber floors
  URM3L: Masonry terraced house of 1 or 2 storeys, cavity walls, concrete floors
  URM3M_U: Masonry unit of 3 or more storeys in an aggregate, cavity walls, concrete floors
  URM3M_D: Masonry drive-in terraced house of 3 or more storeys, cavity walls, concrete floors
  URM3M_B: Masonry block of 3 or more storeys, cavity walls, concrete floors
  URM4L: Masonry terraced house of 1 or 2 storeys, cavity walls, concrete floors, large openings
  URM5L: Masonry terraced house, cavity walls, timber floors
  URM6L: Detached masonry house, solid walls, timber floors
  URM7L: Detached masonry house, cavity walls, concrete floors
  URM8L: Detached masonry house, cavity walls, timber floors
  URM9L: Masonry unit in an aggregate, cavity walls, concrete floors, strengthened ground floor
  URM10: Small building whose lateral system is unknown

notes:
  testbed:
    - Counts are those of the v7 exposure database, which assigns buildings to classes by probability.
    - >-
      A class has the taxonomy of its first index building (Table 2.2). The strings of URM3L to
      URM10 are garbled in the available text, and were restored from Table 2.3 and Appendix B.
    - The string of URM1F_B describes the whole farm, house included; the barn itself is of timber.
  states: &states >-
    DS2 and DS3 are damage states. CS1 and CS2 are partial collapses and CS3 is global collapse;
    states that share a threshold have the same curve.
  capacity:
    - Fixed-base oscillator for the weaker direction, calibrated on a three-dimensional LS-DYNA model.
    - The cracking displacement is the cracking shear over the initial stiffness, printed as EI.
    - >-
      HC (stiffness degradation) and HBD (strength decay) belong to the polygonal model of
      Sivaselvan and Reinhorn (1999).
  index_building:
    - *states
    - >-
      Censored regression on 100 records at AvgSa 0.5 g and 0.86 g, with soil-structure
      interaction. The dispersion is record-to-record only; for a building stock use the class model.
    - >-
      DS2 and DS3 start at drifts one standard deviation below the means of the tests, which are
      0.13 % and 0.3 % with coefficients of variation of 62 % and 35 % (sections 5.2 and 6.1.3), or
      at the first partial collapse if that comes sooner. So they come earlier than in the mean building.
  class:
    - *states
    - The branches shift the intercept by 1.73 standard deviations of model uncertainty.
  v7_class:
    - >-
      The authors put the analysed capacity on the upper, most fragile, branch. To make up for that
      on the middle one, DS2 and DS3 start at drifts one standard deviation below the tests' means.
  validation:
    - >-
      Global collapse only, from LS-DYNA models of the index buildings. Table 7.2 names no measure;
      it is AvgSa in g, since the table sets these values beside those of Table 6.2.
  index_fatality:
    - >-
      Probability of death, given the collapse state. Inside, it is the debris ratio times the
      mortality M4 + M5 (1 - M4); outside, it is the debris ratio. Chimneys are not included.
  class_fatality:
    - >-
      Probability of death for a person inside, or just outside, given the collapse state. DS2
      and DS3 cause none. Chimneys are not included.
    - The report's text gives no weights for the three fatality branches.

# What falls in each partial collapse state of an index building (Table 5.1).
partial_collapses:
  De Haver house: {CS1: roof timbers and an inner wall, CS2: an inner wall and the mezzanine}
  Molenweg 25 barn: {CS1: one gable and roof joints, CS2: "gables, other walls and the timber floor"}
  Molenweg 29 barn: {CS1: part of the roof, CS2: more of the roof}
  Molenweg 29 house: {CS1: "the outer leaf, and with it the walkway's roof"}
  Eestumerweg 51 barn: {CS1: a purlin off its column}
  Eestumerweg 51 house: {CS1: some walls, CS2: the outer leaf and the roof}
  E45 Schildwolde: {CS1: partitions on both floors, CS2: also patches of both leaves upstairs}
  Wilgenbros: {CS1: "gable, party wall in the roof, roof and façade", CS2: "wall, chimney, roof and façade"}
  Oostergoweg: {CS1: the gable's tip and the party wall in the roof, CS2: "gable, inner façade and non-bearing walls"}
  Koeriersterweg: {CS1: the first chimneys, CS2: "the roof with its walls and chimneys, and every unit's outer leaf"}
  Schuitenzandflat 2-56: {CS1: a joint of the roof slab and third-floor walls}
  Zijlvest 25: {CS1: "lintels, and piers outwards", CS2: piers in both directions}
  E45 Delfzijl: {CS1: inner lintels, CS2: also patches of wall and the gable's inner leaf}

# Studies that the report uses or compares itself with, and for which it prints no parameters.
other_studies:
  - id: groningen-kallioras-2019
    title: Modern terraced masonry houses, from the EUC-BUILD1 test
    kind: fragility
    taxonomy: U/MUR/LWAL/MUR/LN/EW/FC/HBET:2;1/IR99
    measures: [PGA]
    region: {cities: [Groningen], countries: [NL], regions: [Europe]}
    method: analytical
    table: Groningen Figure 7.3
    notes: ["Curves for DS2, DS3 and near collapse, with which section 7.3.2 compares URM3L."]
    source:
      name: Kallioras et al. (2019)
      year: 2019
      citation: >-
        Kallioras, S., Graziotti, F. and Penna, A. (2019). Numerical assessment of the dynamic
        response of a URM terraced house exposed to induced seismicity. Bulletin of Earthquake
        Engineering 17, 1521-1552.
  - id: groningen-taig-pickup-2016
    title: Collapse of the chimneys of masonry buildings
    kind: fragility
    asset_type: chimney
    method: empirical
    table: Groningen section 1.2
    notes: [The basis of the chimney functions in the v6 and v7 models.]
    source:
      name: Taig and Pickup (2016)
      year: 2016
      citation: >-
        Taig, A. R. and Pickup, F. E. (2016). Risk Assessment of Falling Hazards in Earthquakes in
        the Groningen region. Arup Report 229746_032.0_REP1008.
  - id: groningen-jaiswal-2009
    title: PAGER's fatality rates by country
    kind: vulnerability
    asset_type: building_stock
    measures: [MMI]
    region: {regions: [global]}
    method: empirical
    table: Groningen Figure 7.4
    notes:
      - Section 7.5 compares the Groningen stock with the mean of five European countries' curves.
    source:
      name: Jaiswal et al. (2009)
      year: 2009
      citation: >-
        Jaiswal, K., Wald, D. J. and Hearne, M. (2009). Estimating Casualties for Large Worldwide
        Earthquakes using an Empirical Approach. US Geological Survey Open-File Report 1136.

# Remarks on single rows, by table.
remarks:
  "3.1":
    Julianalaan 52: The ultimate displacement is 0.050 m here and 0.051 m in Table 5.2.
    Schuitenzandflat 2-56: The ultimate displacement is 0.145 m here and 0.144 m in Table 5.2.
  "5.2":
    Schuitenzandflat 2-56: Table 5.1 names no CS2, but Table 5.2 gives it a threshold of its own.
  "6.3":
    URM3M_U: &reduced >-
      Tables 6.1 and 6.2 print the same collapse median. It is 85 % of the index building's in
      Table 5.3, so the 15 % reduction is in both.
    URM3M_B: *reduced
    URM9L: >-
      Table 2.1 describes cavity walls and concrete floors, but the index building's string in
      Table 2.2, which is the taxonomy here, has no outer leaf and timber floors.

warnings:
  "5.2":
    Molenweg 29 house: &far >-
      The collapse median lies far above the strongest shaking analysed (AvgSa 0.86 g), so it is an
      extrapolation.
    Eestumerweg 51 house: *far
    Eestumerweg 51 barn: *far

# Why `fragilis check` finds collapse at an implausible intensity, by table.
far_collapse:
  "5.2":
    models: [groningen-molenweg-29-house]
    explanation: >-
      It follows from the regression and the CS3 threshold of Table 5.2, carried far beyond the
      strongest shaking analysed. It is kept as printed.
  "6.3":
    models:
      - groningen-rc1h-lower
      - groningen-rc1h-logic-tree
      - groningen-rc3h-lower
      - groningen-rc3h-logic-tree
      - groningen-s1m-lower
      - groningen-s1m-logic-tree
      - groningen-s1h-lower
      - groningen-s1h-logic-tree
      - groningen-s2m-lower
      - groningen-s2m-logic-tree
      - groningen-s2h-lower
      - groningen-s2h-logic-tree
      - groningen-s3-lower
      - groningen-s3-middle
      - groningen-s3-upper
      - groningen-s3-logic-tree
    explanation: >-
      The median is exp((ln threshold - b0) / b1) with the numbers of Table 6.3, a regression that is
      carried far beyond any recorded shaking. It says only that the class all but never collapses in
      Groningen's earthquakes. It is kept as printed.

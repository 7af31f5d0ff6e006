# What the models of each study share. `models` adds to single ones, by id.
# A source has no citation where the report's list of references has none.

turnkey-utcb-2006:
  source:
    name: UTCB (2006)
    year: 2006
    citation: >-
      Technical University of Civil Engineering, Bucharest (2006). Study on early earthquake damage
      evaluation of existing buildings in Bucharest, Romania. Draft report for the Building Research
      Institute and IISEE, Tsukuba.
  region: &bucharest {cities: [Bucharest], countries: [RO], regions: [Europe]}
  method: analytical
  damage_scale: HAZUS
  measures: ["SD [m]"]
  warnings:
    - &performance_point >-
      The report gives no period for SD. It is the building's own displacement demand, as from a
      capacity spectrum analysis, and cannot be read from an elastic spectrum alone.
  models:
    bucharest-utcb-cr-lwal-hbet-1-3-ybet-1941-1962: &millimetres
      explanations:
        implausible: >-
          Table 3.1 prints these medians under SD [m], with complete damage at 0.0011 to 0.0029 m for
          the five classes of low walls. The report gives no reason, so they are kept as printed.
    bucharest-utcb-cr-lwal-hbet-1-3-ybet-1963-1969: *millimetres
    bucharest-utcb-cr-lwal-hbet-1-3-ybet-1970-1977: *millimetres
    bucharest-utcb-cr-lwal-hbet-1-3-ybet-1978-1989: *millimetres
    bucharest-utcb-cr-lwal-hbet-1-3-ybet-1990-2002: *millimetres

turnkey-pavel-2018:
  source:
    name: Pavel et al. (2018)
    year: 2018
    citation: >-
      Pavel, F., Calotescu, I., Stanescu, D. and Badiu, A. (2018). Life-cycle and seismic fragility
      assessment of code-conforming reinforced concrete and steel structures in Bucharest.
      International Journal of Disaster Risk Science 9, 263-274.
  <<: &pavel
    region: *bucharest
    method: analytical
    damage_scale: HAZUS
    measures: ["PGA [m/s2]"]
    notes:
      - Table 3.1 gives the measure as PGA, whereas the review in chapter 2 lists this study under SD.
    explanations: &fitted_apart
      crossing: Each state has a dispersion of its own, as printed, so the curves cross in a tail.
  models:
    bucharest-pavel-cr-lfm-duc-hbet-10-13-ybet-2006-2020-fc: &read_twice
      warnings:
        - &doubled >-
          The available text gives this row twice, once unreadably. Check it against the printed table.
    bucharest-pavel-cr-lwal-duc-hbet-5-7-ybet-2006-2020-fc: *read_twice

turnkey-pavel-2020:
  source: {name: Pavel et al. (2020), year: 2020}
  <<: *pavel
  models:
    bucharest-pavel-cr-lwal-hex-11-yex-1968-variant-1: *read_twice
    bucharest-pavel-cr-lfm-hex-11-yex-1972: *read_twice
    bucharest-pavel-cr-lwal-hex-9-yex-1980-variant-1: *read_twice

turnkey-hazus-1999:
  source:
    name: FEMA (1999)
    year: 1999
    citation: FEMA (1999). HAZUS 99 technical manual. Federal Emergency Management Agency, Washington.
  region: &united_states {countries: [US], regions: [North America]}
  method: judgement
  damage_scale: HAZUS
  measures: ["SD [m]"]
  notes:
    - Bucharest has no curves of its own for masonry and wood, so the report borrows these.
  warnings: [*performance_point]
  models:
    bucharest-hazus-w-hbet-1-2-ybet-1964-1977:
      notes:
        - >-
          The moderate and extensive dispersions are stored as printed, 0.97 and 1.03. Other copies
          of Hazus W1, low code, have 0.98 and 1.02.

turnkey-selena:
  source: {name: Molina et al. (2010), year: 2010}
  region: {countries: [RO], regions: [Europe]}
  damage_scale: HAZUS
  notes:
    - >-
      Share of the occupants in each of four severities: the defaults of the SELENA software, as
      used by Romania's SeisDaRo system. The table's percentages are stored as ratios.
  warnings:
    - >-
      Collapse is a part of complete damage: 3 to 15 % of it, by typology. A fragility model with
      no collapse state leaves it out, and so underestimates the casualties.

turnkey-martins-silva-2020:
  source: {name: Martins and Silva (2020), year: 2020}
  region: {regions: [global]}
  method: analytical
  damage_scale: EMS-98
  measures: [AvgSa]
  notes:
    - A number after the storeys in the printed name is taken as the lateral force coefficient.
  warnings:
    - >-
      AvgSa is taken from 0.2 T to 1.5 T, but the report does not give the first-mode period T of
      any class, so the periods are unknown.
    - The last state is printed as D4 + D5. There is no curve for D5 alone.
  explanations:
    duplicate: >-
      The table prints one curve for classes that differ only in lateral force coefficient, and for
      some that differ only between no code and low code.
  models:
    luchon-mur-st-lwal-cdn-h-2:
      warnings:
        - *doubled

turnkey-luchon-index:
  source: &giovinazzi
    name: Giovinazzi and Lagomarsino (2004)
    year: 2004
    citation: >-
      Giovinazzi, S. and Lagomarsino, S. (2004). A macroseismic method for the vulnerability
      assessment of buildings. 13th World Conference on Earthquake Engineering, paper 896.
  region: {cities: [Bagnères-de-Luchon], countries: [FR], regions: [Europe]}
  <<: &macroseismic
    method: empirical
    damage_scale: EMS-98
    measures: [EMS98]
    valid_range: [[1, 12]]
  notes:
    - >-
      The index is TURNkey's mean over all the buildings of a municipality, so the model is for a
      whole stock and not for a class. The inventory luchon-municipalities says where it applies.
    - Section 3.2.1.1 dates the method 2005, but the list of references has no such paper.
    - &beta_density The beta density is the standard one; equation 3.2 misprints it.
  explanations: &same_index
    duplicate: The curve depends on the vulnerability index alone, and these models have the same one.

turnkey-shinozuka-2003:
  source:
    name: Shinozuka et al. (2003)
    year: 2003
    doi: 10.1007/s11803-003-0001-0
    citation: >-
      Shinozuka, M., Murachi, Y., Dong, X., Zhou, Y. and Orlikowski, M. J. (2003). Effect of seismic
      retrofit of bridges on transportation networks. Earthquake Engineering and Engineering
      Vibration 2(2), 169-179.
  region: {countries: [JP, US]}
  method: empirical
  <<: &bridge_typology
    damage_scale: TURNkey bridges
    measures: [PGA]
    notes:
      - A bridge with minor damage can still be crossed.
  warnings:
    - &moments >-
      Table 3.6 calls its numbers medians and dispersions, but they are means and standard deviations
      in g: their ratio is the same in every state, and converting them gives two-decimal values
      throughout. The converted values are stored.
    - &unnamed_measure The table gives the unit, g, without naming the measure. PGA is assumed.

turnkey-kaynia-2013:
  source: {name: Kaynia et al. (2013), year: 2013}
  region: {regions: [Europe]}
  method: analytical
  <<: *bridge_typology
  warnings: [*moments, *unnamed_measure]

turnkey-zampieri-2014:
  source:
    name: Zampieri (2014)
    year: 2014
    citation: >-
      Zampieri, P. (2014). Simplified seismic vulnerability assessment of masonry arch bridges.
      PhD thesis, Universities of Trento and Padua.
  region: &italy {countries: [IT], regions: [Europe]}
  method: analytical
  <<: *bridge_typology
  warnings:
    - >-
      The dispersions are stored as printed, but are probably standard deviations in g, as in the
      table's other rows: they grow with the median. If so, these curves are far too steep, and the
      logarithmic dispersion is about the printed one divided by the median.
    - *unnamed_measure
  explanations:
    <<: *fitted_apart
    dispersion: Stored as printed, with a warning; two decimals are too few to establish the right value.

turnkey-eucentre-girder:
  source:
    name: Bellotti et al. (2019)
    year: 2019
    citation: >-
      Bellotti, D., Famà, A., Di Meo, A. and Borzi, B. (2019). Large-scale vulnerability analysis of
      girder railway bridges. 7th ECCOMAS Conference on Computational Methods in Structural Dynamics
      and Earthquake Engineering, Crete.
  <<: &eucentre
    region: *italy
    method: analytical
    damage_scale: Eucentre bridges
    measures: [PGA]
    warnings: [*unnamed_measure]
    explanations: *fitted_apart
  notes:
    - >-
      DLS (damage) is yield of a pier or the full resistance of a bearing. CLS (collapse) is failure
      of a pier or the deck's loss of support.
  models:
    eucentre-t-mmh1l2-r:
      notes:
        - With isolation this class collapses sooner (0.312 g) than without (0.503 g), as printed.

turnkey-eucentre-arch:
  source:
    name: Morandi et al. (2019)
    year: 2019
    citation: >-
      Morandi, P., Manzini, C. F., Borzi, B., Mauro, A., Vecchi, A., Tisalvi, M. and Iacobini, F.
      (2019). Simplified seismic vulnerability assessment of railway masonry arch bridges. 10th New
      York City Bridge Conference.
  <<: *eucentre
  notes:
    - DLS (damage) and CLS (collapse) are displacements on the capacity curves of the mechanisms.

turnkey-coburn-spence-1992:
  source:
    name: Coburn and Spence (1992)
    year: 1992
    citation: Coburn, A. W. and Spence, R. (1992). Earthquake Protection. Wiley.
  region: {regions: [global]}
  damage_scale: EMS-98
  notes:
    - Share of the occupants of a residential building in each of four severities; the rest are unhurt.
  warnings:
    - Most deaths come from D5, so a fragility model that ends at D4 underestimates them greatly.

turnkey-bessason-2020:
  source:
    name: Bessason et al. (2020)
    year: 2020
    doi: 10.1016/j.engstruct.2019.109969
    citation: >-
      Bessason, B., Bjarnason, J. Ö. and Rupakhety, R. (2020). Statistical modelling of seismic
      vulnerability of RC, timber and masonry buildings from complete empirical loss data.
      Engineering Structures 209, 109969.
  region: {cities: [Hveragerði], countries: [IS], regions: [Europe]}
  method: empirical
  measures: [PGA]
  notes:
    - >-
      Fitted to the losses, structural and not, of nearly 5,000 low-rise buildings in the two South
      Iceland earthquakes of June 2000.
    - The beta density is the standard one; equation 3.9 misprints it.
  warnings:
    - >-
      It holds for magnitudes of 6.4 to 6.6. Expect too much loss for smaller earthquakes and too
      little for larger ones.
    - >-
      The data start at a PGA of 0.05 g. Below that the chance of a loss does not fall to zero, but
      stays at 3 to 5 %.
  models:
    iceland-rc-fragility: &logistic
      explanations:
        at_zero: >-
          The report's chance of a loss is logistic in PGA itself, not in its logarithm, so it does
          not vanish at zero. It is kept as printed.
    iceland-timber-fragility: *logistic
    iceland-masonry-fragility: *logistic

turnkey-patras-index:
  source: *giovinazzi
  region: {regions: [Europe]}
  <<: *macroseismic
  notes:
    - >-
      The index is the typology's own. The report adds modifiers for height, irregularity, roof,
      neighbours and soil: see the inventories patras-indices and patras-soils.
    - *beta_density
  explanations: *same_index

turnkey-rosti-2020:
  source:
    name: Rosti et al. (2020)
    year: 2020
    doi: 10.1007/s10518-020-00845-9
    citation: >-
      Rosti, A., Rota, M. and Penna, A. (2020). Empirical fragility curves for Italian URM buildings.
      Bulletin of Earthquake Engineering.
  region: *italy
  method: empirical
  damage_scale: EMS-98
  measures: [PGA]
  notes:
    - >-
      In Patras, class A is adobe and stone up to 1945, B is later stone and old brick, and C is
      brick with concrete floors. The taxonomy string is ours, and follows that.

turnkey-pomonis-2014:
  source:
    name: Pomonis et al. (2014)
    year: 2014
    doi: 10.4430/bgta0069
    citation: >-
      Pomonis, A., Gaspari, M. and Karababa, F. S. (2014). Seismic vulnerability assessment for
      buildings in Greece based on observed damage data sets. Bollettino di Geofisica Teorica ed
      Applicata 55(2), 501-534.
  region: &greece {countries: [GR], regions: [Europe]}
  <<: *macroseismic
  notes:
    - >-
      The original curves are normal in intensity (equation 3.25). Table 3.16 gives TURNkey's
      lognormal form of them, which is the one stored.
  warnings:
    - >-
      The most severe grades have no curve, because the surveys saw no such damage. Losses and
      casualties computed from this model leave them out.
  models:
    patras-pomonis-rc2-a-medium-high:
      warnings:
        - D4 is left out as well. The report prints a curve for it, but one that cannot be right.

turnkey-kappos-2008:
  source:
    name: Kappos and Dimitrakopoulos (2008)
    year: 2008
    citation: >-
      Kappos, A. J. and Dimitrakopoulos, E. G. (2008). Feasibility of pre-earthquake strengthening
      of buildings based on cost-benefit and life-cycle cost analysis, with the aid of fragility
      curves. Natural Hazards 45, 33-54.
  region: *greece
  <<: &repair_cost
    damage_scale: EMS-98
    loss: repair_cost_ratio
    notes:
      - Central repair cost over replacement cost. The table's percentages are stored as ratios.

turnkey-dolce-2006:
  source:
    name: Dolce et al. (2006)
    year: 2006
    citation: >-
      Dolce, M., Kappos, A., Masi, A., Penelis, G. and Vona, M. (2006). Vulnerability assessment and
      earthquake damage scenarios of the building stock of Potenza (Southern Italy) using Italian
      and Greek methodologies. Engineering Structures 28, 357-371.
  region: *italy
  <<: *repair_cost

turnkey-port-wharf:
  <<: &port
    region: {cities: [Gioia Tauro], countries: [IT], regions: [Europe]}
    method: analytical
    damage_scale: Eucentre port
    measures: [{name: PGV, unit: m/s, site: rock}]
  built_for: [gioia-tauro/wharf]
  notes:
    - &port_model >-
      Derived by Eucentre from 108 analyses of one plane OpenSees model of soil, wharf and crane.
    - The displacement is the step between wharf and backfill, and the strains are the piles'.

turnkey-port-crane:
  <<: *port
  built_for: [gioia-tauro/crane]
  notes:
    - *port_model
    - Extensive damage includes collapse. There is no moderate state.

turnkey-ko-yang-2019:
  source:
    name: Ko and Yang (2019)
    year: 2019
    doi: 10.1016/j.soildyn.2019.05.014
    citation: >-
      Ko, Y.-Y. and Yang, H.-H. (2019). Deriving seismic fragility curves for sheet-pile wharves
      using finite element analysis. Soil Dynamics and Earthquake Engineering 123, 265-277.
  region: {countries: [TW], regions: [Asia]}
  method: analytical
  damage_scale: Ko and Yang wharves
  measures: [{name: PGA, unit: g, site: rock}]
  notes:
    - Made for a port in Taiwan; the report takes it as a first approximation for Gioia Tauro.

turnkey-borzi-2008:
  source:
    name: Borzi et al. (2008)
    year: 2008
    citation: >-
      Borzi, B., Pinho, R. and Crowley, H. (2008). Simplified pushover-based vulnerability analysis
      for large scale assessment of RC buildings. Engineering Structures 30(3), 804-820.
  region: *italy
  method: analytical
  damage_scale: EMS-98
  measures: [PGA]
  notes:
    - From the SP-BELA method, for the building that controls the port's traffic.
    - &surface PGA is at the ground surface, with site amplification.

turnkey-hazus-substation:
  source:
    name: NIBS (2004)
    year: 2004
    citation: National Institute of Building Sciences (2004). HAZUS-MH user's and technical manuals.
  region: *united_states
  damage_scale: HAZUS
  measures: [PGA]
  notes:
    - >-
      The report names no voltage or anchorage. The numbers are those of the Hazus low-voltage
      substation with anchored components, and the taxonomy follows that.
    - *surface

# This is the Groningen report's own study, so that its originals keep their place in a ranking.
groningen-v7:
  <<: &groningen
    source:
      name: Crowley and Pinho (2020)
      year: 2020
      citation: >-
        Crowley, H. and Pinho, R. (2020). Report on the Fragility and Consequence Models for the
        Groningen Field (Version 7). Edited by J. van Elk and D. Doornhof. NAM, March 2020.
    region: &groningen_field {cities: [Groningen], countries: [NL], regions: [Europe]}
    method: analytical
    measures: [AvgSa(groningen)]
    explanations:
      duplicate: The original gives URM10, whose system is unknown, the parameters of URM6L.
  damage_scale: EMS-98
  notes:
    - &relabelled >-
      The middle branch of the original, rounded to two decimals, with DS2, DS3, CS1 and CS3 renamed
      D2, D3, D4 and D5.
  warnings:
    - &not_pga The table says PGA, but the numbers are in AvgSa from 0.01 to 1 s. Do not use them with PGA.
    - &no_d1 There is no curve for D1, so losses computed from this model leave out slight damage.
  models:
    turnkey-groningen-s3:
      explanations:
        implausible: >-
          The table prints 36.32 g for D4 and D5, which is what Table 6.3 of the original gives.

turnkey-groningen-average:
  <<: *groningen
  damage_scale: EMS-98
  notes: [*relabelled]
  warnings: [*not_pga, *no_d1]

turnkey-groningen-fatality:
  <<: *groningen
  notes:
    - >-
      Probability of death for one person, as TURNkey's capped lognormal (equation 3.33) for the
      middle branch's collapse curves and fatality ratios. Chimneys are not included.
  warnings: [*not_pga]
  models:
    turnkey-groningen-s3-fatality-inside: &far_out
      explanations:
        unit: The collapse median of this light frame is 36 g in the original too, far beyond any analysis.
    turnkey-groningen-s3-fatality-outside: *far_out

turnkey-groningen-chimney:
  source:
    name: Crowley and Pinho (2019)
    year: 2019
    citation: >-
      Crowley, H. and Pinho, R. (2019). Report on the Fragility and Consequence Models for the
      Groningen Field (Version 6). Edited by J. van Elk and D. Doornhof. NAM, March 2019.
  region: *groningen_field
  measures: [PGA]
  loss: fatality_chimney
  notes:
    - >-
      Probability of death for one person outside, from a falling chimney (equation 3.35). It stops
      rising at a PGA of 0.75 g, so the median is a fitting parameter and is never reached.
  warnings:
    - >-
      Multiply by 1 - P(D4) before adding it to the other deaths outside (equation 3.34). This model
      is in PGA, and P(D4) in AvgSa.
  explanations:
    dispersion: Only the far lower tail is used, up to 0.75 g, and the parameters are fitted to that.
    duplicate: The table gives several classes the same function.
  models:
    turnkey-groningen-avgurm1f-chimney:
      warnings:
        - >-
          These are the farms' weights applied to the rows URM1_F, URM1_O and URM2L, with the zeros
          of URM1_O taken as parameters. At 0.75 g they give about a twentieth of URM1_F's probability.

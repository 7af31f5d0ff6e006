# Buildings on moving ground: Appendix I, sections 9.5 and 9.7.
- source: peduto-2017-landslides
  id: peduto-2017-landslides
  title: Masonry of southern Italy on slow landslides
  taxonomy: M/HBET:1-2
  kind: fragility
  hazard: landslide
  region: {countries: [IT]}
  method: empirical
  measures: differential_settlement [cm]
  damage_scale: Burland
  table: Section 9.5.1
  notes: ["Damage surveys against settlements measured by satellite radar."]
  warnings: ["The table of parameters could not be read."]

- source: negulescu-2010
  id: negulescu-2010
  title: One-bay, one-storey concrete frame under differential settlement
  taxonomy: CR/LFM/H:1
  kind: fragility
  hazard: landslide
  method: analytical
  measures: differential_settlement [cm]
  damage_scale: Negulescu
  table: Section 9.5.1
  read: {form: lognormal, file: negulescu-2010, states: [slight, moderate, extensive, complete]}
  notes:
    - The states are set by strains in the steel and the concrete. The report files it under landslides and ranks it for settlement, for concrete buildings of every height and system.

- &peduto
  source: peduto-2019
  study: peduto-2019
  id: peduto-2019-{curve}
  title: Dutch masonry on {foundation} foundations, by {parameter}
  taxonomy: M
  kind: fragility
  hazard: settlement
  region: {cities: [Dordrecht, Rotterdam, Schiedam, Zaanstad], countries: [NL]}
  method: empirical
  measures: "{measure}"
  damage_scale: Burland
  conditions: {foundation: "{foundation}"}
  table: Section 9.7.1
  explanations:
    dispersion: &poor The report prints the same wide dispersion for every state; rotation and deflection predict the surveyed damage poorly.
  read: {form: lognormal, file: peduto-2019, states: [very_slight, slight, moderate, severe]}
  notes:
    - From about 700 buildings. Severe includes very severe. The report does not define its two deflection ratios.
  misprints:
    - {where: "Section 9.7.1, Peduto, methodology", printed: analytical, stored: empirical, reason: "The study rests on surveyed buildings, and Appendix II rates it as empirical."}
  variants:
    shallow rotation:
      study: null
      warnings: [&wide "The dispersion is so large that rotation says little about damage, and the upper medians lie beyond any rotation that a building survives."]
      explanations:
        dispersion: *poor
        implausible: Section 9.7.1 prints this median, which is an extrapolation of a very flat curve. It is kept as printed.
    piled rotation: {warnings: [*wide]}
    shallow settlement: {preferred: true}
- <<: *peduto
  source: peduto-2017
  study: peduto-2017
  id: peduto-2017-{foundation}
  title: Dutch urban buildings on {foundation} foundations, by differential settlement
  taxonomy: ""
  region: {cities: [Rotterdam, Schiedam], countries: [NL]}
  measures: differential_settlement [mm]
  explanations:
    crossing: Each state is fitted with its own dispersion, so the curves cross where they are all near 1.
  read: {form: lognormal, file: peduto-2017, states: [very_slight, slight, moderate]}
  notes:
    - Appendix I holds two studies by Peduto et al. of 2017. We take this one to be the one ranked, since it names no material and marks parameters as chosen for the testbeds.
    - That mark is a highlight, which could not be read. We prefer shallow foundations, as section 3.3 does for the study of 2019.
  warnings:
    - The report calls the curves lognormal but heads the deviations with mm. They are stored as logarithmic.
    - There is no curve for severe or very severe damage.
  variants:
    shallow: {preferred: true}

- source: miano-2022
  study: miano-2022
  id: miano-2022-{curve}
  title: Italian infilled concrete frame of {storeys} storeys, by {parameter}
  taxonomy: CR_LFINF_CDL_0_HEX_{storeys}
  kind: fragility
  hazard: settlement
  region: {countries: [IT]}
  method: analytical
  measures: "{measure}"
  damage_scale: Eurocode 8
  table: Section 9.7.1
  read: {form: lognormal, file: miano-2022, states: [significant_damage]}
  variants:
    h2 deflection ratio: &ranked
      study: null
      warnings: &per-mille
        - The median may be ten times too high. It is stored in per cent, as printed; but if the settlements beside it are in metres, the two imply a span of about 0.6 m, and per mille would give 6 m. Check it against the paper.
    h5 deflection ratio: *ranked
    h8 deflection ratio: {warnings: *per-mille}

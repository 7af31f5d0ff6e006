# Seismic fragility of buildings: Appendix I, section 9.1.
- &crowley
  source: crowley-2021
  study: crowley-2021
  id: crowley-2021
  title: ESRM20, classes for which the report prints no parameters
  kind: fragility
  hazard: earthquake
  region: {regions: [Europe]}
  method: analytical
  measures: PGA
  damage_scale: ESRM20
  table: Section 9.1.1
  notes:
    - The report ranks this study for every class, but prints parameters for few. The others are in the ESRM20 vulnerability repository, and can be imported.
- <<: *crowley
  id: crowley-2021-{class}
  title: ESRM20, {class}
  taxonomy: "{class}"
  read: {form: lognormal, file: crowley-2021, states: &four [slight, moderate, extensive, complete]}
  notes:
    - Derived from capacity curves, with damage thresholds set by the yield and ultimate displacements.
    - For these curves the report cites the ESRM20 exposure repository (doi 10.5281/zenodo.4402820).
- <<: *crowley
  id: crowley-2021-{class}
  title: ESRM20, {class}
  taxonomy: "{class}"
  table: Table 5-6
  read: {form: lognormal, file: table-5-6-esrm20, states: *four}
  notes:
    - The table names no measure. It sets these medians beside the report's own, which are PGA in g.

- source: manfredi-2023
  study: manfredi-2023
  id: manfredi-2023-{class}
  title: Italian infilled concrete frames, {class}
  original_id: "{class}"
  taxonomy: "{taxonomy}"
  kind: fragility
  hazard: earthquake
  region: {countries: [IT]}
  method: analytical
  measures: PGA
  damage_scale: EMS-98
  table: Section 9.1.1
  read: {form: lognormal, file: manfredi-2023, states: &five [D1, D2, D3, D4, D5]}
  notes:
    - From nonlinear time histories. LR, MR and HR have 2, 4 and 6 storeys. The study also covers bare and pilotis frames, which the report does not print.
    - We take gravity-load design (GLD) as no code, and seismic design (ERD) up to the 1990s as low code.
  variants:
    MR IF 90s GLD:
      warnings: ["The rows above and below this one are damaged in our copy of the table. Check it against the paper."]
    HR IF 50s GLD:
      warnings: ["The median of D5 is 1.15 times that of D4, against 1.25 or more in every other row, and the next rows are damaged in our copy of the table. Check it against the paper."]
    MR IF 90s ERD:
      notes: ["The dispersions of D1, D2 and D4 could not be read. Every row has one dispersion for all states, so that of D3 and D5 is used."]

- &kappos
  source: kappos-2013
  study: kappos-2013
  id: kappos-2013
  title: Greek buildings, classes for which the report prints no parameters
  kind: fragility
  hazard: earthquake
  region: {countries: [GR]}
  method: hybrid
  measures: PGA
  damage_scale: Kappos
  table: Section 9.1.1
  notes:
    - The report also ranks this study for masonry and wood, but prints parameters only for concrete frames.
- <<: *kappos
  id: kappos-2013-{class}
  title: Greek concrete frames, {class}
  original_id: "{class}"
  taxonomy: "{taxonomy}"
  read:
    form: lognormal
    file: kappos-2013
    states: [slight, moderate, substantial_to_heavy, very_heavy, collapse]
  notes:
    - Combines observed damage with nonlinear analyses. RC1 is a bare frame, RC3.1 regularly and RC3.2 irregularly infilled; the last two letters give the height and the code level.
    - Some dispersions could not be read. All the legible ones of a height are equal, and that value is used.
  variants:
    RC1ML: &rounded
      warnings: ["The first median is printed to one significant digit, so rounding alone may put it out by 8 to 50 %. It makes slight damage all but certain at 0.05 g."]
      explanations:
        implausible: Section 9.1.1 prints these medians in g, with slight damage at 0.001 to 0.006 g. They are kept as printed.
    RC3.1ML: *rounded
    RC3.2LL: *rounded
    RC1HL: *rounded

- source: jeon-2015
  id: jeon-2015
  title: Seismic fragility of concrete buildings
  taxonomy: CR
  kind: fragility
  hazard: earthquake
  method: analytical
  table: Table 3-3
  notes:
    - Ranked in section 3.3, but absent from Appendix I and from the references.
    - The material and the method are those that its ratings in Appendix II imply.

- source: guardiola-2023
  study: guardiola-2023
  id: guardiola-2023-{class}
  title: Brick masonry of Valencia, {class}
  taxonomy: "{class}"
  kind: fragility
  hazard: earthquake
  region: {cities: [Valencia], countries: [ES, FR, IT, PT], regions: [Europe]}
  method: analytical
  measures: displacement [m]
  damage_scale: ESRM20
  table: Section 9.1.1
  explanations:
    crossing: &own-dispersions Each state is fitted with its own dispersion, so the curves cross where they are all near 1.
  read: {form: lognormal, file: guardiola-2023, states: *four}
  notes:
    - Buildings of about 1900 in lime mortar. Low ductility stands for poor connections between walls, medium for good ones. The description writes H5-6 where the table has H5.
  warnings:
    - The report names PGA as the measure but heads the medians with metres. They are far too small for PGA in g, so they are stored as a displacement, of a kind that the report does not state. Do not use them with PGA.
  misprints:
    - {where: "Section 9.1.1, Guardiola 2023, intensity measure", printed: PGA (g), stored: "displacement [m]", reason: "The medians are headed [m], and complete damage below 0.1 g is not credible."}

- source: putrino-2020
  study: putrino-2020
  id: putrino-2020-{class}
  title: Stone masonry of Norcia, {class}
  taxonomy: "{class}"
  kind: fragility
  hazard: earthquake
  region: {cities: [Norcia], countries: [IT, ES, FR, GR, PT], regions: [Europe]}
  method: analytical
  measures: PGA
  damage_scale: ESRM20
  table: Section 9.1.1
  explanations: {crossing: *own-dispersions}
  read: {form: lognormal, file: putrino-2020, states: *four}
  notes:
    - From capacity curves of about 100 buildings surveyed after the 2016 earthquake. Low ductility stands for poor connections between walls, medium for good ones.
  warnings:
    - The report names PGA as the measure but heads the medians with metres. They are stored as PGA in g; check them against the paper.
  misprints:
    - {where: "Section 9.1.1, Putrino 2020, heading of the medians", printed: m, stored: g, reason: "The stated measure is PGA, and no two-storey stone house reaches a displacement of 0.8 m."}

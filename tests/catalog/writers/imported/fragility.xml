<?xml version="1.0" encoding="UTF-8"?>
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5">
<fragilityModel id="m" assetCategory="buildings" lossCategory="nonstructural">
<description>Invented</description>
<limitStates>D-1:light Heavy</limitStates>
<fragilityFunction id="CR/LFM+DUL/HBET:1,3" format="continuous" shape="logncdf">
  <imls imt="SA(1)" noDamageLimit="0.1" minIML="0" maxIML="1.5"/>
  <params ls="D-1:light" mean="0.3" stddev="0.2"/><params ls="Heavy" mean="0.7" stddev="0.5"/>
</fragilityFunction>
<fragilityFunction id="-step " format="continuous" shape="logncdf">
  <imls imt="PGA" minIML="0.05" maxIML="2"/>
  <params ls="D-1:light" mean="0.3" stddev="1e-06"/><params ls="Heavy" mean="0.7" stddev="1e-06"/>
</fragilityFunction>
<fragilityFunction id="twice" format="continuous" shape="logncdf">
  <imls imt="SA(0.3)" minIML="0.05" maxIML="2"/>
  <params ls="D-1:light" mean="0.5" stddev="0.3"/><params ls="Heavy" mean="0.7" stddev="0.5"/>
</fragilityFunction>
<fragilityFunction id="twice" format="continuous" shape="logncdf">
  <imls imt="PGA" minIML="0.05" maxIML="2"/>
  <params ls="D-1:light" mean="0.3" stddev="0.2"/><params ls="Heavy" mean="0.7" stddev="0.5"/>
</fragilityFunction>
<fragilityFunction id="MUR/DS0" format="continuous" shape="logncdf">
  <imls imt="PGA" minIML="0.05" maxIML="2"/>
  <params ls="D-1:light" mean="0.3" stddev="0.2"/><params ls="Heavy" mean="0.7" stddev="0.5"/>
</fragilityFunction>
<fragilityFunction id="MUR/DS1" format="continuous" shape="logncdf">
  <imls imt="PGA" minIML="0.05" maxIML="2"/>
  <params ls="D-1:light" mean="1e-12" stddev="1e-12"/><params ls="Heavy" mean="0.5" stddev="0.3"/>
</fragilityFunction>
<fragilityFunction id="MUR/DS2" format="continuous" shape="logncdf">
  <imls imt="PGA" minIML="0.05" maxIML="2"/>
  <params ls="D-1:light" mean="1e-12" stddev="1e-12"/><params ls="Heavy" mean="1e-12" stddev="1e-12"/>
</fragilityFunction>
<fragilityFunction id="ramp" format="discrete">
  <imls imt="PGV">20 40 80</imls>
  <poes ls="D-1:light">0.4 0.8 0.9</poes><poes ls="Heavy">0.1 0.3 0.6</poes>
</fragilityFunction>
<fragilityFunction id="limit-below" format="discrete">
  <imls imt="PGA" noDamageLimit="0.1">0.2 0.4 0.8</imls>
  <poes ls="D-1:light">0.4 0.8 0.9</poes><poes ls="Heavy">0.1 0.3 0.6</poes>
</fragilityFunction>
<fragilityFunction id="limit-inside" format="discrete">
  <imls imt="PGA" noDamageLimit="0.3">0.2 0.4 0.8</imls>
  <poes ls="D-1:light">0.4 0.8 0.9</poes><poes ls="Heavy">0.1 0.3 0.6</poes>
</fragilityFunction>
<fragilityFunction id="from-zero" format="discrete">
  <imls imt="PGA">0 0.4 0.8</imls>
  <poes ls="D-1:light">0.4 0.8 0.9</poes><poes ls="Heavy">0.1 0.3 0.6</poes>
</fragilityFunction>
<fragilityFunction id="spread" format="discrete">
  <imls imt="LSD">0.2 0.4 0.8</imls>
  <poes ls="D-1:light">0.4 0.8 0.9</poes><poes ls="Heavy">0.1 0.3 0.6</poes>
</fragilityFunction>
<fragilityFunction id="slope" format="discrete">
  <imls imt="Disp">0.2 0.4 0.8</imls>
  <poes ls="D-1:light">0.4 0.8 0.9</poes><poes ls="Heavy">0.1 0.3 0.6</poes>
</fragilityFunction>
<fragilityFunction id="sand" format="discrete">
  <imls imt="LiqProb">0.2 0.4 0.8</imls>
  <poes ls="D-1:light">0.4 0.8 0.9</poes><poes ls="Heavy">0.1 0.3 0.6</poes>
</fragilityFunction>
<fragilityFunction id="roof" format="discrete">
  <imls imt="ASH">20 40 80</imls>
  <poes ls="D-1:light">0.4 0.8 0.9</poes><poes ls="Heavy">0.1 0.3 0.6</poes>
</fragilityFunction>
</fragilityModel>
</nrml>

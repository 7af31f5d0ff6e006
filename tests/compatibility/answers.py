"""The keys that each command prints with `--json`, found by running it."""

import contextlib
import io
import json
import math
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from fragilis.cli import main

# In order, since later ones use what earlier ones store. The name is what precedes `|`.
QUICK = """
import | bundle.json
search | Example
show | form-lognormal
eval | form-lognormal --at 0.3
plot | form-lognormal --out plot.png
rank | town
export | town --format csv --out set
fit | stripes stripes.csv
convert | form-lognormal --unit m/s2 --at 1
vulnerability | form-lognormal form-consequence --at 0.3
combine | form-lognormal=0.5 form-mixture=0.5 --at 0.3
template | template.csv
inventories |
libraries |
rate | form-lognormal fidelity high --reason Read
ratings | form-lognormal
pin | town CR/LFINF+DUL/H:2 form-mixture --reason Agreed
release | town-2 town
releases |
draft | typed.csv
queue | --drafts
check | second@1
submit | first second
publish | first
reject | second --reason No
deprecate | first --reason No
history | first
diff | form-lognormal form-mixture
notebooks |
runs |
sql | 'SELECT 1 AS one'
taxonomy | CR/LFINF+DUL/H:2
testbeds |
testbed show | town
testbed add | village --class W --hazard earthquake
testbed weigh | town asset=2
testbed criterion | town cost
token create | Someone --role reader
token list |
token revoke | Someone
backup | copy.duckdb
restore | copy.duckdb
"""
SLOW = """
ims | record.txt --unit g --time-step 0.01 --im PGA
lab | lab --copy-only
run | small.ipynb --publish --out first-run
rerun | {run} --out second-run
serve | --port 0
"""
# Below these, the keys are ids of models, or the user's or a notebook's own words.
FREE = {"mix", "presets", "default", "parameters", "packages", "records", "results", "conditions"}
FREE |= {"implausible", "left_out"}

TYPED = """id,model,hazard,im,unit,state,median,beta,source
first,First,earthquake,PGA,g,light,0.3,0.6,Example (2026)
second,Second,earthquake,PGA,g,light,400,0.6,Example (2026)
"""


def examples(text):
    pairs = (line.split("|") for line in text.strip().splitlines())
    return {f"fragilis {name.strip()}": arguments for name, arguments in pairs}


def answers(text, folder):
    """Run the examples in an empty folder, on the catalogue that FRAGILIS_CATALOG names."""
    found, run = {}, ""
    with contextlib.chdir(folder):
        _write_inputs()
        for name, arguments in examples(text).items():
            line = [*name.split()[1:], *shlex.split(arguments.format(run=run)), "--json"]
            answer = _first_answer(line) if name == "fragilis serve" else _answer(line)
            run = answer["run"] if name == "fragilis run" else run
            found[name] = list(dict.fromkeys(keys(answer)))
            assert found[name], f"{name} printed {answer}, which shows no keys"
    return found


def keys(value, prefix=""):
    if isinstance(value, list):
        for item in value:
            yield from keys(item, f"{prefix}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            yield (path := f"{prefix}.{key.replace(' ', '_')}")
            if key not in FREE or (key in ("parameters", "implausible") and isinstance(item, list)):
                yield from keys(item, path)


def _write_inputs():
    import nbformat

    shutil.copy(Path(__file__).parent / "formats" / "bundle-1.json", "bundle.json")
    Path("typed.csv").write_text(TYPED)
    Path("stripes.csv").write_text("im,n,exceeded\n0.2,40,2\n0.4,40,15\n0.8,40,33\n")
    Path("record.txt").write_text("".join(f"{0.1 * math.sin(n / 5):.5f}\n" for n in range(500)))
    cells = [
        nbformat.v4.new_code_cell("size: int = 1  # Not used.", metadata={"tags": ["parameters"]}),
        nbformat.v4.new_code_cell(
            "import fragilis\nfrom fragilis.notebook import deliver\n"
            "deliver([fragilis.Model(id='small', title='Small', kind='fragility', "
            "hazard='flood', source='Example')])"
        ),
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), "small.ipynb")


def _answer(line):
    out, err = io.StringIO(), io.StringIO()
    with (
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        contextlib.suppress(SystemExit),
    ):
        main(line)
    assert out.getvalue(), f"fragilis {shlex.join(line)}: {err.getvalue()}"
    return json.loads(out.getvalue())


def _first_answer(line):
    """Of a command that goes on running."""
    command = [sys.executable, "-m", "fragilis", *line]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            return json.loads(
                "".join(iter(lambda: process.stdout.readline() or "}\n", "}\n")) + "}"
            )
        finally:
            process.terminate()

"""`Catalog` is one class, whose methods are plain functions that tools see as methods."""

import inspect
import pickle
import pydoc

import jedi
import pytest

import fragilis
from fragilis.errors import FragilisWarning


def test_each_method_is_the_classs_own_and_is_documented_under_its_name():
    assert fragilis.Catalog.__mro__ == (fragilis.Catalog, object)
    methods = dict(inspect.getmembers(fragilis.Catalog, inspect.isfunction))
    assert {"search", "rank", "export"} <= set(methods)
    for name, method in methods.items():
        assert (method.__name__, next(iter(inspect.signature(method).parameters))) == (name, "self")
        assert name.startswith("_") or method.__doc__, name
    assert "Candidates for each class and hazard" in pydoc.render_doc(fragilis.Catalog)


def test_an_editor_sees_the_parameters_and_the_docstring_without_running_anything():
    script = jedi.Script(
        "from fragilis.api import open\nopen().unpin(", environment=jedi.InterpreterEnvironment()
    )
    (signature,) = script.get_signatures()
    assert [parameter.name for parameter in signature.params] == ["testbed", "asset_class", "id"]
    assert signature.docstring(raw=True) == "Let the ranking choose again."


def test_a_subclass_extends_a_method(cat):
    class Floods(fragilis.Catalog):
        def search(self, text=None, **conditions):
            return super().search(text, hazard="flood", **conditions)

    floods = Floods(cat._store)
    assert isinstance(floods, fragilis.Catalog)
    assert set(floods.search()["hazard"]) == {"flood"}


def test_a_method_can_be_sent_to_another_process(cat):
    assert pickle.loads(pickle.dumps(cat.testbed))("nice").place.country == "FR"


def test_a_warning_points_at_the_users_line(cat):
    id = cat.search(limit=1)["id"][0]
    cat.deprecate(id, reason="Superseded")
    with pytest.warns(FragilisWarning, match="deprecated") as caught:
        cat.get(id)
    assert [warning.filename for warning in caught] == [__file__]

"""import-linter finds cycles among siblings, but not one between a package and its own modules."""

from graphlib import TopologicalSorter

import grimp


def test_no_module_imports_itself_by_any_route():
    graph = grimp.build_graph("fragilis", "scoring", "derivation", "catalog", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(TopologicalSorter(imports).static_order())  # Its error names the cycle.
    assert order.index("catalog.display.plots") < order.index("catalog.model")

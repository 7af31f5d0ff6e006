"""What a `Catalog` does, as plain functions.

A function whose first parameter is `self` is a method of `fragilis.api.Catalog`, which lists it
by name, so its signature and docstring are the ones that users see. The others serve those, the
commands and the service. They take the store, or the open catalogue if they may have to write.
"""

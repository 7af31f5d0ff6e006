"""The one pipeline, and what each study brings to it."""

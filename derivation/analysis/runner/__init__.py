"""Runs the analyses of a study in worker processes, and saves each as it finishes."""

from derivation.analysis.runner.outcome import Outcome, Status, count_statuses, describe_statuses
from derivation.analysis.runner.tasks import run_batches, run_tasks

__all__ = ["Outcome", "Status", "count_statuses", "describe_statuses", "run_batches", "run_tasks"]

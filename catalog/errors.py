"""Named errors and warnings. Each message gives the cause and what to do about it."""

import difflib
import warnings
from collections.abc import Iterable


class FragilisError(Exception):
    """Base of every error that Fragilis raises on purpose."""


class InvalidInputError(FragilisError, ValueError):
    """A value, option or model that cannot be right."""

    def __str__(self) -> str:
        """A message may quote input of any length. Its ends have the place and the remedy."""
        text = super().__str__()
        return text if len(text) <= 2500 else f"{text[:1000]} […] {text[-1000:]}"


class NotFoundError(FragilisError, LookupError):
    """A name or id that does not exist."""


class UnitError(InvalidInputError):
    """An unknown unit, or one that measures something else."""


class FileFormatError(InvalidInputError):
    """A user's file that is unreadable or ambiguous."""


class NoCurveError(FragilisError):
    """The model is catalogued without parameters, so it cannot be evaluated."""


class ConflictError(FragilisError):
    """A write that would replace something that the writer has not seen or does not own."""


class CatalogError(FragilisError):
    """The catalogue cannot be reached, opened or written."""


class CatalogBusyError(CatalogError):
    """Another process held the catalogue for longer than we wait."""


class AuthenticationError(FragilisError):
    """The service needs a token, or does not accept the one given."""


class PermissionDeniedError(FragilisError):
    """The token's role does not allow this."""


class ConversionError(FragilisError):
    """A model cannot be expressed in the measure, scale or format asked for."""


class DownloadError(FragilisError):
    """A library's file cannot be had, or is not the one that is pinned."""


class FitError(FragilisError):
    """The data do not support a curve."""


class RunError(FragilisError):
    """A notebook or an analysis failed."""


class FragilisWarning(UserWarning):
    """Base of every warning that Fragilis gives."""


class RangeWarning(FragilisWarning):
    """A model was evaluated outside the range for which it holds."""


def warn_idle(message: str) -> None:
    """For an option that cannot apply, where the result is what was asked for all the same.

    Any other is refused. These were accepted by a release, so programs may pass them.
    """
    warnings.warn(message, FragilisWarning, stacklevel=3)


def unknown(what: str, name: object, choices: Iterable[str]) -> NotFoundError:
    """The error for an unknown name, with the nearest valid choices (all of them if few)."""
    known = {choice.casefold(): choice for choice in choices}
    typed = str(name).casefold()
    message = f"Unknown {what} {str(name)!r}."
    close = difflib.get_close_matches(typed, known, n=3, cutoff=0.6)
    close += [key for key in known if typed and typed in key and key not in close][:3]
    if len(known) > 12:
        close = close or difflib.get_close_matches(typed, known, n=3, cutoff=0)
        return NotFoundError(f"{message} Nearest: {', '.join(known[key] for key in close)}.")
    if close:
        message += f" Did you mean {known[close[0]]!r}?"
    if known:
        message += f" Choose from: {', '.join(known.values())}."
    return NotFoundError(message)

"""An exception for each status of the library. Their text is the library's own sentence."""


class Error(Exception):
    """Whatever jscc refuses, or fails to do."""


class ArgumentError(Error, ValueError):
    """A bad setting or picture."""


class OutOfMemoryError(Error, MemoryError):
    """An allocation failed."""


class InputError(Error, OSError):
    """The bytes give no picture. It is an OSError, as Pillow's errors of this kind are."""


class NotJsccError(InputError):
    """The input is something else."""


class VersionError(InputError):
    """The input needs a later release."""


class DamagedError(InputError):
    """Too little is left for any picture."""


class LimitError(InputError):
    """The input claims more than a setting such as max_pixels allows."""


class BudgetError(Error, ValueError):
    """No picture fits the rate or size."""


class IncompleteError(Error):
    """The job needs a file that decodes completely."""


class MismatchError(Error, ValueError):
    """The inputs are not the same picture."""


class LossWarning(UserWarning):
    """Pillow was given less than the whole picture: it is degraded, or has further bands."""


BY_STATUS: dict[int, type[Error]] = {
    1: ArgumentError, 2: OutOfMemoryError, 3: NotJsccError, 4: VersionError, 5: DamagedError,
    6: LimitError, 7: BudgetError, 9: IncompleteError, 10: MismatchError}

"""Pictures that cross noisy links.

    sent = jscc.transmit(jscc.encode(array, rate=2))
    heard = jscc.channel(sent, "bsc:0.05")
    array = jscc.decode(heard).samples

Keywords are the long options of the utility, with _ for -, and None for the default. SETTINGS lists
those of coding. Where Pillow is installed, importing this lets it open and save .jscc files.
"""

from . import _native
from ._channel import capacity, channel, channel_sound
from ._codewords import codewords, from_soft, from_symbols, symbols
from ._coding import Comparison, compare, decode, encode, smallest_size
from ._errors import (ArgumentError, BudgetError, DamagedError, Error, IncompleteError, InputError,
                      LimitError, LossWarning, MismatchError, NotJsccError, OutOfMemoryError,
                      VersionError)
from ._file import File, merge, read, withdraw
from ._options import SETTINGS, Value
from ._picture import Picture
from ._receiver import Arrival, Receiver, receive, receive_sound
from ._records import Capture, Info, Layer, Report
from ._transmit import packets, transmit, transmit_sound

__all__ = [
    "SETTINGS", "ArgumentError", "Arrival", "BudgetError", "Capture", "Comparison", "DamagedError",
    "Error", "File", "IncompleteError", "Info", "InputError", "Layer", "LimitError", "LossWarning",
    "MismatchError", "NotJsccError", "OutOfMemoryError", "Picture", "Receiver", "Report", "Value",
    "VersionError", "capacity", "channel", "channel_sound", "codewords", "compare", "decode",
    "encode", "from_soft", "from_symbols", "merge", "packets", "read", "receive", "receive_sound",
    "smallest_size", "symbols", "transmit", "transmit_sound", "withdraw"]
__version__: str = _native.text(_native.version())

# So that a traceback names jscc.DamagedError, and a pickle does not name a private module.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__

try:
    from . import _pillow_plugin
except ModuleNotFoundError as _missing:
    if _missing.name != "PIL":
        raise
else:
    _pillow_plugin.register()

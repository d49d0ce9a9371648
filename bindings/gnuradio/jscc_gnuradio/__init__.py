"""A source and a sink of pictures for GNU Radio. jscc-radio(7) describes them."""

from ._sink import Sink
from ._source import Source

__all__ = ["Sink", "Source"]

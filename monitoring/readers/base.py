"""The results of every reader: a layout, then blocks of samples or histograms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TypeVar

from core import units
from core.errors import InputError
from core.i18n import gettext as _
from mechanics.arrays import Floats
from mechanics.cycles import Cycles
from monitoring.readers.options import ReadOptions
from monitoring.readers.source import naming

_Item = TypeVar("_Item")


class Caveat(str):
    """A note that may affect the damage, and so becomes a warning of each detail."""


@dataclass(frozen=True)
class Channel:
    """One measured quantity of a logger file.

    Parameters
    ----------
    name : str
        Its name, which is unique in the file.
    unit : str
        Its unit as written, or "" if the file states none.
    column : int
        Its column, counted from 1 with the time columns included.
    rate : float or None
        Its sampling rate, in Hz.
    clock : int
        Channels with the same clock are sampled together, and come in the same blocks.
    """

    name: str  # unique in its file
    unit: str  # as written; "" if the file states none
    column: int  # from 1, time columns included
    rate: float | None = None  # Hz
    clock: int = 0  # channels with the same clock are sampled together and share their blocks

    @property
    def unit_key(self) -> str | None:
        """The unit as one of core.units.UNITS, if it is one of strain or stress."""
        return units.parse(self.unit)


@dataclass(frozen=True)
class Layout:
    """What a logger file holds, and how it was understood.

    Parameters
    ----------
    name : str
        Name of the file. Inside an archive it is like "archive.zip/member.csv".
    format : str
        Name of the file's format.
    channels : tuple of Channel
        The measured quantities.
    start : datetime or None
        When the record begins, in UTC. None if the file has no dates.
    options : ReadOptions
        The options as they were given or found.
    notes : tuple of str
        What was noticed or assumed when the file was opened.
    is_histogram : bool
        Whether the file holds counted cycles instead of a signal.
    shown_decimal : str or None
        The decimal mark, if the file's numbers show it.
    """

    name: str  # of the file; "archive.zip/member.csv" inside an archive
    format: str
    channels: tuple[Channel, ...]
    start: datetime | None  # in UTC
    options: ReadOptions  # as understood
    notes: tuple[str, ...] = ()
    is_histogram: bool = False
    shown_decimal: str | None = None

    @property
    def dated(self) -> bool:
        return self.start is not None


@dataclass(frozen=True, eq=False)
class Block:
    """Consecutive samples of the channels of one clock, in the file's order and units.

    Parameters
    ----------
    times : array or None
        Seconds since 1970 UTC in a dated file, and elapsed seconds in an undated one. None if there
        is neither a time nor a rate. A time is never NaN.
    values : dict of int to array
        The samples by column. An invalid sample is NaN.
    progress : float
        Share of the file that has been read, from 0 to 1.
    clock : int
        The clock of these channels.
    notes : tuple of str
        What was noticed while reading. Each note is given once for a file.
    """

    times: Floats | None
    values: dict[int, Floats]  # by column
    progress: float  # the share of the file read so far
    clock: int = 0
    notes: tuple[str, ...] = ()  # what reading found, each said once in a file


@dataclass(frozen=True, eq=False)
class Histogram:
    """The cycles that a logger counted on one channel in one period.

    Parameters
    ----------
    column : int
        Column of the channel, counted from 1.
    cycles : Cycles
        Ranges and means in the unit of the channel, with their counts.
    start : float or None
        Start of the period, in seconds since 1970 UTC.
    seconds : float or None
        Length of the period, in seconds.
    """

    column: int
    cycles: Cycles
    start: float | None  # seconds since 1970 UTC
    seconds: float | None


class LoggerFile:
    """An opened file. It needs no closing, and can be read more than once."""

    layout: Layout
    # All of it lies in the hour that comes twice in autumn, and it was taken as the first pass.
    may_be_second_pass = False

    def blocks(self, columns: Sequence[int] | None = None) -> Iterator[Block]:
        """Read the samples block by block, in bounded memory.

        Parameters
        ----------
        columns : sequence of int, optional
            The channels to read, by column from 1. The default is all.
        """
        if self.layout.is_histogram:
            raise InputError(_("%s holds counted cycles, not a signal.") % self.layout.name)
        return self._named(self._blocks(self._chosen(columns)))

    def histograms(self, columns: Sequence[int] | None = None) -> Iterator[Histogram]:
        """Read the counted cycles, as one histogram for each channel and period.

        Parameters
        ----------
        columns : sequence of int, optional
            The channels to read, by column from 1. The default is all.
        """
        if not self.layout.is_histogram:
            raise InputError(_("%s holds a signal, not counted cycles.") % self.layout.name)
        return self._named(self._histograms(self._chosen(columns)))

    def _blocks(self, channels: list[Channel]) -> Iterator[Block]:
        raise NotImplementedError

    def _histograms(self, channels: list[Channel]) -> Iterator[Histogram]:
        raise NotImplementedError

    def _named(self, items: Iterator[_Item]) -> Iterator[_Item]:
        with naming(self.layout.name):
            yield from items

    def _chosen(self, columns: Sequence[int] | None) -> list[Channel]:
        known = {channel.column: channel for channel in self.layout.channels}
        if columns is None:
            return list(known.values())
        if missing := set(columns) - set(known):
            raise InputError(
                _("%(file)s has no channel in column %(column)d.")
                % {"file": self.layout.name, "column": min(missing)}
            )
        return [known[column] for column in sorted(set(columns))]

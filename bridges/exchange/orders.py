"""An import that a user has asked for, as plain data that another process can carry out."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from bridges.exchange.importing import Report, import_inventory
from bridges.exchange.reading import Inventory, OnHeadings, read_inventory
from bridges.models import Line
from core.errors import InputError
from core.scoping import visible
from core.tables import Options, stored_uploads


@dataclass(frozen=True)
class ImportOrder:
    """`file` is a token of `core.tables.stored_uploads`, and `options` are the fields of
    `Options`."""

    file: str
    options: dict[str, Any]
    language: str | None
    line: int | None
    dry_run: bool
    skip_bad_rows: bool
    previewed: str | None = None
    crs: str = ""
    carries: str = ""

    def read(self, user: Any, on_headings: OnHeadings | None = None) -> Inventory:
        with stored_uploads.fetch(self.file, user) as file:
            return read_inventory(file, Options(**self.options), on_headings, crs=self.crs)

    def carry_out(self, inventory: Inventory, user: Any, **hooks: Any) -> Report:
        """Run the import. The user's rights are checked again, since the order may have waited."""
        if not (user.is_active and user.is_engineer):
            raise InputError(_("Only engineers and administrators can change data."))
        line = visible(Line, user).filter(pk=self.line).first() if self.line else None
        if self.line and not line:
            raise InputError(_("The line for bridges without one no longer exists."))
        return import_inventory(
            inventory,
            user,
            line=line,
            carries=self.carries,
            skip_bad_rows=self.skip_bad_rows,
            dry_run=self.dry_run,
            previewed=self.previewed,
            **hooks,
        )

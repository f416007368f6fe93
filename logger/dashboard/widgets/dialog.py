"""A screen that lies over the page."""

from typing import TypeVar

from textual.screen import ModalScreen

R = TypeVar("R")


class Dialog(ModalScreen[R | None]):
    def close(self, result: R | None = None) -> None:
        """Closes once. A second click or key may follow, and must not close the page too."""
        if self.app.screen is self:
            self.dismiss(result)

    def action_close(self) -> None:
        self.close()

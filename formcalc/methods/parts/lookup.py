"""How a form gets a factor: from its formula, or from the rounded table as the computer did."""

from formcalc.engine.builder import Form
from formcalc.engine.expression import Expr, Factor


def look_up(form: Form, factor: Factor, latitude: Expr, places: int) -> Expr:
    """The factor at a latitude, for a cell that the printed form writes to `places`."""
    return factor(latitude)

"""A linear programme and its basis.

A variable is a *column*, which the programme decides, or a *row*, which is a weighted sum of columns. Its cost is
convex and piecewise linear. A column's bounds are pieces of infinite slope, and a row's are very steep ones, so the
programme always has an answer. A change of bounds leaves the basis dual feasible, and a few pivots make it optimal.

Only the *free* columns and the rows that they reach are in the tableau. All other variables keep their values.
"""

from __future__ import annotations

from typing import Annotated, NamedTuple

import numpy as np

from lotloop_planner.compiled.records import Record, Table, record, scratch, table

BASIC, NONBASIC, OUTSIDE = range(3)  # the first two also name the tableau's rows and its columns
CANDIDATES, MOVED, REPRICED = range(3)  # the lists of positions that the change under way has reached
ONE = 0  # the column that is always 1, whose weights are the rows' constants
INFINITE_SLOPE = 1e30
TOLERANCE = 1e-9  # by which a value may pass a breakpoint


class Variable(Record):
    """A column or a row. It is counted in a unit of its own, so that values are near 1."""

    first_piece: int
    piece: int  # the one that it lies on, or if it is nonbasic the one at whose start it sits
    side: int
    position: int  # on that side of the tableau
    stamp: int  # the last change that entered it in the journal
    is_column: bool
    is_free: bool
    scale: float  # one over its unit
    step: float  # it must be a multiple of this, or 0
    value: float  # in the incumbent, and so while it is outside the tableau
    lower: float  # its bounds before any branching
    upper: float
    first_weight: int  # of a column, in `weights`
    end_weight: int


class Piece(Record):
    """A variable's pieces follow each other from minus infinity, and one that starts at infinity ends them."""

    start: float
    slope: float
    level: float  # the cost at its start


class Weight(Record):
    """A column's coefficient in a row."""

    row: int
    weight: float


class BasicVariable(Record):
    """A row of the tableau."""

    variable: int
    value: float
    saved: float  # its value before the change under way
    low: float  # the ends of its piece
    high: float
    is_candidate: bool  # it may lie beyond them, and so have to leave the basis
    has_moved: bool


class NonbasicVariable(Record):
    """A column of the tableau."""

    variable: int
    value: float
    reduced_cost: float  # what a unit more of it costs through the basic variables, without its own slope
    saved: float  # that, before the change under way
    slope_above: float
    slope_below: float
    is_repriced: bool


class Pivot(Record):
    """One that has not yet been applied to the tableau."""

    position: Annotated[list[int], 2]  # by side
    count: Annotated[list[int], 2]  # of the nonzeros in its row and in its column
    element: float


class Undo(Record):
    """A variable as it was before the change under way."""

    variable: int
    piece: int
    side: int
    position: int
    low: float  # the starts of its second and third pieces
    high: float
    lower: float
    upper: float


class Status(Record):
    """The programme's single figures."""

    size: Annotated[list[int], 2]  # of the tableau, by side
    words: Annotated[list[int], 2]  # in a set of positions on that side
    cost_scale: float  # what a typical decision costs
    outside_cost: float  # of the variables outside the tableau
    objective: float  # of the dual: never above the optimum, and equal to it once the basis is feasible
    since_rebuild: int  # pivots applied to the tableau, each of which adds rounding error
    work: float  # iterations in all
    nonzeros: float  # of all the rows and columns that were fetched
    # The change under way
    stamp: int
    pivots: int
    listed: Annotated[list[int], 3]  # the length of each list of positions
    undos: int
    is_loading: bool  # it is kept whatever comes, so there is no journal
    is_blocked: bool  # it would move a variable outside the tableau


class Simplex(NamedTuple):
    """All that the method works on."""

    status: Status
    variables: Table[Variable]
    pieces: Table[Piece]
    weights: Table[Weight]
    undos: Table[Undo]
    basic: Table[BasicVariable]
    nonbasic: Table[NonbasicVariable]
    tableau: Table[float]  # [basic, nonbasic]
    pattern: Table[np.int64]  # [side, position, word]: a set that holds all nonzeros of a row or a column
    fill_in: Table[np.int64]  # [word]: the set of those in one pivot's
    pivots: Table[Pivot]
    vectors: Table[float]  # [side, pivot, position]: each pending pivot's row and column
    nonzeros: Table[int]  # [side, pivot, n]: the positions that those fill
    lists: Table[int]  # [kind, n]

    @classmethod
    def of(
        cls, variables: Table[Variable], pieces: Table[Piece], weights: Table[Weight], cost_scale: float, pivots: int
    ) -> Simplex:
        """With no tableau yet. One change may take up to so many `pivots`."""
        status = record(Status, cost_scale=cost_scale)
        programme = status, variables.copy(), pieces.copy(), weights, scratch(Undo, len(variables))
        return cls(*programme, *_tableau(1, 1, pivots))

    def with_room_for(self, rows: int, columns: int) -> Simplex:
        """A tableau that has had to grow must be built anew."""
        if rows <= len(self.basic) and columns <= len(self.nonbasic):
            return self
        self.status["size"] = 0
        larger = _tableau(max(rows, len(self.basic)), max(columns, len(self.nonbasic)), len(self.pivots))
        return Simplex(self.status, self.variables, self.pieces, self.weights, self.undos, *larger)


def _tableau(rows: int, columns: int, pivots: int) -> tuple[Table, ...]:
    size = max(rows, columns) + 1  # lists are written one place ahead
    return (
        table(BasicVariable, rows),
        table(NonbasicVariable, columns),
        table(float, rows, columns),
        table(np.int64, 2, size, size // 64 + 1),
        table(np.int64, size // 64 + 1),
        table(Pivot, pivots),
        table(float, 2, pivots, size),
        scratch(int, 2, pivots, size),
        scratch(int, 3, size),
    )

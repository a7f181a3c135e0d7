"""From the sheets of a workbook to one instance: which sheet holds what, and which way up."""

import re
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from typing import NamedTuple

from lotlib.data.files.cells import CellReader
from lotlib.data.files.facts import Assembly, Facts, Owner, alike
from lotlib.data.files.headings import Vocabulary, folded, key_of, squeezed
from lotlib.data.files.keys import HEADINGS, NOT_OF_A_PRODUCT, NUMBERS, PRODUCT_KEYS
from lotlib.data.files.measures import Units, measure_of
from lotlib.data.files.numerals import Cell
from lotlib.data.files.periods import looks_like_period
from lotlib.data.files.sheet import LINES_ABOVE_HEADER, Grid, Sheet, as_text, filled, header_of, keys_in
from lotlib.data.files.sources import titled
from lotlib.data.files.tables import Table
from lotlib.data.files.text import assume, at, note
from lotlib.errors import InputError, did_you_mean
from lotlib.instance import Instance
from lotlib.instance.series import BY_PERIOD

_COSTS = {"setup_cost", "holding_cost"}
_TITLES = {
    **HEADINGS,
    **dict.fromkeys(("orders", "sales", "demands", "auftrage", "commandes"), "demand"),
    "calendar": "capacity",
}
# In a list of changeovers or of components, plain words are enough.
_CHANGEOVERS = {
    **HEADINGS,
    **dict.fromkeys(("to", "toproduct", "next", "target", "nach"), "product"),
    "source": "after",
    **dict.fromkeys(("cost", "kosten"), "setup_cost"),
    **dict.fromkeys(("time", "duration", "hours", "minutes", "zeit"), "setup_time"),
}
_COMPONENTS = {word: "per_unit" if key == "demand" else key for word, key in HEADINGS.items()} | {
    "parent": "product"
}


def instance_from(
    grids: list[Grid], name: str, wanted: str | None = None, decimal: str | None = None
) -> Instance:
    chosen = titled(grids, wanted) if wanted and any(grid.title for grid in grids) else None
    shown = [grid for grid in grids if grid is chosen or (not grid.hidden and any(map(filled, grid.rows)))]
    main = _main_sheet(shown, chosen)

    with at(f"sheet {main.title!r}") if len(shown) > 1 else nullcontext():
        first = Table(Sheet(_upright(main), HEADINGS), decimal)
    if not first.products:
        raise InputError("there are no products below the header")
    is_complete = first.gives("demand") and first.gives("capacity")
    if chosen and chosen is not main and is_complete:
        raise InputError(f"sheet {chosen.title!r} lists no products with their costs; {main.title!r} does")
    others = []
    for grid in sorted(grids, key=lambda grid: grid is not chosen):
        if grid is main or not any(map(filled, grid.rows)):
            continue
        if grid not in shown or (chosen and (is_complete or _header_keys(_upright(grid)) >= _COSTS)):
            note(f"sheet {grid.title!r} is skipped" + " as it is hidden" * grid.hidden)
        else:
            others.append(grid)
    try:
        return _joined(first, others, is_complete or chosen is not None, decimal, name)
    except InputError as error:
        if not (is_complete and others):
            raise
        # A sheet that says it all may lie beside others that were never meant for lotlib.
        alone = _joined(first, [], True, decimal, name)
        if any(_is_meant(grid, first) for grid in others):
            raise InputError(f"{error}. To read only {main.title!r}, choose it (--sheet)") from None
        assume(f"only sheet {main.title!r} is read, as the others do not fit it: {error}")
        return alone


def _is_meant(grid: Grid, first: Table) -> bool:
    """Whether it holds changeovers or components, or is named after a key that the first sheet lacks."""
    is_named = _subject(grid) not in ("", "demand", "capacity") and not first.gives(_subject(grid))
    return is_named or _pairs(grid) is not None or "changeover" in folded(grid.title)


def _joined(first: Table, others: list[Grid], first_wins: bool, decimal: str | None, name: str) -> Instance:
    tables = [first]
    for grid in others:
        taken = {key for key in ("demand", "capacity") if first_wins and any(t.gives(key) for t in tables)}
        with at(f"sheet {grid.title!r}"):
            tables += _beside(grid, first.products, taken, decimal)
    demands = [table for table in tables if table.gives("demand")]
    if len(demands) > 1:
        raise InputError(
            f"several sheets hold a demand ({', '.join(t.title for t in demands)}); choose one (--sheet)"
        )
    _require_keys(tables)
    units, facts = Units(label for table in tables for label in table.labels()), Facts()
    for table in dict.fromkeys([first, *demands, *tables]):
        with at(f"sheet {table.title!r}") if others else nullcontext():
            CellReader(table, facts, units).read()
    if demands[0] is not first:
        _warn_of_products_without_demand(facts, demands[0])
    if not facts.has("capacity"):
        raise InputError(
            "the capacity is empty: give the time available in each period, or the word unlimited"
        )
    if len(tables) > 1:
        note(f"these sheets are read together: {', '.join(table.title for table in tables)}")
    return Assembly(facts).instance(name)


def _header_keys(grid: Grid, known: Vocabulary = HEADINGS) -> set[str]:
    header = grid.rows[header_of(grid.rows, known)[0]] if grid.rows else []
    return keys_in(header[:LINES_ABOVE_HEADER], known)


def _main_sheet(grids: list[Grid], chosen: Grid | None) -> Grid:
    """The one that lists the products with their costs."""
    if len(grids) < 2:
        return grids[0] if grids else Grid([])
    keys = [_header_keys(_upright(grid)) for grid in grids]
    scores = [
        (len(found & _COSTS) - ("after" in found and "holding_cost" not in found), grid is chosen)
        for grid, found in zip(grids, keys, strict=True)
    ]
    best = [grid for grid, score in zip(grids, scores, strict=True) if score == max(scores)]
    if len(best) > 1 and max(scores)[0] == len(_COSTS):
        titles = ", ".join(grid.title for grid in best)
        raise InputError(f"several sheets hold such a table ({titles}); choose one (--sheet)")
    return max(best, key=lambda grid: header_of(grid.rows, HEADINGS)[1])


def _corner(grid: Grid) -> tuple[int, int]:
    """Where a table starts whose headings are not known: in the first row that is about as full as any."""
    counts = [filled(row) for row in grid.rows[:LINES_ABOVE_HEADER]]
    most = max(counts, default=0)
    top = next((number for number, count in enumerate(counts) if count >= most - 1 and count > (most > 2)), 0)
    rows = grid.rows[top : top + LINES_ABOVE_HEADER]
    return top, min((index for row in rows for index, cell in enumerate(row) if cell != ""), default=0)


def _first_column(grid: Grid) -> list[Cell]:
    top, left = _corner(grid)
    return [row[left] for row in grid.rows[top:] if len(row) > left and row[left] != ""]


def _with_corner(grid: Grid, heading: str) -> Grid:
    (top, left), rows = _corner(grid), list(grid.rows)
    rows[top] = [*rows[top][:left], heading, *rows[top][left + 1 :]]
    return replace(grid, rows=rows)


def _turned(grid: Grid) -> Grid:
    return _with_corner(grid, "product").turned(_corner(grid)[0])


def _upright(grid: Grid) -> Grid:
    """A table with a column a product is turned."""
    is_sideways = not _header_keys(grid) & _COSTS and keys_in(_first_column(grid), HEADINGS) >= _COSTS
    return _turned(grid) if is_sideways else grid


class _Found(NamedTuple):
    grid: Grid
    subject: str  # the key of the numbers by period, if one holds for the whole sheet
    top: int | None = None
    headings: Vocabulary = HEADINGS


def _beside(grid: Grid, products: tuple[str, ...], taken: set[str], decimal: str | None) -> Iterator[Table]:
    """The table of a further sheet, if it holds one that does not repeat what is `taken`."""
    names = set(map(alike, products))
    found = _recognised(grid, names)
    if found is None:
        cells = [as_text(cell) for row in grid.rows[:LINES_ABOVE_HEADER] for cell in row[:LINES_ABOVE_HEADER]]
        is_known = _subject(grid) or keys_in(cells, HEADINGS) & {*PRODUCT_KEYS, *NOT_OF_A_PRODUCT}
        is_table = any(filled(row) > 1 for row in grid.rows)
        remark = assume if is_table and (is_known or len(names & set(map(alike, cells))) > 1) else note
        remark(f"sheet {grid.title!r} is skipped, as it holds no table that lotlib knows")
    elif found.subject in taken:
        assume(f"sheet {grid.title!r} is skipped, as another sheet gives the {found.subject}")
    else:
        sheet = Sheet(found.grid, found.headings, found.top)
        table = Table(sheet, decimal, found.subject or "demand", products)
        says_so = _subject(grid) == "demand" or _header_keys(grid) & {"demand", "key"}
        if table.gives("demand") and not says_so:
            assume(f"sheet {grid.title!r} is taken to hold the demand")
        yield table


def _subject(grid: Grid) -> str:
    key = key_of(grid.title, _TITLES) or key_of(re.sub(r"\W*\d+$", "", grid.title), _TITLES)
    return key if key and key in BY_PERIOD else ""


def _pairs(grid: Grid) -> Vocabulary | None:
    """The headings of a list of changeovers or of components, if it is one."""
    for headings, pair in ((_CHANGEOVERS, {"after", "product"}), (_COMPONENTS, {"component", "product"})):
        if _header_keys(grid, headings) >= pair:
            return headings
    return None


def _recognised(grid: Grid, names: set[str]) -> _Found | None:
    if headings := _pairs(grid):
        return _Found(grid, "", headings=headings)
    if settings := _settings(grid):
        return _Found(settings, "capacity" * ("capacity" in keys_in(settings.rows[0], HEADINGS)), 0)
    (top, left), keys, subject = _corner(grid), _header_keys(grid), _subject(grid)
    across = [as_text(cell) for cell in grid.rows[top][left + 1 :] if cell != ""]
    down = [as_text(cell) for cell in _first_column(grid)]
    names_across, names_down = (sum(alike(text) in names for text in texts) for texts in (across, down))
    is_square = 1 < names_across == len(across) and names_down >= max(2, len(down) - 1)
    if is_square and subject in ("", "setup_cost"):
        return _Found(_listed_changeovers(grid), "", 0)
    has_product_columns = names_across and "product" not in keys and not names_down
    is_list = keys & {*NUMBERS, "initial_setup"} and keys & {"product", "resource", "period"}
    if is_list and not has_product_columns:
        return _Found(grid, subject or next((key for key in ("demand", "capacity") if key in keys), ""))
    has_period_columns = 2 * sum(map(looks_like_period, across)) > len(across)
    if has_period_columns and not (has_product_columns and "period" in keys):
        subject = subject or ("" if "key" in keys else "demand" if names_down else "capacity")
        if subject == "capacity" != _subject(grid) and "capacity" not in keys_in(down, HEADINGS):
            return None
        is_headed = keys & {"product", "resource"} and grid.rows[top][left] != ""
        return _Found(grid if is_headed else _with_corner(grid, "product"), subject, top)
    if keys >= {"product", "resource"} or (subject and "product" in keys):
        return _Found(grid, subject)
    if (subject or names_across) and 2 * sum(map(looks_like_period, down)) >= len(down) > 0:
        return _Found(_turned(grid), subject or "demand")
    return None


def _settings(grid: Grid) -> Grid | None:
    """Rows such as `carry_over, no`, as a table of one row."""
    pairs = [cells for row in grid.rows if len(cells := [cell for cell in row if cell != ""]) > 1]
    known = [
        pair for pair in pairs if len(pair) == 2 and key_of(as_text(pair[0]), HEADINGS) in NOT_OF_A_PRODUCT
    ]
    if not known or any(len(pair) > 2 for pair in pairs) or "period" in _header_keys(grid):
        return None
    for pair in pairs[1:] if pairs[0] not in known and not key_of(as_text(pairs[0][0]), HEADINGS) else pairs:
        if pair not in known:
            assume(
                f"sheet {grid.title!r}: the row {as_text(pair[0])!r} is skipped; only "
                f"{', '.join(sorted(NOT_OF_A_PRODUCT))} are read there"
            )
    return Grid([list(column) for column in zip(*known, strict=True)], grid.title, grid.usual_decimal)


def _listed_changeovers(grid: Grid) -> Grid:
    """A matrix, from the product of a row to that of a column, as a list."""
    top, left = _corner(grid)
    corner = as_text(grid.rows[top][left])
    words = " ".join([grid.title, *(as_text(cell) for row in grid.rows[:top] for cell in row), corner])
    is_cost = bool(re.search("cost|kosten|cout|custo|eur|[€$£]", folded(words)))
    unit = measure_of(words).time
    if is_cost == bool(unit or re.search("time|zeit|temps|tiempo|tempo|tijd", folded(words))):
        raise InputError(
            "it looks like a matrix of changeovers; name the sheet 'changeover cost' or 'changeover time'"
        )
    heading = "setup_cost" if is_cost else "setup_time" + f" ({unit})" * bool(unit)
    is_backwards = squeezed(corner) in ("tofrom", "nachvon")
    rows: list[list[Cell]] = [[*(("product", "after") if is_backwards else ("after", "product")), heading]]
    for row in filter(filled, grid.rows[top + 1 :]):
        cells = zip(grid.rows[top][left + 1 :], row[left + 1 :], strict=False)
        rows += [
            [row[left], other, cell]
            for other, cell in cells
            if cell != "" and alike(as_text(other)) != alike(as_text(row[left]))
        ]
    note(
        f"sheet {grid.title!r} gives the {heading} from the product of a "
        f"{'column to that of a row' if is_backwards else 'row to that of a column'}"
    )
    return Grid(rows, grid.title, grid.usual_decimal)


def _require_keys(tables: list[Table]) -> None:
    first = tables[0]
    for key in ("setup_cost", "holding_cost", *["demand"] * first.is_long):
        if not any(table.gives(key) for table in tables):
            raise InputError(
                f"the column {key} is missing from the header: {', '.join(first.sheet.headings):.150}"
            )
    if not any(table.gives("demand") for table in tables):
        raise InputError("there are no periods: add a column of demands for each")
    if not any(table.gives("capacity") for table in tables):
        last = first.entries[-1].product
        hint = f" (is {last!r} meant to be it?)" if did_you_mean(last, ["capacity"]) else ""
        raise InputError(
            f"the capacity row is missing{hint}: add one with the time available in each period, or the "
            "word unlimited"
        )


def _warn_of_products_without_demand(facts: Facts, table: Table) -> None:
    used = {alike(name) for parts in facts.components.values() for name in parts}
    used |= {alike(entry.product) for entry in table.entries}
    if idle := [p for p in facts.products if alike(p) not in used and "demand" not in facts.values[Owner(p)]]:
        assume(f"sheet {table.title!r} has no row for {', '.join(map(repr, idle)):.100}, so that demand is 0")

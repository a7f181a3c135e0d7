"""Which blocks make up which label."""

from collections.abc import Callable, Iterator

from lotlib.models.machine import core, inequalities, lot_rules, overlap, sequencing, states, utilisation
from lotlib.models.machine.core import Model
from lotlib.models.machine.rivals import gopalakrishnan, haase, kallrath, sox_gao
from lotlib.models.machine.setting import Setting

Block = Callable[[Model, Setting], None]
Blocks = Iterator[Block]

_UTILISATION = {
    "On": utilisation.always_on,
    "Off1": utilisation.off_by_product,
    "Off2": utilisation.off_by_period,
}


def schedule_blocks(s: Setting) -> list[Block]:
    """Setups, states and lots: all that does not depend on demand, stock and capacity."""
    blocks: list[Block] = [core.variables]
    if s.strict or s.label.post or s.label.plsp_periods:
        blocks.append(core.any_setup)
    return [*blocks, *_setup_time(s), *_BASES[s.written.rival or s.label.base](s), *_lot_rules(s)]


def blocks_of(s: Setting) -> list[Block]:
    blocks = schedule_blocks(s)
    if s.written.variables == "SPL":
        blocks.append(core.plant_location)
    if s.label.utilisation:
        blocks.append(_UTILISATION[s.label.utilisation.mode])
    blocks += [core.stock_balance, core.capacity, core.total_cost]
    if s.label.formulation is None or s.written.inequalities:
        blocks += _inequalities(s)
    return blocks


def linking(s: Setting) -> str | None:
    """The form of the CLSPL's links: as the label says, else ext where that suffices and uss elsewhere."""
    if s.label.base != "CLSPL" or s.written.rival:
        return None
    return s.written.linking or ("uss" if s.strict or s.label.post or s.label.plsp_periods else "ext")


def _setup_time(s: Setting) -> Blocks:
    label = s.label
    if label.base in ("CLSD", "GLSP"):
        return
    if s.written.rival == "Haase":
        yield from (overlap.anonymous_pending_setup, haase.look_back_window)
    elif label.post == "POST2":
        yield from (overlap.anonymous_pending_setup, overlap.post2)
    elif label.post:
        yield overlap.pending_setups
        yield overlap.small_bucket_post1 if label.base == "PLSP" else overlap.big_bucket_post1
        # The PLSP needs this only where a setup that never finishes could pay.
        if s.strict if label.base == "PLSP" else not s.written.printed:
            yield overlap.undisturbed_setups
    else:
        yield core.whole_setups


def _output(s: Setting, big_m: Block = core.output_needs_setup) -> Blocks:
    if s.splits_output or (s.label.base == "CLSP" and s.label.has_lot_rules):
        yield core.split_output
    elif s.written.variables != "SPL" or s.strict or s.label.base == "PLSP":
        yield big_m


def _clsp(s: Setting) -> Blocks:
    yield states.no_carry_over
    yield from _output(s)


def _dlsp(_: Setting) -> Blocks:
    yield from (core.continuous_setups, states.at_most_one_state, states.new_state_needs_setup)
    yield from (states.setup_leaves_its_state, states.no_repeat, states.all_or_nothing)


def _cslp(_: Setting) -> Blocks:
    yield from (core.continuous_setups, states.at_most_one_state, states.new_state_needs_setup)
    yield states.one_product_a_period


def _plsp(s: Setting) -> Blocks:
    yield from (states.unique_state, states.new_state_needs_setup)
    repeats = s.strict and s.may_repeat_in(1)
    if s.label.post:
        yield from (states.one_setup_a_period, overlap.other_setup_ends_state, *_output(s))
    else:
        yield from _output(s, states.two_products_a_period)
        if not (s.written.binary_setups or repeats):
            yield core.continuous_setups
        if not _pools_6_4(s):
            yield states.setup_leaves_its_state
        if s.twins:
            yield states.twin_follows_its_product
    if s.strict and not repeats:
        yield states.no_repeat


def _pools_6_4(s: Setting) -> bool:
    """Whether (6-4) is a mere inequality. Otherwise it keeps Y binary, or keeps idle setups out."""
    if s.label.base != "PLSP" or s.label.post:
        return False
    inequality_will_do = s.written.binary_setups and not (s.label.utilisation or s.label.repeat)
    return not s.strict or (inequality_will_do and s.written.inequalities is not None)


def _clspl(s: Setting) -> Blocks:
    yield from _output(s)
    if linking(s) == "uss":
        yield from (states.unique_state, states.new_state_needs_setup)
        yield states.unique_links if s.label.formulation else states.compact_unique_links
        if s.label.plsp_periods:
            yield from (states.one_setup_a_period, states.no_repeat)
    else:
        yield from (states.optional_links, states.at_most_one_state)
        if linking(s) == "basis":
            yield from (states.new_state_needs_setup, states.basis_links)
        else:
            yield states.extended_links


def _clsd(s: Setting) -> Blocks:
    yield states.unique_state if s.instance.carry_over else states.no_carry_over
    yield from (sequencing.changeover_tour, sequencing.priced_changeovers, *_output(s))


def _glsp(_: Setting) -> Blocks:
    yield from (sequencing.micro_periods, sequencing.priced_changeovers)


def _gopalakrishnan(_: Setting) -> Blocks:
    yield from (states.at_most_one_state, gopalakrishnan.first_and_last_products)


def _sox_gao(_: Setting) -> Blocks:
    yield from (states.at_most_one_state, states.new_state_needs_setup, states.unique_links)
    yield sox_gao.shortest_paths


_BASES: dict[str, Callable[[Setting], Blocks]] = {
    "CLSP": _clsp,
    "DLSP": _dlsp,
    "CSLP": _cslp,
    "PLSP": _plsp,
    "CLSPL": _clspl,
    "CLSD": _clsd,
    "GLSP": _glsp,
    "Gopalakrishnan": _gopalakrishnan,
    "SoxGao": _sox_gao,
    "Kallrath": _plsp,
    "Haase": _plsp,
}


def _lot_rules(s: Setting) -> Blocks:
    if not s.label.has_lot_rules:
        return
    if s.written.rival == "Kallrath":
        yield kallrath.numbered_campaigns
    elif s.label.base == "CLSP" or not s.instance.carry_over:
        yield lot_rules.lots_within_periods
    elif s.label.base == "GLSP":
        yield sequencing.micro_minimum_lots
    else:
        yield lot_rules.split_lot_counter if s.splits_output else lot_rules.lot_counter
        yield from (lot_rules.minimum_lot, lot_rules.maximum_lot, lot_rules.whole_batches)
        if s.label.flow:
            yield lot_rules.batch_flow


def _inequalities(s: Setting) -> Blocks:
    label = s.label
    yield inequalities.stock_covers_gap
    if _pools_6_4(s):
        yield inequalities.pooled_setup_leaves_its_state
    if label.base == "PLSP" and label.post:
        yield inequalities.other_state_excludes_setup
    if label.batch and label.base != "CLSP" and s.written.rival is None:
        yield inequalities.stock_in_whole_batches
    if linking(s) == "ext":
        yield from (inequalities.single_product_needs_slack, inequalities.single_product_takes_capacity)

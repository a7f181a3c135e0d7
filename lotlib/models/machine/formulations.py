"""Which blocks make up which label. Each table gives, in order, the blocks and when they apply."""

from collections.abc import Callable
from itertools import pairwise

from lotlib.labels.variant import Block
from lotlib.models.building import applying
from lotlib.models.machine import core, inequalities, lot_rules, overlap, sequencing, states, utilisation
from lotlib.models.machine.printed import as_printed
from lotlib.models.machine.rivals import gopalakrishnan, haase, kallrath, sox_gao
from lotlib.models.machine.setting import Setting

__all__ = ["Block", "blocks_of", "schedule_blocks"]

_SEQUENCED = ("CLSD", "GLSP")


def blocks_of(s: Setting) -> list[Block]:
    blocks = [*schedule_blocks(s), *_stock_and_cost(s), *_inequalities(s)]
    return as_printed(blocks, s) if s.written.printed else blocks


def schedule_blocks(s: Setting) -> list[Block]:
    """Setups, states and lots: all that does not depend on demand, stock and capacity."""
    model = _MODELS[s.written.rival or s.label.base]
    return [core.variables, core.big_m, *_setups(s), *model(s), *_lot_rules(s)]


def _setups(s: Setting) -> list[Block]:
    label, by_haase = s.label, s.written.rival == "Haase"
    post1, post2 = (label.post == form and not by_haase for form in ("POST1", "POST2"))
    # Rising capacity breaks POST2's look-back, and a minimum utilisation makes wasting time pay (6-98).
    exact = label.utilisation or any(now < then for now, then in pairwise(s.capacity.values()))
    return applying(
        {
            core.any_setup: s.strict or label.post or label.plsp_periods,
            core.whole_setups: not label.post and label.base not in _SEQUENCED,
            overlap.pending_setups: post1,
            overlap.small_bucket_post1: post1 and label.base == "PLSP",
            overlap.big_bucket_post1: post1 and label.base == "CLSPL",
            # The PLSP needs this only where a setup that never finishes could pay.
            overlap.undisturbed_setups: post1 and (label.base == "CLSPL" or s.strict),
            overlap.anonymous_pending_setup: post2 or by_haase,
            overlap.post2: post2,
            overlap.exact_shares: post2 and exact,
            overlap.long_setups_keep_apart: post2 and not exact,
            haase.look_back_window: by_haase,
        }
    )


def _output(s: Setting) -> list[Block]:
    split = s.splits_output or (s.label.base == "CLSP" and s.label.has_lot_rules)
    shares_will_do = s.written.variables == "SPL" and not s.strict
    return applying({core.split_output: split, core.output_needs_setup: not (split or shares_will_do)})


def _clsp(s: Setting) -> list[Block]:
    return [states.no_carry_over, *_output(s)]


def _cslp(_: Setting) -> list[Block]:
    return [*_SMALL_BUCKET, states.one_product_a_period]


def _dlsp(_: Setting) -> list[Block]:
    return [*_SMALL_BUCKET, states.setup_leaves_its_state, states.no_repeat, states.all_or_nothing]


def _plsp(s: Setting) -> list[Block]:
    post, repeats = s.label.post, s.strict and s.may_repeat_in(1)
    return applying(
        {
            states.unique_state: True,
            states.new_state_needs_setup: True,
            states.one_setup_a_period: post,
            overlap.other_setup_ends_state: post,
            core.split_output: s.splits_output,
            core.output_needs_setup: post and not s.splits_output,
            states.two_products_a_period: not (post or s.splits_output),
            core.continuous_setups: not (post or s.written.binary_setups or repeats),
            states.setup_leaves_its_state: not (post or _pools_6_4(s)),
            states.twin_follows_its_product: s.twins and not post,
            states.no_repeat: s.strict and not repeats,
        }
    )


def _pools_6_4(s: Setting) -> bool:
    """Whether (6-4) is a mere inequality. Otherwise it keeps Y binary, or keeps idle setups out."""
    if s.label.base != "PLSP" or s.label.post:
        return False
    inequality_will_do = s.written.binary_setups and not (s.label.utilisation or s.label.repeat)
    return not s.strict or (inequality_will_do and s.written.inequalities is not None)


def _clspl(s: Setting) -> list[Block]:
    compact = _linking(s) == "uss" and s.label.formulation is None
    links = _COMPACT_USS if compact else LINKS[_linking(s)]
    small_buckets = [states.one_setup_a_period, states.no_repeat] if s.label.plsp_periods else []
    return [*_output(s), *links, *small_buckets]


def _linking(s: Setting) -> str:
    """The form of the CLSPL's links: as the label says, else ext where that suffices and uss elsewhere."""
    return s.written.linking or ("uss" if s.strict or s.label.post or s.label.plsp_periods else "ext")


def _clsd(s: Setting) -> list[Block]:
    borders = states.unique_state if s.instance.carry_over else states.no_carry_over
    return [borders, sequencing.changeover_tour, sequencing.priced_changeovers, *_output(s)]


def _glsp(_: Setting) -> list[Block]:
    return [sequencing.micro_periods, sequencing.priced_changeovers]


def _gopalakrishnan(_: Setting) -> list[Block]:
    return [states.at_most_one_state, gopalakrishnan.first_and_last_products]


def _sox_gao(_: Setting) -> list[Block]:
    return [
        states.at_most_one_state,
        states.new_state_needs_setup,
        states.unique_links,
        sox_gao.shortest_paths,
    ]


LINKS: dict[str, list[Block]] = {
    "basis": [
        states.optional_links,
        states.at_most_one_state,
        states.new_state_needs_setup,
        states.basis_links,
    ],
    "ext": [states.optional_links, states.at_most_one_state, states.extended_links],
    "uss": [states.unique_state, states.new_state_needs_setup, states.unique_links],
}
_COMPACT_USS = [states.unique_state, states.new_state_needs_setup, states.compact_unique_links]
_SMALL_BUCKET = [core.continuous_setups, states.at_most_one_state, states.new_state_needs_setup]
_MODELS: dict[str, Callable[[Setting], list[Block]]] = {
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


def _lot_rules(s: Setting) -> list[Block]:
    if not s.label.has_lot_rules:
        return []
    if s.written.rival == "Kallrath":
        return [kallrath.numbered_campaigns]
    if s.label.base == "CLSP" or not s.instance.carry_over:
        return [lot_rules.lots_within_periods]
    if s.label.base == "GLSP":
        return [sequencing.micro_minimum_lots]
    return applying(
        {
            lot_rules.lot_counter: not s.splits_output,
            lot_rules.split_lot_counter: s.splits_output,
            lot_rules.minimum_lot: True,
            lot_rules.maximum_lot: True,
            lot_rules.whole_batches: True,
            lot_rules.batch_flow: s.label.flow,
        }
    )


def _stock_and_cost(s: Setting) -> list[Block]:
    mode = s.label.utilisation and s.label.utilisation.mode
    return applying(
        {
            core.plant_location: s.written.variables == "SPL",
            utilisation.always_on: mode == "On",
            utilisation.off_by_product: mode == "Off1",
            utilisation.off_by_period: mode == "Off2",
            core.stock_balance: True,
            core.capacity: True,
            core.own_setup_costs: s.label.base not in _SEQUENCED,
            core.total_cost: True,
        }
    )


def _inequalities(s: Setting) -> list[Block]:
    label, rival = s.label, s.written.rival
    if label.formulation and not s.written.inequalities:
        return []
    extended = label.base == "CLSPL" and _linking(s) == "ext"
    return applying(
        {
            inequalities.stock_covers_gap: True,
            inequalities.pooled_setup_leaves_its_state: _pools_6_4(s),
            inequalities.other_state_excludes_setup: label.base == "PLSP" and label.post,
            inequalities.stock_in_whole_batches: label.batch and label.base != "CLSP" and not rival,
            inequalities.single_product_needs_slack: extended,
            inequalities.single_product_takes_capacity: extended,
        }
    )

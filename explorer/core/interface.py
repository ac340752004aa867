"""What the other layers of this package import from the core. It is not public.

They import the public names from `explorer.core`, progress and limits from `support`, and
everything else from here; import-linter holds that. Nothing here takes or returns a stored node,
a stamp or an engine, so how a node is stored can change freely.
"""

# Every name imported here is exported.
# ruff: noqa: F401
# mypy: implicit-reexport

from explorer.core.adoption import made_as, version_for
from explorer.core.analysis.costs import node_bytes, nodes_made, rotations_caused
from explorer.core.analysis.gaps import GAP
from explorer.core.analysis.given_rules import (
    given_factors,
    given_names,
    outline_of,
    was_given_compressed,
)
from explorer.core.analysis.node_facts import (
    balance,
    birth_role,
    check_new_nodes,
    faults,
    forest_of,
    left_size,
    spell,
)
from explorer.core.analysis.origins import Blame, Origins
from explorer.core.analysis.rebalancings import rebalancings_caused
from explorer.core.analysis.rule_numbers import history_of, rule_number
from explorer.core.analysis.rule_table import RuleTable
from explorer.core.analysis.search import (
    SEQUENCE_HEAD,
    CountChange,
    HistorySearch,
    StringMatch,
    next_new_node,
)
from explorer.core.analysis.shared_nodes import (
    NodeSet,
    census,
    exactly_unshared,
    maker,
    nodes_of,
    replaced,
    unshared,
    users,
)
from explorer.core.analysis.tally import GapTally, Tally
from explorer.core.analysis.traces import series_of, trace_of
from explorer.core.columns import Credit
from explorer.core.comparison.lines import line_differences, split_lines, token_differences
from explorer.core.comparison.pairs import StringPair, TextPair
from explorer.core.comparison.refinement import refined_differences
from explorer.core.comparison.stretches import Difference, differences
from explorer.core.compilation import WHY_INTERPRETED
from explorer.core.compression.lz77 import factorise, factors_of
from explorer.core.edit_facts import footprint, footprints, lenders_of, names_written, text_brought
from explorer.core.edits import steps_of
from explorer.core.engines.balanced import ROTATION_CASES
from explorer.core.engines.derivation import symbols_of
from explorer.core.engines.fest_in_place import Fest
from explorer.core.engines.traits import EngineTraits
from explorer.core.engines.window_search import threshold_for
from explorer.core.footprint import END, Footprint
from explorer.core.given_edits import BadEntry, GivenEdit, Side
from explorer.core.guest_engine import Guest, GuestForest, OversizedNode, UnusableResult
from explorer.core.ledger import (
    ClosedHistory,
    Ledger,
    amend,
    apply_at,
    fingerprint_at,
    ledger,
    newest_shown,
    preview,
    set_credit,
    set_links,
    sites_of,
    snapshot,
    snapshot_for_later,
    string_at,
    writers_at,
)
from explorer.core.nodes.fingerprint_parameters import MERSENNE
from explorer.core.nodes.ranges import cover, occurrences
from explorer.core.provenance.pruning import hidden_by
from explorer.core.provenance.site_map import ReferenceString, SiteMap
from explorer.core.provenance.sites import Sites
from explorer.core.recombination import recombination
from explorer.core.scratch_tree import ScratchTree
from explorer.core.strings import ENGINES, engine_traits
from explorer.core.trace import steps
from explorer.core.trace.query_trace import Probe, trace_equal, trace_lce, trace_splayed_query
from explorer.core.trace.record import Trace
from explorer.core.trace.series import EditSeries
from explorer.core.trace.step_list import StepList, StepSource, source_of
from explorer.core.trace.subtree import Subtree, stored
from explorer.core.trace.window_trace import WindowStep, trace_window_lce
from explorer.core.trace.working_tree import WorkingTree

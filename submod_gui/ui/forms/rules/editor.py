"""One rule in the side panel: its sentence, and how the list stands against it."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QFrame

from submod_gui.data import Catalogue
from submod_gui.errors import InputError
from submod_gui.study.formulation.conflicts import Loosening
from submod_gui.study.recipe.rules import (
    CategoryRule,
    Meter,
    Rule,
)
from submod_gui.ui.forms.category_table import CategoryTable
from submod_gui.ui.forms.spec_form import SpecForm
from submod_gui.ui.kit.icons import set_icon
from submod_gui.ui.kit.layout import column, discard, row
from submod_gui.ui.kit.widgets import (
    button,
    label,
    set_fault,
    small_button,
    tooltip,
)


class RuleEditor(QFrame):
    """Edits one rule. A `standing` editor, the one for the size, stays when it has no rule."""

    edited = Signal(object, object, str)
    """This editor, its new rule or None to remove it, and the key that changed."""
    recipe_offered = Signal(object)

    def __init__(self, rule: Rule, catalogue: Catalogue, standing: bool = False) -> None:
        super().__init__()
        self.setObjectName("rule")
        self.rule, self.standing, self._catalogue = rule, standing, catalogue
        self.place: int | None = None
        self.form = SpecForm(rule, catalogue)
        self.form.edited.connect(self._edited)
        self.meter, self.fault = label("", "muted"), label("", "error", wrap=True)
        self.categories: CategoryTable | None = None
        self.fills = QCheckBox()
        self.fills.setToolTip(tooltip("Otherwise every pick counts the same, so short ones win."))
        self._cure: Loosening | None = None
        self.cure = button("", self._take_cure)
        self._more = small_button("⋯", f"More settings: {rule.title}", self._unfold)
        self.across = small_button("", "Move the rule")
        self._remove = small_button("✕", f"Remove: {rule.title}", self.remove)
        line = row()
        line.setSpacing(2)
        line.addWidget(self.form, 1)
        for part in (self.meter, self._more, self.across, self._remove):
            line.addWidget(part, 0, Qt.AlignmentFlag.AlignTop)
        for one in (self._more, self.across, self._remove):
            one.setFixedWidth(self.fontMetrics().height() + 8)
        self.meter.setMinimumHeight(self._remove.sizeHint().height())
        self._box = column(line, self.fills, self.fault, self.cure)
        self._box.setContentsMargins(0, 5, 0, 5)
        self._box.setSpacing(3)
        self.setLayout(self._box)
        self._remove.setVisible(not standing)
        self.fills.hide()
        self.across.hide()
        self.show_rule(rule)
        self.show_state((), None, "", None)

    def show_rule(self, rule: Rule) -> None:
        """Fill in the blanks from `rule`."""
        if isinstance(rule, CategoryRule):
            self._show_categories(rule)
        self.rule = rule
        self.form.show_spec(rule)
        self._more.setVisible(self.form.has_more)

    def show_state(
        self,
        lists: Sequence[Sequence[int]],
        meter: Meter | None,
        fault: str,
        cure: Loosening | None,
    ) -> None:
        """Show how `lists`, the list or its parts, stand against the rule, or the rule's fault."""
        self.fault.setText(fault)
        self.fault.setVisible(bool(fault))
        self._cure = cure
        self.cure.setText(cure.button if cure else "")
        self.cure.setToolTip(tooltip(cure.text if cure else ""))
        self.cure.setAccessibleName(cure.text if cure else "Loosen the rule")
        self.cure.setVisible(cure is not None)
        kept = any(lists) and not self.rule.is_idle
        self.binding = bool(meter and meter.binding)
        self.meter.setText(f"{meter.text} ✓" if meter else "✓" * kept)
        set_fault(self.meter, self.binding)
        full = " Little or no room is left." * self.binding
        self.meter.setToolTip(tooltip(f"The list has {meter.text}.{full}" if meter else ""))
        if self.categories:
            self.categories.model.show_lists(lists)

    def offer_move(self, in_part: bool, possible: bool) -> None:
        """The button that moves it between the whole list's rules and each part's."""
        self.across.setVisible(possible and not self.standing)
        if possible:
            words = f"Ask this of {'the whole list' if in_part else 'each part'} instead"
            self.across.setAccessibleName(words)
            self.across.setToolTip(words)
            set_icon(self.across, "arrow-up" if in_part else "arrow-down")

    def remove(self) -> None:
        """Ask for the rule to be removed."""
        self.edited.emit(self, None, "")

    def takes(self, rule: Rule) -> bool:
        """Whether it can show `rule`, without settings unfolded that only its last rule used."""
        is_alike = type(rule) is type(self.rule) and rule.form == self.rule.form
        return is_alike and not self.form.shows_needless_extras(rule)

    def _take_cure(self) -> None:
        if self._cure:
            self.recipe_offered.emit(self._cure.recipe)

    def _unfold(self) -> None:
        self.form.unfold()
        self._more.hide()
        if self.categories and self.categories.is_searched:
            self.categories.search.show()

    def _show_categories(self, rule: CategoryRule) -> None:
        if self.categories and rule.column == self.rule.main_column:
            self.categories.model.show_rule(rule)
            return
        if self.categories:
            discard(self.categories)
        try:
            self.categories = CategoryTable(rule, self._catalogue)
        except InputError:  # the list's own error names the column
            self.categories = None
            return
        self.categories.model.edited.connect(self._edited)
        self.categories.model.refused.connect(self.form.show_error)
        self._box.insertWidget(1, self.categories)

    def _edited(self, rule: Rule | None, key: str) -> None:
        self.edited.emit(self, rule, key)

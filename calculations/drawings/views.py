"""The drawings of a layout: from the side, from above, and the new driveline over the old."""

from calculations.drawings.elevation import OLD_COLOUR, STRIP_HEIGHT, Elevation
from calculations.drawings.lettering import wrap
from calculations.drawings.palette import ACCENT, MUTED, line_style
from calculations.drawings.run_view import RunView, View, shown_status
from calculations.drawings.svg import WIDE, Canvas, Markup, drawing_width
from calculations.drawings.symbols import STATUS_WORDS, Key, legend
from calculations.findings import Result
from calculations.layout import Layout

_NOTES = {
    "side": (
        "Angles are true angles. Lengths are joint to joint in mm, at their longest."
        " Parts are schematic."
    ),
    "plan": "Seen from above: the vehicle’s left is toward the bottom; the chain line is y = 0.",
}


def side_view(
    layout: Layout, result: Result | None, width: float = WIDE, *, only_run: int | None = None
) -> Markup:
    """Each run in every load condition, under a key to the runs when there are several."""
    return _view(layout, result, width, "side", only_run)


def plan_view(
    layout: Layout, result: Result | None, width: float = WIDE, *, only_run: int | None = None
) -> Markup:
    return _view(layout, result, width, "plan", only_run)


def new_over_old(
    new: Layout, old: Layout | None, width: float = WIDE, *, plot_height: float | None = None
) -> Markup:
    """Both drivelines from the side, on the same rulers, which enclose `plot_height` px."""
    canvas = Canvas(
        drawing_width(width),
        0,
        title="The new driveline over the old" if old else "The new driveline",
        description=f"Before: {_count(old) if old else 'not recorded'}. After: {_count(new)}.",
    )
    top = STRIP_HEIGHT * len(old.runs) + 4 if old else 8
    plot_height = plot_height or 60 + canvas.width * 0.14
    elevation = Elevation(canvas, [new, old] if old else [new], top, top + plot_height)
    bottom = elevation.draw_rulers()
    keys = [
        Key(f"New, {name}", *line_style(i), 2 if i else 4) for i, name in enumerate(new.conditions)
    ]
    if old:
        condition = new.conditions[0] if new.conditions[0] in old.conditions else old.conditions[0]
        elevation.draw_strips(old, "Old", 0, MUTED)
        elevation.draw_old(old, condition)
        keys.insert(0, Key(f"Old, {condition}", OLD_COLOUR, thickness=10))
    elevation.draw_new(new)
    bottom = elevation.draw_strips(new, "New", bottom, ACCENT)
    bottom = legend(canvas, 1, bottom + 6, keys)
    note = (
        f"{elevation.projection.scale_note('Heights')}. The rulers give mm behind the front axle"
        " and below the chassis rail. Lengths are joint to joint in mm, at their longest."
    )
    return _finish(canvas, bottom, note)


def _view(
    layout: Layout, result: Result | None, width: float, view: View, only_run: int | None
) -> Markup:
    indexes = range(len(layout.runs)) if only_run is None else [only_run]
    canvas = Canvas(
        drawing_width(width),
        0,
        title=f"{view.capitalize()} view of the driveline",
        description=" ".join(_describe(layout, result, index) for index in indexes),
    )
    top = _draw_key_to_runs(canvas, layout) if view == "side" and len(indexes) > 1 else 0
    drawn = []
    for index in indexes:
        drawn.append(RunView(canvas, layout, result, index, view).draw(top))
        top = drawn[-1].bottom + 20
    keys = []
    if not all(run.conditions_named for run in drawn):
        keys = [Key(name, *line_style(index)) for index, name in enumerate(layout.conditions)]
    keys += [
        Key(word, status=status)
        for status, word in STATUS_WORDS.items()
        if any(status in run.statuses for run in drawn)
    ]
    note = _NOTES[view]
    if any(shaft.guard for index in indexes for shaft in layout.runs[index].shafts):
        note += " Hoops are guards."
    return _finish(canvas, legend(canvas, 1, drawn[-1].bottom + 6, keys), note)


def _draw_key_to_runs(canvas: Canvas, layout: Layout) -> float:
    elevation = Elevation(canvas, [layout], 24, 124)
    canvas.text(1, 14, "All runs", size=13, bold=True)
    note = elevation.projection.scale_note("Heights")
    canvas.text(canvas.width - 1, 14, f"mm · {note}", size=11, fill=MUTED, anchor="end")
    bottom = elevation.draw_rulers()
    elevation.draw_new(layout)
    elevation.number_runs(layout)
    return bottom + 14


def _finish(canvas: Canvas, top: float, note: str) -> Markup:
    for line in wrap(note, canvas.width - 2, 11):
        top += 14
        canvas.text(1, top, line, size=11, fill=MUTED)
    canvas.height = top + 5
    return canvas.render()


def _shafts(count: int) -> str:
    return f"{count} shaft{'' if count == 1 else 's'}"


def _count(layout: Layout) -> str:
    return _shafts(sum(len(run.shafts) for run in layout.runs))


def _describe(layout: Layout, result: Result | None, run_index: int) -> str:
    """What a screen reader says in place of one run's drawing."""
    run = layout.runs[run_index]
    text = f"{layout.run_label(run_index)}: {_shafts(len(run.shafts))}."
    if result:
        for index in range(len(run.joints)):
            status = shown_status(result, run_index, "joint", index)
            text += f" Joint {layout.letter_of(run_index, index)}: {status}."
    return text

"""The explorer's widgets and where they stand: the controls on the left, and the answer beside them."""

import ipywidgets as widgets

from lotlib.instance import Instance
from lotlib.whatif import screen
from lotlib.whatif.controls import ChangeForm, ChartChoice, row, sized

_SWITCHES = {
    "carry_over": "Setups carry over",
    "post": "Setups span periods",
    "one_setup": "One setup a period",
    "min_lot": "Minimum lots",
    "max_lot": "Maximum lots",
    "batch": "Whole batches",
}
_SLIDERS = {"capacity": (50, 150), "setup_time": (0, 300), "setup_cost": (0, 300), "batch_size": (25, 300)}
_BUTTONS = {
    "keep": ("Keep", "Keep the scenario in the table, under this name"),
    "drop": ("Drop", "Remove the kept scenario that the chart shows"),
    "save": ("Save all", "Write all scenarios and their plans as NAME.json"),
    "export": ("Export", "Write the plan that the chart shows as NAME.xlsx"),
}
_FILES = ".csv,.tsv,.txt,.xlsx,.xls,.ods,.json"
_A_DAY = 86_400.0


def _slider(key: str, low: int, high: int) -> widgets.IntSlider:
    text = f"{key.replace('_', ' ').capitalize()}, %"
    return widgets.IntSlider(100, low, high, 5, description=text, continuous_update=False)


class Panel(widgets.VBox):
    def __init__(self, offered: list[Instance], time_limit: float) -> None:
        time_limit = min(time_limit, _A_DAY)
        self.picker = widgets.Dropdown(options=[(i.name, i) for i in offered], description="Instance")
        self.upload = widgets.FileUpload(accept=_FILES, description="Your file")
        self.reset = widgets.Button(description="Reset", tooltip="Back to the baseline")
        self.time_limit = widgets.BoundedFloatText(
            time_limit, min=min(0.1, time_limit), max=_A_DAY, step=None, description="Seconds"
        )
        self.switches = {
            key: widgets.Checkbox(description=text, indent=False) for key, text in _SWITCHES.items()
        }
        self.sliders = {key: _slider(key, *ends) for key, ends in _SLIDERS.items()}
        self.form, self.choice, self._listed = ChangeForm(), ChartChoice(), widgets.VBox()
        self.name, self.file = widgets.Text(placeholder="A name for this scenario"), widgets.Text("scenarios")
        self.buttons = {
            key: widgets.Button(description=text, tooltip=tip) for key, (text, tip) in _BUTTONS.items()
        }
        self.headline, self.tables, self.message = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self._complaint = widgets.HTML()  # about the chart
        self.chart = widgets.Image(format="png", layout={"max_width": "100%", "align_self": "flex-start"})
        super().__init__(self._arranged())
        self.add_class("lotlib")

    def _arranged(self) -> list[widgets.Widget]:
        keep, drop, save, export = (sized(button, 5.8) for button in self.buttons.values())
        switches = [
            sized(switch, 14 if place < 3 else 10) for place, switch in enumerate(self.switches.values())
        ]
        controls = [
            sized(self.picker, 24.5, 4.5),
            row(sized(self.upload, 8.8), sized(self.reset, 5), sized(self.time_limit, 10.1, 4.8)),
            self.form,
            self._listed,
            *(sized(slider, 24.5, 7.5) for slider in self.sliders.values()),
            row(sized(widgets.VBox(switches[:3]), 14.5), sized(widgets.VBox(switches[3:]), 10.5)),
            row(sized(self.name, 12.3), keep, drop),
            row(sized(self.file, 12.3), save, export),
            self.message,
        ]
        picture = widgets.Box(
            [self.chart], layout={"max_height": "32em", "overflow": "auto", "display": "block"}
        )
        answer = widgets.VBox([self.tables, self.choice, self._complaint, picture])
        left = widgets.VBox(controls, layout={"flex": "0 0 25.5em"})
        right = widgets.VBox([self.headline, answer], layout={"flex": "1 1 26em", "min_width": "0"})
        return [widgets.HTML(screen.STYLE, layout={"display": "none"}), row(left, right)]

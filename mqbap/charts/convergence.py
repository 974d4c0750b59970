"""Each method's best cost over time, above the best lower bound that any of them proved."""

from collections.abc import Sequence
from typing import Any

from mqbap.charts import style
from mqbap.workspace.comparing import Contender


def convergence(contenders: Sequence[Contender]) -> style.Figure:
    traces: list[dict[str, Any]] = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": style.text(contender.label),
            "x": [max(step.seconds, 0.001) for step in contender.history],
            "y": [step.best_cost for step in contender.history],
            "line": {"shape": "hv", "color": style.series_colour(index)},
            "marker": {"symbol": style.SYMBOLS[index % len(style.SYMBOLS)], "size": 5},
        }
        for index, contender in enumerate(contenders)
    ]
    bound = max(contender.plan.lower_bound or 0 for contender in contenders)
    times = [time for trace in traces for time in trace["x"]]
    line = {"color": style.MID_GREY, "dash": "dash"}
    traces.append(
        {
            "type": "scatter",
            "mode": "lines",
            "name": "Lower bound",
            "x": [min(times), max(times)],
            "y": [bound] * 2,
            "line": line,
        }
    )
    x_axis = style.axis("Seconds", type="log", dtick=1, exponentformat="none")
    y_axis = style.axis(contenders[0].work.inputs.money.label("Best cost (¤)"))
    return style.figure(traces, 380, xaxis=x_axis, yaxis=y_axis)

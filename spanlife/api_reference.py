"""Arrange the API's reference by task, and open it with the calls that an operator needs.

For a new endpoint, add the start of its path to a group. The longest start that matches counts.
"""

from dataclasses import dataclass
from typing import Any

_PREFIX = "/api/v1/"

INTRODUCTION = """
### Fetch a line's reports in three calls

Make a token under [Account and API tokens](/account/). Set `TOKEN` to it, and `SITE` to the address
of this site.

**1. Find the `id` of your line.** It is `LINE` in the next call.

```sh
curl -H "Authorization: Bearer $TOKEN" "$SITE/api/v1/lines/"
```

**2. Fetch the report of every bridge on it**, and follow `next` to the last page. Each report has
the `inspection_class`, a `headline` for people, and the id of its `bridge`, which is `BRIDGE` in
the next call. Do not rely on a report whose `stale` is true.

```sh
curl -H "Authorization: Bearer $TOKEN" "$SITE/api/v1/lines/$LINE/reports/?years=false"
```

**3. Download a bridge's report as a PDF.**

```sh
curl -H "Authorization: Bearer $TOKEN" "$SITE/api/v1/bridges/$BRIDGE/report.pdf" -o report.pdf
```

The manual explains [how to read a report](/manual/reference/api/#reading-a-report),
[how to fetch only what has changed](/manual/reference/api/#a-lines-reports-for-operators),
and [the errors](/manual/reference/api/#errors).
"""


@dataclass(frozen=True)
class EndpointGroup:
    name: str
    description: str
    path_starts: str = ""  # separated by spaces


FIRST_GROUP = EndpointGroup("Start here", "The three calls that fetch a line's reports.")
FIRST_CALLS = ("lines/", "lines/{id}/reports/", "bridges/{id}/report.{extension}")

GROUPS = (
    FIRST_GROUP,
    EndpointGroup(
        "Reports",
        "Assess a bridge, and read, compare and approve its reports.",
        "assessments/ bridges/{id}/assess/ bridges/{id}/report bridges/{id}/cover/ "
        "bridges/results. lines/{id}/report details/{id}/calculation/",
    ),
    EndpointGroup(
        "Inventory",
        "Find and describe lines, bridges, members, details and repairs.",
        "search/ lines/ bridges/ members/ details/ repairs/ inventory/ bin/",
    ),
    EndpointGroup(
        "Screening",
        "Read and change the design eras from which bridges are screened.",
        "design-eras/ custom-eras/",
    ),
    EndpointGroup(
        "Bridge types",
        "Model a bridge from its type, copy it to its sisters, and confirm assumed values.",
        "bridges/{id}/model/ bridges/{id}/copy/ bridges/{id}/confirm/",
    ),
    EndpointGroup(
        "Curves",
        "Choose an S-N curve or a detail category, or add your own curve.",
        "curves/ custom-curves/ detail-categories/",
    ),
    EndpointGroup(
        "Actions and changes",
        "Assign and follow the work that the results call for, and see what has changed.",
        "actions/ changes/",
    ),
    EndpointGroup(
        "Inspection plan",
        "See what is due, review classes, and set intervals and alerts.",
        "plan/ class-reviews/ line-intervals/ bridge-intervals/ calendar-feeds/ subscription/",
    ),
    EndpointGroup(
        "Inspection records",
        "Record inspections with their findings, cracks and photographs.",
        "inspections/ findings/ cracks/ photographs/",
    ),
    EndpointGroup(
        "Forecast and scenarios",
        "See what the coming years bring, and try other traffic.",
        "forecast/ scenarios/ monitoring-candidates/",
    ),
    EndpointGroup(
        "Programmes",
        "Choose the work for a budget, adopt it, and set the prices.",
        "programmes/ prices/",
    ),
    EndpointGroup(
        "Traffic",
        "Enter traffic histories, trains, vehicles and weigh-in-motion records.",
        "traffic-histories/ traffic-periods/ traffic-mixes/ trains/ vehicles/ custom-trains/ "
        "custom-vehicles/ wim-data-sets/ lines/{id}/traffic/ bridges/{id}/traffic/",
    ),
    EndpointGroup(
        "Recordings",
        "Set up sensors, and upload and review logger files.",
        "sensors/ recordings/ exclusions/ reading-choices/ traffic-statements/",
    ),
    EndpointGroup(
        "Loggers",
        "Let permanent loggers send their data, watch their state, and correct their clocks.",
        "loggers/ clock-corrections/",
    ),
    EndpointGroup(
        "Alerts and trends",
        "Read alerts, set stress limits and webhooks, and follow the daily peak and damage.",
        "alerts/ stress-limits/ webhooks/ details/{id}/trends/ sensors/{id}/trends/",
    ),
    EndpointGroup(
        "Computed stress",
        "Get a detail's stress from influence lines or from given spectra.",
        "stress-models/ track-lines/ train-spectra/ yearly-spectra/ dynamic-factors/ "
        "details/{id}/passages/ details/{id}/measured-line/",
    ),
    EndpointGroup(
        "Code checks",
        "Check steel and concrete details by the design codes.",
        "method-settings/ hot-spots/ concrete-sections/ concrete-designs/ corrosion/ "
        "details/{id}/methods/ details/{id}/concrete/ details/{id}/cutoff-study/ "
        "details/{id}/characteristic-moment/",
    ),
    EndpointGroup(
        "Reliability and crack growth",
        "Compute a detail's probability of failure and the growth of its cracks.",
        "reliability-settings/ crack-models/ details/{id}/reliability/ details/{id}/cracks/",
    ),
    EndpointGroup(
        "Structural models",
        "Build a frame or a truss, and find its critical members.",
        "structural-models/ model-studies/",
    ),
    EndpointGroup(
        "Vibration",
        "Find frequencies, support springs and resonant speeds.",
        "vibration-analyses/ spring-fits/ speed-sweeps/",
    ),
    EndpointGroup(
        "Weighing",
        "Calibrate a bridge as a scale, and weigh the vehicles that cross it.",
        "weighing-scales/ weighing-lanes/ known-vehicles/ weighings/ weighed-vehicles/ "
        "bridges/{id}/weighing-calibration/ bridges/{id}/weighed-data-set/",
    ),
    EndpointGroup(
        "Users and jobs",
        "Manage users and tokens, follow jobs, set the map's tiles, and fetch this schema.",
        "users/ tokens/ jobs/ map-tiles/ schema/",
    ),
)


def group_by_task(result: dict[str, Any], **_unused: Any) -> dict[str, Any]:
    """Tag each operation with its group. drf-spectacular calls this with the finished schema."""
    names = {_PREFIX + start: group.name for group in GROUPS for start in group.path_starts.split()}
    for path, operations in result["paths"].items():
        if start := max(filter(path.startswith, names), key=len, default=None):
            for operation in operations.values():
                operation["tags"] = [names[start]]

    first = {_PREFIX + path: result["paths"][_PREFIX + path] for path in FIRST_CALLS}
    for operations in first.values():
        operations["get"]["tags"] = [FIRST_GROUP.name]
    result["paths"] = first | result["paths"]
    result["tags"] = [{"name": group.name, "description": group.description} for group in GROUPS]
    result["info"]["description"] += f"\n{INTRODUCTION}"
    return result

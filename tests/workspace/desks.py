"""A planner at a desk, with no browser."""

from mqbap.workspace.actions import lists, running
from mqbap.workspace.desk import Desk


def desk_with(store, work):
    return Desk.opened(store, store.save(work, "Set up", None).plan_id)


def finish(desk):
    while job := desk.job:
        job.done.wait()
        running.collect_job(desk)
    return desk.work


def upload(desk, text, name="list.csv"):
    lists.upload(desk, "\n".join(line.strip() for line in text.strip().splitlines()).encode(), name)
    return desk.draft


def saved(store):
    return [store.load(version) for version in store.plans()]

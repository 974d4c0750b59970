"""Saved plans, and undo."""

from mqbap.workspace import backup
from mqbap.workspace.desk import Desk, action, copy_name
from mqbap.workspace.sample import sample_work
from mqbap.workspace.store import Version


@action
def undo(desk: Desk) -> None:
    desk.step_back()


@action
def redo(desk: Desk) -> None:
    desk.step_forward()


@action
def save_again(desk: Desk) -> None:
    desk.save("Saved again")


@action
def rename_plan(desk: Desk, name: str) -> None:
    desk.commit(desk.work.renamed(name), f"Named it {name}")


@action
def open_sample(desk: Desk) -> None:
    desk.commit(sample_work(), "Opened the sample week", as_new_plan=True)


@action
def open_plan(desk: Desk, plan_id: str) -> None:
    for latest in desk.from_store(lambda: desk.store.history(plan_id, 1)) or ():
        desk.open(latest)


@action
def restore_version(desk: Desk, version: Version) -> None:
    """The old version goes on top, so the later ones stay."""
    if work := desk.from_store(lambda: desk.store.load(version)):
        if desk.plan_id != version.plan_id:
            open_plan(desk, version.plan_id)
        change = f"Restored the version of {version.saved_at:%d %b %H:%M}"
        desk.commit(work, change, as_new_plan=desk.plan_id != version.plan_id)


@action
def duplicate_plan(desk: Desk, version: Version) -> None:
    def copy() -> None:
        work = desk.store.load(version).renamed(copy_name(version.name, "copy"))
        desk.store.save(work, f"Copied from {version.name}", None)

    desk.from_store(copy)


@action
def delete_plan(desk: Desk, version: Version) -> None:
    desk.from_store(lambda: desk.store.delete(version.plan_id))
    desk.forget(version.plan_id)
    if desk.plan_id == version.plan_id:
        desk.tell(
            f"{version.name} is deleted. It stays on screen, and is saved anew if you change it."
        )


@action
def restore_backup(desk: Desk, content: bytes, name: str) -> None:
    if (added := desk.from_store(lambda: backup.restore(desk.store, content, name))) is not None:
        desk.tell(f"{added} plan{'s' * (added != 1)} restored from {name}. Nothing was replaced.")

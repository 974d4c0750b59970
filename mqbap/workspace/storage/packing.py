"""Turns a document into bytes for the database, and back.

A version is mostly the same as the one before it. So it is stored as its difference from a *base*,
which is an earlier document of the same plan that is kept whole. A version needs only its base.
"""

import json
import sqlite3
import zlib
from hashlib import sha256

import zstandard

from mqbap.model.checker import make_plan
from mqbap.workspace.document import PlanDocument, is_overdue

# What reading damaged bytes can raise.
UNREADABLE = (zlib.error, zstandard.ZstdError, ValueError, TypeError, AttributeError)
# A higher level takes many times as long, which suits only what is seldom written.
LEVEL, THOROUGH_LEVEL = 12, 16
# A difference is packed at every change. This is 30 times as fast as `LEVEL`, and 5% larger.
_QUICK = zstandard.ZstdCompressionParameters(
    strategy=zstandard.STRATEGY_LAZY2,
    search_log=6,
    min_match=6,
    window_log=24,
    hash_log=18,
    write_checksum=1,
)
# A new base is made when a difference has grown past this share of the size of its base.
LARGEST_DIFFERENCE = 0.1


def pack(document: PlanDocument, level: int = LEVEL) -> bytes:
    """Return the whole document, which needs no base."""
    return compressed(_as_json(document), level)


def compressed(text: bytes, level: int = LEVEL) -> bytes:
    return zstandard.ZstdCompressor(level, write_checksum=True).compress(text)


def decompressed(packed: bytes) -> bytes:
    # Formats 1 and 2 used zlib.
    is_zstandard = packed.startswith(zstandard.FRAME_HEADER)
    return zstandard.decompress(packed) if is_zstandard else zlib.decompress(packed)


def unpack(packed: bytes, base: bytes | None = None) -> PlanDocument:
    if base is None:
        return _from_json(decompressed(packed))
    return _from_json(zstandard.ZstdDecompressor(_dictionary(base)).decompress(packed))


def pack_as_difference(
    db: sqlite3.Connection, document: PlanDocument, after_id: int | None
) -> tuple[bytes, str]:
    """Return the difference and the key of its base, which is that of `after_id` or a new one."""
    text = _as_json(document)
    query = "SELECT key, bases.work FROM bases JOIN versions ON base = key WHERE id = ?"
    for key, base in db.execute(query, (after_id,)).fetchall():
        if key == _key(base) and len(packed := _difference(text, base)) <= LARGEST_DIFFERENCE * len(
            base
        ):
            return packed, key
    base = compressed(text)
    db.execute("INSERT OR REPLACE INTO bases VALUES (?, ?)", (_key(base), base))
    return _difference(text, base), _key(base)


def _key(base: bytes) -> str:
    return sha256(base).hexdigest()[:20]


def _difference(text: bytes, base: bytes) -> bytes:
    packer = zstandard.ZstdCompressor(dict_data=_dictionary(base), compression_params=_QUICK)
    return packer.compress(text)


def _dictionary(base: bytes) -> zstandard.ZstdCompressionDict:
    return zstandard.ZstdCompressionDict(zstandard.decompress(base), zstandard.DICT_TYPE_RAWCONTENT)


def _as_json(document: PlanDocument) -> bytes:
    unneeded = None if document.is_out_of_date else {"planned_for"}
    data = document.model_dump(mode="json", exclude_none=True, exclude=unneeded)
    return json.dumps(data, separators=(",", ":")).encode()


def _from_json(text: bytes) -> PlanDocument:
    document = PlanDocument.parse(data := json.loads(text))
    is_format_2 = "still_alongside" not in data
    if is_format_2 and (now := document.now):
        # Formats 1 and 2 kept every overdue ship alongside until the plan's now.
        overdue = [s.id for s in document.inputs.ships if is_overdue(s, document.inputs, now)]
        document = document.replace(still_alongside=dict.fromkeys(overdue, now))
    if document.plan and not document.planned_for:
        document = document.with_plan(document.plan)
    return _in_real_time(document) if is_format_2 else document


def _in_real_time(document: PlanDocument) -> PlanDocument:
    """Judge again a plan that was made without counting a change of the clocks."""
    inputs = document.inputs
    if inputs.clock.changes_among(inputs.high_waters):
        document = document.redrawn(lambda each: each.with_high_waters(each.high_waters))
    if not (document.plan and document.spans_clock_change(inputs.clock)):
        return document
    return document.replace(plan=make_plan(document.shown, document.plan.berthings))

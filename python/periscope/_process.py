"""Arrays to reports, and reports to scores, in one call, with no service to start by hand."""
import json
import os
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from google.protobuf import json_format
from numpy.typing import ArrayLike

from ._errors import PeriscopeError
from ._messages import Maps, Report, report_of
from ._proto import radio_pb2

File = str | os.PathLike[str]
Site = File | Mapping[str, Any] | None


def process(received: ArrayLike | File, site: Site = None, *, streams: ArrayLike | File | None = None, maps: bool = False,
            **options: object) -> list[Report]:
    """Runs [CPI, antenna, symbol, subcarrier], or any file that `replay` takes, through the service's stages.

    It returns a report for each scan, which with `maps` has its range-Doppler maps. `site` is a configuration file, or
    the same settings as a dict. `streams` is what was sent. Further keywords are flags of `replay`, so time samples
    take `fft=256, prefix=64`, or `nr=True, sample_rate=30.72e6`. Periscope is started for the call, from $PERISCOPE,
    the PATH or the checkout. It drives no surface and sends to no output.
    """
    with tempfile.TemporaryDirectory(prefix="periscope") as name:
        folder = Path(name)
        lines = _run("replay", _stored(received, folder / "received.npy"), {
            "config": _settings(site, folder / "site.yaml"), "maps": folder if maps else None,
            "streams": None if streams is None else _stored(streams, folder / "streams.npy"), **options})
        reports = [report_of(json_format.Parse(line, radio_pb2.ScanReport(), ignore_unknown_fields=True)) for line in lines]
        if not (maps and reports):
            return reports
        levels, ranges, rates = (np.load(folder / f"{part}.npy") for part in ("levels_db", "range_m", "range_rate_mps"))
    return [replace(report, maps=Maps(own, ranges, rates)) for report, own in zip(reports, levels, strict=True)]


def score(reports: Iterable[Report] | File, truth: File | Iterable[File], site: Site = None,
          **options: object) -> dict[str, Any]:
    """Holds reports, or a file of them, or a recording, against flight logs, and returns what `score --json` prints.

    `site` gives the location. Further keywords are flags of the command, such as `time_offset=0` or `out="trial.html"`.
    The scores of `compare=[files]` are a list under "compared".
    """
    with tempfile.TemporaryDirectory(prefix="periscope") as name:
        folder = Path(name)
        if not isinstance(reports, str | os.PathLike):
            (folder / "reports.jsonl").write_text("".join(json.dumps(_brief(one), default=_plain) + "\n" for one in reports))
            reports = folder / "reports.jsonl"
        logs = [truth] if isinstance(truth, str | os.PathLike) else list(truth)
        flags: dict[str, object] = {"truth": logs, "config": _settings(site, folder / "site.yaml"), **options}
        first, *others = map(json.loads, _run("score", Path(reports), flags))
    return {**first, "compared": others}


def _run(command: str, source: Path, flags: Mapping[str, object]) -> list[str]:
    words = [_launcher(), command, str(source.absolute()), "--json"]
    for key, values in flags.items():
        for value in values if isinstance(values, list | tuple) else [values]:
            if value is not None and value is not False:
                words.append("--" + key.replace("_", "-") + ("" if value is True else f"={value}"))
    done = subprocess.run(words, capture_output=True, encoding="utf-8", errors="replace", stdin=subprocess.DEVNULL)
    log = done.stderr.splitlines()
    if done.returncode:
        raise PeriscopeError("\n".join(line for line in log if " INFO " not in line and "incubator" not in line))
    for line in log:
        if " WARN " in line or line.startswith(("In so few scans", "Warning: ")):
            warnings.warn(line.split(" WARN ")[-1], stacklevel=3)
    return done.stdout.splitlines()


def _stored(samples: ArrayLike | File, file: Path) -> Path:
    if isinstance(samples, str | os.PathLike):
        return Path(samples)
    np.save(file, np.asarray(samples), allow_pickle=False)
    return file


def _settings(site: Site, file: Path) -> Path | None:
    if not isinstance(site, Mapping):
        return None if site is None else Path(site)
    file.write_text(json.dumps(dict(site), default=_plain, indent=1))
    return file


def _brief(report: Report) -> dict[str, object]:
    fields = ("id", "position_m", "velocity_mps", "range_only")
    return {"time_ns": str(report.time_ns), "sensor": report.sensor,
            "tracks": [{name: getattr(track, name) for name in fields} for track in report.tracks]}


def _plain(value: object) -> object:
    return str(Path(value).absolute()) if isinstance(value, os.PathLike) else np.asarray(value).tolist()


def _launcher() -> str:
    beside = Path(__file__).resolve().parents[2] / "periscope"
    found = os.environ.get("PERISCOPE") or shutil.which("periscope") or (str(beside) if beside.is_file() else None)
    if not found or not shutil.which(found):
        raise PeriscopeError("cannot find Periscope; put its launcher on the PATH, or set PERISCOPE to that file")
    return found

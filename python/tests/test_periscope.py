"""Run by PythonIT against the installed wheel, with $PERISCOPE naming a launcher and $CHECKOUT the project."""
import contextlib
import json
import os
import queue
import re
import shutil
import ssl
import subprocess
import sys
import threading
import warnings
from pathlib import Path

import numpy as np
import periscope
import pytest
from periscope._crc32c import crc32c
from periscope._framing import Frames, frame

CHECKOUT = Path(os.environ["CHECKOUT"])
FORMATS = CHECKOUT / "src/test/resources/formats"
PLAIN = {"radio": {"subcarriers": 32, "symbols": np.int64(16), "guard_symbols": 19, "symbol_s": 2.857142857e-4},
         "base_station": {"position_m": np.zeros(3), "rx_elements": [1, 1]}, "ris": {"enabled": False}}


def estimates(cpis):
    """A target that comes in from 120 m at 15 m/s."""
    rng = np.random.default_rng(1)
    cpi, _, symbol, subcarrier = np.ogrid[:cpis, :1, :16, :32]
    turns = 2 * (subcarrier * 720e3 * (120 - 0.15 * cpi) - 15 * (symbol + 35 * cpi) * 2.857142857e-4 * 3.5e9) / 299_792_458
    return 0.4 * np.exp(-2j * np.pi * turns) + rng.standard_normal((cpis, 1, 16, 32, 2)) @ [1, 1j] / np.sqrt(2)


class Surface(periscope.SurfaceController):
    ports, shown = queue.Queue(), queue.Queue()

    def listening(self, port):
        self.ports.put(port)

    def show(self, phases_rad, states):
        self.shown.put(phases_rad)


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    """Speaks TLS with an Ed25519 key and asks for a token. The sensor "mast" has a surface."""
    folder = tmp_path_factory.mktemp("service")
    threading.Thread(target=Surface().serve, args=[0], daemon=True).start()
    mast = {"ris": {"enabled": True, "elements": [4, 4], "controller": f"tcp://127.0.0.1:{Surface.ports.get()}"},
            "base_station": {"position_m": [-1.5, 1.5, 25]}, "beams": {"method": "steer"}, "tracker": {"scans": 1}}
    (folder / "site.yaml").write_text(json.dumps({**PLAIN, "sensors": {"mast": mast}}, default=lambda value: value.tolist()))
    subprocess.run("openssl req -x509 -newkey ed25519 -nodes -keyout key.pem -out cert.pem -subj /CN=test"
                   " -addext subjectAltName=IP:127.0.0.1".split(), cwd=folder, check=True, capture_output=True)
    command = "serve --config site.yaml --port 0 --http-port 0 --tls-cert cert.pem --tls-key key.pem --record flights"
    with subprocess.Popen([os.environ["PERISCOPE"], *command.split()], cwd=folder, stderr=subprocess.PIPE, text=True,
                          env={**os.environ, "PERISCOPE_TOKEN": "s3cret"}) as process:
        port = next(int(found[1]) for line in process.stderr if (found := re.search(r"CPIs on [\d.]+:(\d+)", line)))
        yield {"port": port, "token": "s3cret", "tls": ssl.create_default_context(cafile=folder / "cert.pem")}
        process.terminate()


def test_the_wheel_is_what_is_tested_and_has_its_types():
    home = Path(periscope.__file__).parent
    assert CHECKOUT not in home.parents and (home / "py.typed").exists() and (home / "_proto/radio_pb2.pyi").exists()


def test_the_example_takes_an_array_to_a_picture(tmp_path):
    np.save(tmp_path / "a.npy", estimates(40))
    (tmp_path / "a.yaml").write_text(json.dumps(PLAIN, default=lambda value: value.tolist()))
    example = CHECKOUT / "src/examples/plot_tracks.py"
    subprocess.run([sys.executable, example, "a.npy", "a.yaml", "a.png"], cwd=tmp_path, check=True)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_process_finds_the_target_and_names_a_wrong_shape():
    fixes = periscope.tracks(periscope.process(estimates(60).astype(">c16"), PLAIN))
    assert set(fixes["id"]) == {1} and len(fixes) > 50
    assert fixes[-1]["position_m"][1] == pytest.approx(120 - 15 * fixes[-1]["time_s"], abs=1)
    with pytest.raises(periscope.PeriscopeError, match="31"):
        periscope.process(estimates(2)[..., :31], PLAIN)


def test_process_gives_maps_takes_a_file_and_is_scored(tmp_path):
    np.save(tmp_path / "a.npy", estimates(100))
    (tmp_path / "log.csv").write_text("time,x,y\n10,0,135\n12,0,105\n14,0,75\n")
    reports = periscope.process(tmp_path / "a.npy", PLAIN, maps=True)
    maps = reports[-1].maps
    _, rate, cell = np.unravel_index(maps.levels_db.argmax(), maps.levels_db.shape)
    assert (maps.range_m[cell], maps.range_rate_mps[rate]) == pytest.approx((105, -15), abs=3)
    scores = periscope.score(reports, tmp_path / "log.csv", PLAIN)
    assert scores["held"] > 0.9 and scores["time_offset_s"] == pytest.approx(-11, abs=0.1)


def test_process_takes_time_samples():
    sent = np.exp(2j * np.pi * np.random.default_rng(2).random((9, 35, 32)))
    heard = sent * np.exp(-4j * np.pi * np.arange(32) * 720e3 * 30 / 299_792_458)
    spectra = np.fft.ifftshift(np.pad([sent, heard], [(0, 0), (0, 0), (0, 0), (16, 16)]), -1)
    symbols = np.fft.ifft(spectra)
    samples = np.concatenate([symbols[..., -16:], symbols], -1).reshape(2, -1)
    site = {**PLAIN, "radio": {**PLAIN["radio"], "symbol_s": 1.25 / 720e3}, "detector": {"remove_clutter": False},
            "scan": {"range_rate_mps": {"from": 0, "to": 0, "steps": 1}}}
    reports = periscope.process(samples, site, fft=64, prefix=16)
    assert len(reports) >= 8 and reports[0].plots[0]["range_m"] == pytest.approx(30, abs=1)


def test_send_turns_down_swapped_axes_and_takes_joined_ones(service):
    samples = estimates(1)[0]
    with periscope.connect(sensor="shapes", **service) as radio:
        with pytest.raises(periscope.Refused, match=r"\(32, 16\).*\(1, 16, 32\)"):
            radio.send(samples[0].T)
        for number, shaped in enumerate((samples, samples[0], samples.ravel())):
            radio.send(shaped, time_ns=10_000_000 * number)
        assert len(radio.finish()) == 3


def test_a_radio_and_a_watcher_get_the_same_reports_and_a_refusal_costs_none(service):
    seen = queue.Queue()
    watching = periscope.watch("north", **service)
    threading.Thread(target=lambda: [seen.put(report) for report in watching], daemon=True).start()
    with periscope.connect(sensor="north", **service) as radio:
        for number, samples in enumerate(estimates(300)):
            radio.send(np.asfortranarray(samples), time_ns=10_000_000 * number)
        wrong = radio.send(np.zeros(5, complex))
        with pytest.raises(periscope.Refused, match="40 bytes") as refusal:
            radio.finish()
        reports = radio.finish()
    assert refusal.value.sequence == wrong and len(reports) == 300
    assert reports[-1].tracks[0].velocity_mps[1] == pytest.approx(-15, abs=1)
    watched = [seen.get(timeout=30)]
    while not watched[-1].ended:
        watched.append(seen.get(timeout=30))
    assert np.array_equal(watched[-2].plots, reports[-1].plots)


def test_the_controller_shows_the_plans_phases(service):
    with periscope.connect(sensor="mast", **service) as radio:
        assert radio.next_beam()[1] == 0
        assert np.allclose(np.exp(1j * Surface.shown.get(timeout=30)), radio.plan.beams[0].ris_response)
        radio.send_channels(np.random.default_rng(1).standard_normal((2, 15, 32, 2)) @ [1e-5, 1e-5j])
        assert radio.settled_plan().beams[0].precoder.shape == (3, 15 * 32)


def test_a_wrong_token_and_real_samples_are_named(service):
    with pytest.raises(periscope.Refused, match="PERISCOPE_TOKEN"):
        periscope.connect(**{**service, "token": "other"})
    with periscope.connect(**service) as radio, pytest.raises(TypeError, match="complex"):
        radio.send(np.zeros((16, 32)))


def test_a_recording_of_version_one_holds_what_its_export_does():
    [take] = periscope.read_recording(FORMATS / "recording-v1")
    cpis, export = list(take.cpis()), np.load(FORMATS / "export-v1.npz")
    assert take.sensor == "north"
    assert [[cpi.sequence, cpi.time_ns, cpi.plan.id, cpi.beam] for cpi in cpis] == export["cpis"].tolist()
    assert np.allclose([cpi.received for cpi in cpis], export["received"], rtol=1e-6, atol=0)


def test_damage_is_named_and_what_lies_before_it_is_read(tmp_path):
    segment = Path(shutil.copy(next(FORMATS.glob("recording-v1/*/*")), tmp_path / "1.SEGMENT"))
    whole, intact = segment.read_bytes(), len(list(periscope.read_recording(tmp_path)[0].cpis()))
    segment.write_bytes(whole[:-9] + bytes([whole[-9] ^ 1]) + whole[-8:])
    with pytest.warns(match="damaged"):
        assert len(list(periscope.read_recording(tmp_path)[0].cpis())) == intact - 1
    for cut in np.random.default_rng(1).integers(len(whole), size=40).tolist() + list(range(30)):
        segment.write_bytes(whole[:cut])
        with warnings.catch_warnings(), contextlib.suppress(periscope.PeriscopeError):
            warnings.simplefilter("ignore")
            assert len(list(periscope.read_recording(segment)[0].cpis())) < intact


def test_crc32c_gives_the_published_check_values():
    assert [crc32c(b""), crc32c(b"123456789"), crc32c(bytes(32))] == [0, 0xE3069283, 0x8A9136AA]


def test_messages_survive_any_cutting():
    rng = np.random.default_rng(1)
    messages = [rng.bytes(size) for size in (0, 1, 127, 128, 20_000, 0)]
    stream = b"".join(map(frame, messages))
    for _ in range(50):
        frames, cuts = Frames(), [0, *sorted(rng.integers(len(stream), size=20)), len(stream)]
        assert [message for a, b in zip(cuts, cuts[1:]) for message in frames.feed(stream[a:b])] == messages

#!/usr/bin/python3
"""Plays the demo round and round into a program on a private JACK server, and reports how it holds up.

    soak.py PROGRAM MINUTES

Linux only. Needs what ./run test installs.
"""
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import mido

ROOT = Path(__file__).resolve().parents[2]
DEMO = ROOT / "src/LiveTranscriber.Cli/Demo"
RATE, LOOP_SECONDS = 48000, 12


def strikes() -> list[tuple[float, int]]:
    now, found = 0.0, []
    for message in mido.MidiFile(DEMO / "demo.mid"):
        now += message.time
        if message.type == "note_on" and message.velocity:
            found.append((now, message.note))
    return found


def megabytes(pid: int) -> float:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def play(program: str, minutes: int, folder: Path) -> list[float]:
    """Leaves the MIDI that came back in folder/midi, and gives the program's memory after each minute."""
    os.environ.update(JACK_DEFAULT_SERVER="live-transcriber-soak", JACK_NO_AUDIO_RESERVATION="1", JACK_NO_START_SERVER="1")
    subprocess.run(["gcc", "-O1", ROOT / "tests/LiveTranscriber.Tests/Live/jack_piano.c", "-ljack", "-o", folder / "probe"], check=True)
    subprocess.run(["ffmpeg", "-v", "error", "-i", DEMO / "demo.flac", "-ar", str(RATE), "-f", "f32le", folder / "audio"], check=True)
    with ExitStack() as stack:
        def start(command: list, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) -> subprocess.Popen:
            process = stack.enter_context(subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr))
            stack.callback(process.terminate)
            return process

        start(f"jackd -n live-transcriber-soak -d dummy -r {RATE} -p 256".split())
        start("jack_wait -w -t 10".split()).wait()
        start([folder / "probe", folder / "audio"], stdout=stack.enter_context(open(folder / "midi", "w")))
        time.sleep(1)
        live = start([program, "live", "--input", "piano", "--record", folder / "take.mid"], stderr=None)
        memory = []
        for _ in range(minutes):
            time.sleep(60)
            memory.append(megabytes(live.pid))
        live.send_signal(signal.SIGINT)
        print("exit code", live.wait())
        time.sleep(0.5)
        return memory


def main(program: str, minutes: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        memory = play(program, minutes, Path(name))
        messages = [[int(cell) for cell in line.split()] for line in Path(name, "midi").read_text().splitlines()]
    played, down, delays = strikes(), {}, [[] for _ in range(minutes)]
    for sample, status, pitch, _ in messages:
        down[pitch] = status >= 0x90
        late = [sample / RATE % LOOP_SECONDS - onset for onset, key in played if key == pitch and down[pitch]]
        delays[min(sample // RATE // 60, minutes - 1)] += [seconds for seconds in late if 0 <= seconds < 0.15]
    for minute, (used, heard) in enumerate(zip(memory, delays), start=1):
        print(f"minute {minute:3}: {used:6.1f} MB, {len(heard)} notes, median delay {1000 * statistics.median(heard):.1f} ms")
    print("stuck notes:", sum(down.values()))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2])) if len(sys.argv) == 3 else sys.exit(__doc__)

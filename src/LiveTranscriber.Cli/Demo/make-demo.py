#!/usr/bin/python3
"""Writes demo.mid, a short piece composed for this project, and renders it to demo.flac.

Needs Debian's python3-mido, fluidsynth, fluid-soundfont-gm (Frank Wen, MIT licence) and sox.
"""
import random
import subprocess
import tempfile
from pathlib import Path

import mido

HERE = Path(__file__).parent
SOUNDFONT = "/usr/share/sounds/sf2/FluidR3_GM.sf2"
EIGHTH_SECONDS = 0.25

# A bar is six eighths: the left hand's broken chord, and the melody as (pitch, eighths).
BARS: list[tuple[list[int], list[tuple[int, float]]]] = [
    ([45, 52, 57, 60, 57, 52], [(76, 3), (74, 1), (72, 1), (71, 1)]),
    ([41, 48, 53, 57, 53, 48], [(72, 2), (69, 1), (77, 3)]),
    ([48, 55, 60, 64, 60, 55], [(79, 3), (77, 1), (76, 1), (74, 1)]),
    ([43, 50, 55, 59, 55, 50], [(74, 2), (71, 1), (74, 1), (79, 1), (83, 1)]),
    ([38, 45, 53, 57, 62, 57], [(86, 1.5), (84, 0.5), (83, 0.5), (81, 0.5), (77, 1), (81, 1), (86, 1)]),
    ([40, 47, 52, 56, 59, 62], [(88, 1.5), (86, 0.5), (84, 0.5), (83, 0.5), (80, 1), (76, 1), (71, 1)]),
]
LAST_CHORD = [45, 52, 61, 69, 76, 81]


def compose() -> list[tuple[float, float, int, int]]:
    """Notes as (onset, length, pitch, velocity), growing louder towards the last bars."""
    notes = []
    for bar, (left, melody) in enumerate(BARS):
        start = 0.5 + bar * 6 * EIGHTH_SECONDS
        notes += [(start + i * EIGHTH_SECONDS, 0.9 * EIGHTH_SECONDS, pitch, 50 + 4 * bar) for i, pitch in enumerate(left)]
        for pitch, eighths in melody:
            notes.append((start, 0.92 * eighths * EIGHTH_SECONDS, pitch, 70 + 6 * bar))
            start += eighths * EIGHTH_SECONDS
    return notes + [(start + 0.1 + 0.07 * i, 1.5 - 0.07 * i, pitch, 72) for i, pitch in enumerate(LAST_CHORD)]


def write(path: Path) -> None:
    touch = random.Random(1)
    events = []
    for onset, length, pitch, velocity in compose():
        tick = round((onset + touch.uniform(-0.008, 0.008)) * 1000)
        events += [(tick, pitch, velocity + touch.randint(-5, 5)), (tick + round(length * 1000), pitch, 0)]
    events.sort()
    times = [0] + [tick for tick, _, _ in events]
    track = mido.MidiTrack(mido.Message("note_on", note=pitch, velocity=velocity, time=tick - before)
                           for (tick, pitch, velocity), before in zip(events, times))
    mido.MidiFile(type=0, ticks_per_beat=500, tracks=[track]).save(path)


write(HERE / "demo.mid")
with tempfile.NamedTemporaryFile(suffix=".wav") as rendered:
    subprocess.run(["fluidsynth", "-q", "-C0", "-g1", "-r48000", "-z64", "-F", rendered.name, SOUNDFONT, HERE / "demo.mid"], check=True)
    subprocess.run(["sox", "-R", rendered.name, "-b16", "--comment", "", HERE / "demo.flac",
                    "remix", "1", "rate", "16000", "trim", "0", "12", "norm", "-6"], check=True)

"""same_notes.py EXPECTED HEARD: compares two outputs of host.cpp.

Another system's C library or processor may round a feature's last bit otherwise, which can move a note by a frame.
"""
import sys

FRAME_SAMPLES = 480


def read(path):
    with open(path) as lines:
        return [tuple(map(int, line.split())) for line in lines]


expected, heard = read(sys.argv[1]), read(sys.argv[2])
near = sum(
    any(pitch == other and abs(sample - when) <= FRAME_SAMPLES + 8 and abs(velocity - force) <= 2 for when, other, force in heard)
    for sample, pitch, velocity in expected
)
print(f"{len(set(expected) & set(heard))} events are identical and {near} within a frame, of {len(expected)} on Linux x64 and {len(heard)} here")
sys.exit(near < max(100, 0.97 * len(expected), 0.97 * len(heard)))

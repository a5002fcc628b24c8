"""macos.py FOLDER: what can be known of the unpacked macOS download without a Mac. Nothing in it is run."""
import hashlib
import os
import plistlib
import re
import struct
import subprocess
import sys
from pathlib import Path

from PIL import Image

ARM64, LC_CODE_SIGNATURE = 0x0100000C, 0x1D
MACH_O, UNIVERSAL = b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe"


def require(holds, otherwise):
    if not holds:
        sys.exit(f"macos: {otherwise}")


def llvm(tool, *arguments):
    return subprocess.run([f"llvm-{tool}-19", "--arch=arm64", *arguments], check=True, capture_output=True, text=True).stdout


def arm64_image(path):
    data = path.read_bytes()
    if data[:4] == UNIVERSAL:
        slices = (struct.unpack_from(">5I", data, 8 + 20 * index) for index in range(struct.unpack_from(">I", data, 4)[0]))
        data = next((data[start:start + size] for kind, _, start, size, _ in slices if kind == ARM64), b"")
    require(data[:8] == MACH_O + struct.pack("<I", ARM64), f"{path} has no arm64 code")
    return data


def check_signature(path):
    """The kernel kills a process at a page that its code directory does not vouch for."""
    image, offset, start = arm64_image(path), 32, None
    for _ in range(struct.unpack_from("<I", image, 16)[0]):
        command, size, first = struct.unpack_from("<3I", image, offset)
        start = first if command == LC_CODE_SIGNATURE else start
        offset += size
    require(start, f"{path} is not signed")
    blobs = dict(struct.unpack_from(">2I", image, start + 12 + 8 * index) for index in range(struct.unpack_from(">I", image, start + 8)[0]))
    directory = start + blobs[0]
    hashes, _, _, pages, limit, hash_bytes, hash_kind, _, page_log2 = struct.unpack_from(">5I4B", image, directory + 16)
    require(limit == start and pages == -(-limit >> page_log2), f"{path} is signed only in part")
    for page in range(pages):
        digest = hashlib.new({1: "sha1", 2: "sha256"}[hash_kind], image[page << page_log2:min(limit, page + 1 << page_log2)]).digest()
        require(image.startswith(digest[:hash_bytes], directory + hashes + page * hash_bytes), f"{path} was changed after it was signed")


def check_libraries(path):
    for library in re.findall(r"^\t(\S+) \(", llvm("objdump", "--macho", "--dylibs-used", path), re.M):
        name = Path(library).name
        is_found = library.startswith(("/usr/lib/", "/System/Library/")) or (path.parent / name).exists()
        require(is_found or library in llvm("objdump", "--macho", "--dylib-id", path), f"{path} needs {library}")


def check_bundle(bundle, kind, header, exports):
    info = plistlib.loads((bundle / "Contents/Info.plist").read_bytes())
    binary = bundle / "Contents/MacOS" / info["CFBundleExecutable"]
    require(info["CFBundlePackageType"] == kind and "@" not in info["CFBundleIdentifier"] + info["CFBundleVersion"], f"{bundle} is ill described")
    require(header in llvm("objdump", "--macho", "--private-header", binary), f"{binary} is no {header}")
    require(set(exports) <= set(llvm("nm", "-gUj", binary).split()), f"{binary} lacks one of {exports}")

    # Nothing refers to the first by name, so a linker may drop it. The runtime finds its code and its handlers through these.
    sections = llvm("objdump", "--macho", "--section-headers", binary)
    for section in "__modules", "__managedcode", "__unwind_info":
        require(re.search(rf" {section} +0*[1-9a-f]", sections), f"{binary} lacks {section}")
    for line in llvm("nm", "-mu", binary).splitlines():
        require("(from " in line, f"{binary} leaves this to chance: {line}")
    return info, binary


folder = Path(sys.argv[1])
app = folder / "LiveTranscriber.app"
info, window = check_bundle(app, "APPL", "EXECUTE", [])
require("piano" in info.get("NSMicrophoneUsageDescription", ""), "the app does not ask for the microphone")
with Image.open(app / "Contents/Resources" / info["CFBundleIconFile"]) as icon:
    icon.load()
    require(icon.format == "ICNS" and icon.size == (256, 256), "the icon cannot be read")
for program in window, window.with_name("live-transcriber"), folder / "Install.command":
    require(program.is_file() and program.stat().st_mode & 0o111 == 0o111, f"{program} cannot be started")
require(window.with_name("live-transcriber").resolve().is_relative_to(app.resolve()), "the app is not whole without its folder")
for name in "SkiaSharp", "HarfBuzzSharp", "AvaloniaNative":
    require(window.with_name(f"lib{name}.dylib").exists(), f"the window lacks {name}")

check_bundle(folder / "plugin/LiveTranscriber.clap", "BNDL", "DYLIB", ["_clap_entry"])
check_bundle(folder / "plugin/LiveTranscriber.vst3", "BNDL", "DYLIB", ["_GetPluginFactory", "_bundleEntry", "_bundleExit"])

files = [Path(parent, name) for parent, _, names in os.walk(folder) for name in names]
binaries = [path for path in files if not path.is_symlink() and path.read_bytes()[:4] in (MACH_O, UNIVERSAL)]
require(set(path.resolve() for path in window.parent.iterdir()) <= set(path.resolve() for path in binaries), "codesign would refuse a file in MacOS")
for path in binaries:
    check_signature(path)
    check_libraries(path)
print(f"macos: {len(binaries)} binaries are for arm64, signed, and need only macOS and each other. None was run")

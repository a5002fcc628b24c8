"""screen.py button|NAME PICTURE: saves the X display as PICTURE. Prints where the demo's button is, or else succeeds if a roll shows notes.

The window's surfaces are nearly grey, so whatever has a strong colour is a note, a button, or a little text.
"""
import os
import sys

from PIL import ImageChops, ImageGrab

# Under the header, over the keyboard and left of the takes, for a window of the usual size on a screen of 1280 by 800.
LEFT, TOP, RIGHT, BOTTOM = 60, 130, 860, 540


def shapes(picture):
    """Each patch of colour that nearly fills its rectangle, as its middle and its size."""
    _, saturation, value = picture.convert("RGB").crop((LEFT, TOP, RIGHT, BOTTOM)).convert("HSV").split()
    strong = ImageChops.darker(saturation.point(lambda level: level > 90), value.point(lambda level: level > 150))
    unseen = {divmod(index, strong.width)[::-1] for index, is_strong in enumerate(strong.getdata()) if is_strong}
    while unseen:
        patch = [unseen.pop()]
        for x, y in patch:
            beside = {(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)} & unseen
            unseen -= beside
            patch += beside
        xs, ys = zip(*patch)
        width, height = max(xs) - min(xs) + 1, max(ys) - min(ys) + 1
        if len(patch) > 0.75 * width * height:
            yield LEFT + min(xs) + width // 2, TOP + min(ys) + height // 2, width, height


screen = ImageGrab.grab(xdisplay=os.environ["DISPLAY"])
screen.save(sys.argv[2], compress_level=1)
found = list(shapes(screen))
if sys.argv[1] == "button":
    buttons = [(x, y) for x, y, width, height in found if width > 90 and 24 < height < 48]
    sys.exit(print(*buttons[0]) if len(buttons) == 1 else 1)

notes = [x for x, _, width, height in found if 5 <= width <= 16 and height >= 8]
sys.exit(len(notes) < 10 or len({x // 8 for x in notes}) < 5)

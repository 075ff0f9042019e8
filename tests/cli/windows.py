"""Screenshots of an emulator's window, as each desktop would take them."""

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

# Each bar is its height, its grey, and how many words it has. Lengths are at 100%.
STYLES = {
    "windows 10": dict(above=[(30, 255, 2)], frame=[(1, 90)]),
    "windows 10 with menus": dict(above=[(30, 100, 2), (20, 255, 5), (1, 240, 0)], below=[(1, 215, 0), (22, 240, 3)],
                                  frame=[(1, 100)]),
    "windows 7": dict(above=[(22, 190, 2), (19, 235, 4)], frame=[(1, 110), (6, 190), (1, 40)]),
    "windows 11": dict(above=[(31, 32, 1)], frame=[(1, 70)], radius=8),
    "mac": dict(above=[(21, 225, 3), (1, 170, 0)], shadow=56, radius=5),
    "dark mac": dict(above=[(28, 55, 2)], shadow=56, radius=10),
    "mac with tools": dict(above=[(28, 245, 3), (22, 255, 5), (32, 240, 6)], below=[(24, 242, 3)], padding=4,
                           shadow=56, radius=10),
    "gnome": dict(above=[(37, 44, 2)], shadow=18),
    "xfce": dict(above=[(24, 215, 2), (25, 240, 4)], frame=[(3, 215), (1, 120)]),
    "bare title": dict(above=[(26, 235, 2)]),
}


def write_words(image, top, height, words, ink, random, scale):
    """Smoothed strokes, which are all that the search can tell of letters."""
    fine = Image.new("L", (4 * image.width, 4 * height))
    pen, x = ImageDraw.Draw(fine), 4 * scale * random.integers(6,
                                                               30 if words > 2 else max(image.width // scale // 3, 7))
    for _ in range(words):
        for _ in range(random.integers(3, 8)):
            corners = random.integers(0, 3, (4, 2)) * [10 * scale, 18 * scale] + [x, 2 * height - 18 * scale]
            pen.line([tuple(corner) for corner in corners], 255, round(4.5 * scale))
            x += 29 * scale
        x += 45 * scale
    image.paste((ink,) * 3, (0, top), fine.reduce(4))


def padded(image, width, colour):
    larger = Image.new(image.mode, (image.width + 2 * width, image.height + 2 * width), colour)
    larger.paste(image, (width, width))
    return larger


def screenshot(art, size, style, scale=1, scaler=Image.NEAREST, behind=None, seed=0):
    """`art` at `size` in a window. `behind` is a grey or "desktop", and otherwise a shadow is left as alpha."""
    random, look = np.random.default_rng(seed), STYLES[style]
    game = padded(Image.fromarray(art).resize(size, scaler), round(look.get("padding", 0) * scale), "black")
    bars = [(max(round(height * scale), 1), grey, words) for height, grey,
            words in look["above"] + look.get("below", [])]
    window, top = Image.new("RGB", (game.width, game.height + sum(bar[0] for bar in bars))), 0
    for index, (height, grey, words) in enumerate(bars):
        if index == len(look["above"]):
            top += game.height
        window.paste((grey,) * 3, (0, top, game.width, top + height))
        write_words(window, top, height, words, 20 if grey > 128 else 240, random, scale)
        top += height
    window.paste(game, (0, sum(bar[0] for bar in bars[:len(look["above"])])))
    for width, grey in look.get("frame", []):
        window = padded(window, width, (grey,) * 3)

    shape = Image.new("L", (2 * window.width, 2 * window.height))
    ImageDraw.Draw(shape).rounded_rectangle((0, 0, shape.width - 1, shape.height - 1),
                                            round(2 * scale * look.get("radius", 0)), 255)
    window.putalpha(shape.reduce(2))
    margin = round(look.get("shadow", 9 if behind == "desktop" else 0) * scale)
    window = padded(window, margin, (0, 0, 0, 0))
    shot = Image.new("RGBA", window.size,
                     (0, 0, 0, 0) if behind is None else (60 if behind == "desktop" else behind,) * 3)
    for top in range(0, shot.height - 16, 16) if behind == "desktop" else []:
        write_words(shot, top, 16, 20, 200, random, 1)
    if "shadow" in look:
        shadow = Image.new("RGBA", window.size)
        blurred = window.getchannel("A").filter(ImageFilter.GaussianBlur(margin / 3))
        shadow.putalpha(blurred.point(lambda alpha: alpha // 2))
        shot.alpha_composite(shadow, (0, margin // 4))
    shot.alpha_composite(window)
    return shot

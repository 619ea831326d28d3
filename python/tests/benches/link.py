"""A small link, and its words computed from the slot table without lvdssim's code."""

import numpy as np

MODELINE = "125 32 36 40 48 12 14 15 18 +hsync -vsync"
LINK = {"modeline": MODELINE, "channels": 2, "mapping": "jeida-18"}
WORD_PS = 16_000
FRAME_PS = 24 * 18 * WORD_PS


def picture(seed=0):
    """Noise that six bits per color represent exactly."""
    six = np.random.default_rng(seed).integers(64, size=(12, 32, 3), dtype=np.uint8)
    return six << 2 | six >> 4


def bus(image):
    """DE, HS, VS and six bits of red, green and blue, for each pixel clock of a frame."""
    y, x = np.mgrid[:18, :48]
    de = (x >= 12) & (x < 44) & (y >= 4) & (y < 16)
    colors = np.zeros((18, 48, 3), int)
    colors[4:16, 12:44] = image >> 2
    return [one.ravel().astype(int) for one in (de, x < 4, y >= 1, *colors.transpose(2, 0, 1))]


def words(image):
    de, hs, vs, red, green, blue = bus(image)
    bits = de << 20 | vs << 19 | hs << 18 | blue << 12 | green << 6 | red
    return np.stack([bits >> 7 * lane & 127 for lane in range(3)], -1).reshape(-1, 2, 3)

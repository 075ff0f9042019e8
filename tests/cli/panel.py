"""Works the player's panel with a real pointer, in a window of SIZE, where a line of text is 12 pixels high."""

import numpy as np

SIZE = (672, 580)
PICTURE = (400, 580)
BESIDE_THE_PANEL = np.s_[:, :PICTURE[0]]
PAPER, FIELD, ACCENT = (26, 27, 30), (45, 47, 52), (255, 176, 64)
WIDGETS_X, SLIDER_END_X, FIELDS_X, RESET_X = 512, 590, 608, 646
FIELDS = np.s_[FIELDS_X:FIELDS_X + 8]
ROW_PITCH, WHEEL_STEP = 21, 60
TABS_X = {"tune": 445, "export": 520, "open": 600, "close": 652}
TUNE_ROWS = ["link", "console", "tape", "scanlines", "mask", "glow", "curvature", "lines", "mode", "fit"]
EXPORT_ROWS = ["format", "size", "from", "to", "largest", "folder"]


def bands(picture, colour, columns, taller_than=12):
    """The middle of each run of rows that has this colour in these columns."""
    has_it = (picture[:, columns] == colour).all(axis=2).any(axis=1)
    edges = np.flatnonzero(np.diff(has_it, prepend=False, append=False)).reshape(-1, 2)
    return [int(top + bottom) // 2 for top, bottom in edges if bottom - top > taller_than]


def is_open(picture):
    return (picture[2, -200:] == PAPER).all()


def shows_a_refusal(picture):
    corner = picture[:80, :PICTURE[0]]
    return ((corner[..., 0] > corner[..., 1] + 70) & (corner[..., 0] > corner[..., 2] + 70)).sum() > 100


class Panel:
    def __init__(self, player):
        self.player = player
        self.rows = {}

    def find_rows(self, names, below=40, columns=FIELDS):
        """Each has a field or a list in these columns."""
        def found(picture):
            return [y for y in bands(picture, FIELD, columns) if y > below] if is_open(picture) else []

        self.player.point_at(SIZE[0] - 2, 2)
        picture = self.player.wait_to_see(lambda seen: len(found(seen)) >= len(names), "the rows")
        self.rows = dict(zip(names, found(picture)))

    def find_tune_rows(self):
        self.find_rows(TUNE_ROWS, below=270)
        for below, name in enumerate(["fill", "portrait", "pixels", "crop"], 1):
            self.rows[name] = self.rows["fit"] + below * ROW_PITCH

    def scroll_past_the_monitors(self):
        """So that the lists have room to open downward."""
        self.player.click(420, 288, times=4, button=5)
        self.player.point_at(SIZE[0] - 2, 2)
        self.rows = {name: y - 4 * WHEEL_STEP for name, y in self.rows.items()}
        self.player.wait_to_see(lambda picture: self.rows["crop"] in bands(picture, FIELD, FIELDS))

    def find_export_rows(self):
        self.find_rows(EXPORT_ROWS, below=30, columns=np.s_[WIDGETS_X - 2:WIDGETS_X + 8])

    def click(self, row, x=WIDGETS_X + 4):
        self.player.click(x, self.rows[row])

    def slide(self, row, *points):
        self.player.drag((WIDGETS_X + 20, self.rows[row]), *points)

    def choose(self, row, index):
        self.click(row)
        self.player.click(WIDGETS_X + 30, self.rows[row] + 22 + 15 * index)

    def type(self, text, *then):
        self.player.desktop.xdotool("type", text)
        if then:
            self.player.press(*then)

    def choose_monitor(self, index):
        self.player.click(436 + 63 * (index % 4), 78 + 49 * (index // 4))

    def turn_to(self, tab):
        self.player.click(TABS_X[tab], 18)

    def click_main_button(self):
        def found(picture):
            return bands(picture, ACCENT, np.s_[420:424], taller_than=20)

        self.player.click(430, found(self.player.wait_to_see(found, "the button"))[-1])


def opened(play, *arguments, **options):
    """A player with its panel at the page for tuning."""
    player = play(*arguments, size="%dx%d" % SIZE, **options)
    player.press("t")
    panel = Panel(player)
    panel.find_tune_rows()
    return player, panel

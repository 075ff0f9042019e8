"""What is measured on rendered pictures. All of it is in linear light."""

import numpy as np

from harness import linear

LIGHT = linear(np.arange(256)).astype(np.float32)
LUMINANCE = np.array([0.2126, 0.7152, 0.0722], np.float32)


def luminance(codes):
    return LIGHT[codes] @ LUMINANCE


def middle(picture, side=512):
    top, left = (picture.shape[0] - side) // 2, (picture.shape[1] - side) // 2
    return picture[top:top + side, left:left + side]


def spectrum(light):
    """Each component's amplitude as a share of the mean, and its cycles a pixel down and across."""
    window = np.outer(np.hanning(light.shape[0]), np.hanning(light.shape[1]))
    mean = (light * window).sum()
    amplitudes = 2 * np.abs(np.fft.rfft2((light - mean / window.sum()) * window)) / mean
    return amplitudes, *np.meshgrid(np.abs(np.fft.fftfreq(light.shape[0])), np.fft.rfftfreq(light.shape[1]), indexing="ij")


def extent(profile):
    """Where a bright run begins and ends, in pixels, at half its height."""
    half = (np.percentile(profile, 90) + profile.min()) / 2
    first, last = np.flatnonzero(profile > half)[[0, -1]]

    def past(inside, outside):
        return (profile[inside] - half) / (profile[inside] - profile[outside]) if 0 <= outside < len(profile) else 0.5
    return first + 0.5 - past(first, first - 1), last + 0.5 + past(last, last + 1)


def across(picture, down=0.5):
    """The left and right of the lit part, at a share of the height, as shares of the width."""
    row = int(down * picture.shape[0])
    return np.array(extent(luminance(picture[row - 2:row + 2]).mean(axis=0))) / picture.shape[1]


def downward(picture, along=0.5):
    return across(picture.swapaxes(0, 1), along)


def chromaticity(codes):
    xyz = np.array([[0.4124, 0.3576, 0.1805], LUMINANCE, [0.0193, 0.1192, 0.9505]]) @ LIGHT[codes].mean(axis=(0, 1), dtype=float)
    return xyz[:2] / xyz.sum()

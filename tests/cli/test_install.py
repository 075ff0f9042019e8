"""An installed copy, the Debian package and FetchContent, each used from outside the checkout."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import FLYBACK, ROOT, ffmpeg, read_image

BUILD = FLYBACK.parent
EXAMPLE = ROOT / "docs/examples/embed.c"


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Moved after it was installed, so nothing in it can rest on a path."""
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "prefix")


def library_in(prefix):
    return next(prefix.rglob("libflyback.so"))


def assert_example_runs(program, folder, **environment):
    assert "drew embed.ppm" in run(program, cwd=folder, env={**os.environ, **environment})
    picture = read_image(folder / "embed.ppm")
    assert picture.shape == (720, 960, 3) and picture.std() > 40


def build_example(folder, how_to_find, *options):
    (folder / "CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.25)\nproject(host C)\n{how_to_find}\n"
        f'add_executable(embed "{EXAMPLE}")\ntarget_link_libraries(embed flyback::flyback)\n')
    run("cmake", "-S", folder, "-B", folder / "build", *options)
    run("cmake", "--build", folder / "build", "--parallel", 2)
    return folder / "build/embed"


def test_the_program_needs_nothing_of_the_checkout(prefix, tmp_path):
    run(prefix / "bin/flyback", "render", "pattern:text", "--monitor", "amber-12", "-o", "a.png", cwd=tmp_path)
    assert read_image(tmp_path / "a.png").max() > 200
    for file in prefix.rglob("*"):
        assert file.is_dir() or str(ROOT).encode() + b"/" not in file.read_bytes(), file


def test_the_example_builds_as_c99_with_pkg_config(prefix, tmp_path):
    libraries = library_in(prefix).parent
    flags = run("pkg-config", "--cflags", "--libs", "flyback", env={**os.environ, "PKG_CONFIG_PATH": str(libraries / "pkgconfig")})
    run("cc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Werror", EXAMPLE, *flags.split(), "-o", tmp_path / "embed")
    assert_example_runs(tmp_path / "embed", tmp_path, LD_LIBRARY_PATH=str(libraries))


def test_find_package(prefix, tmp_path):
    program = build_example(tmp_path, "find_package(flyback 0.1 REQUIRED)", f"-DCMAKE_PREFIX_PATH={prefix}")
    assert_example_runs(program, tmp_path)


def test_fetch_content_builds_the_library_alone(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".git", "build"))
    run("git", "init", "-b", "main", cwd=source)
    run("git", "add", ".", cwd=source)
    run("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "All", cwd=source)
    program = build_example(tmp_path, f'include(FetchContent)\nFetchContent_Declare(flyback GIT_REPOSITORY "file://{source}" '
                            "GIT_TAG main)\nFetchContent_MakeAvailable(flyback)",
                            "-DCMAKE_BUILD_TYPE=None", "-DCMAKE_CXX_FLAGS=-O1 -DHWY_COMPILE_ONLY_STATIC", "-DCMAKE_UNITY_BUILD=ON")
    assert_example_runs(program, tmp_path)
    built = {path.name for path in (tmp_path / "build/_deps/flyback-build").iterdir()}
    assert "libflyback.so" in built and not built & {"flyback", "player", "tests", "frei0r-1", "retroarch", "obs-plugins"}


def test_the_library_exports_its_header_and_needs_no_ffmpeg_or_sdl(prefix):
    exported = run("nm", "-D", "--defined-only", "--format=just-symbols", library_in(prefix)).split()
    declared = re.findall(r"^\w[\w *]* (flyback_\w+)\(", (prefix / "include/flyback.h").read_text(), re.MULTILINE)
    assert sorted(exported) == sorted(declared)
    assert not re.search("libav|libsw|SDL|cairo", run("ldd", library_in(prefix)))


def test_ffmpeg_finds_the_plugin(prefix, tmp_path):
    ffmpeg("-f", "lavfi", "-i", "color=white:s=320x240", "-vf", "frei0r=filter_name=flyback:filter_params=green-12", "-frames:v", 1,
           tmp_path / "a.png", env={**os.environ, "FREI0R_PATH": str(prefix / "lib/frei0r-1")})
    red, green, _, = read_image(tmp_path / "a.png")[100:140, 140:180].mean(axis=(0, 1))
    assert green > 200 > red


def test_the_manual_page_and_desktop_entry_are_valid(prefix):
    page = subprocess.run(["groff", "-man", "-ww", "-Tascii", "-P-cbou", prefix / "share/man/man1/flyback.1"], capture_output=True, text=True)
    assert page.stderr == "" and "--segments N" in page.stdout
    assert run("desktop-file-validate", prefix / "share/applications/flyback.desktop") == ""


COMPLETIONS = [(["re"], "render"), (["render", "--loss"], "--lossless"), (["--monitor", "wo"], "worn-17"),
               (["scope", "--probe", "ew"], "ewdrv"), (["list", "pa"], "patterns")]


@pytest.mark.parametrize("words, expected", COMPLETIONS)
def test_bash_completes(prefix, words, expected):
    script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _flyback "$1" "${@: -1}" "${@: -2:1}"; '
              'echo "${COMPREPLY[@]}"')
    offered = run("bash", "-c", script, prefix / "share/bash-completion/completions/flyback", prefix / "bin/flyback", *words)
    assert offered.split() == [expected]


@pytest.mark.parametrize("words, expected", COMPLETIONS)
def test_zsh_completes(prefix, words, expected):
    """The completion system's own two functions need a terminal, so these stand in for them."""
    script = ('_files() {}; compadd() { print -l -- ${(M)${(P)@[-1]}:#$PREFIX*} }; fpath=($1); shift; '
              'words=($@); CURRENT=$#; PREFIX=$@[-1]; autoload _flyback; _flyback')
    offered = run("zsh", "-fc", script, "zsh", prefix / "share/zsh/vendor-completions", prefix / "bin/flyback", *words)
    assert set(offered.split()) == {expected}


def test_the_debian_package_has_everything_and_names_what_it_needs(tmp_path):
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    package = next(tmp_path.glob("flyback_*.deb"))
    needs = run("dpkg-deb", "--field", package, "Depends")
    for name in ("libavformat", "libavfilter", "libsdl2", "libhwy", "libcairo", "fonts-dejavu-core"):
        assert name in needs
    contents = run("dpkg-deb", "--contents", package)
    for name in ("usr/bin/flyback", "libflyback.so.0", "usr/lib/frei0r-1/flyback.so", "flyback.pc", "flyback.h", "flyback.1", "_flyback"):
        assert name in contents
    assert not re.search("obs|retroarch", needs) and not re.search("obs-plugins|retroarch/", contents)

    # Each filter goes where its host keeps its own.
    libraries = f"/usr/lib/{run('cc', '-print-multiarch').strip()}"
    filters = re.search(r'^video_filter_dir = "(.*?)/?"', Path("/etc/retroarch.cfg").read_text(), re.M)[1]
    for host, needed, files in [("retroarch", "retroarch", [f"{filters}/flyback.so", f"{filters}/flyback-arcade-20.filt"]),
                                ("obs", "libobs", [f"{libraries}/obs-plugins/flyback.so"])]:
        package = next(tmp_path.glob(f"flyback-{host}_*.deb"))
        needs = run("dpkg-deb", "--field", package, "Depends")
        assert needed in needs and not re.search("flyback|libav|libsdl", needs)
        assert all(file in run("dpkg-deb", "--contents", package) for file in files)

"""Uses bbca from outside the checkout: installed, as a Debian package, and fetched with git."""

import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ["BBCA_BUILD_DIR"])
FOUR_COMMITS = [f"n{node} commits hello in view 2" for node in range(4)]

# Git must not see the user's settings, nor the repository of a hook that runs this test.
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
ENVIRONMENT |= {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}


def cached(variable):
    return re.search(rf"^{variable}:\w+=(.*)$", (BUILD / "CMakeCache.txt").read_text(), re.M)[1]


def contents(folder):
    files = (path for path in folder.rglob("*") if "__pycache__" not in path.parts)
    return {str(path.relative_to(folder)): path.read_bytes() for path in files if path.is_file()}


class PackageTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="bbca package ")))
        shutil.copytree(SOURCE / "tests/package", self.folder / "example")

    def call(self, *command, succeeds=True):
        done = subprocess.run(
            command, cwd=self.folder, env=ENVIRONMENT, capture_output=True, text=True, timeout=900
        )
        self.assertEqual(done.returncode == 0, succeeds, f"{command}\n{done.stdout}{done.stderr}")
        return done.stdout if succeeds else done.stderr

    def configure(self, *options, succeeds=True):
        same = [f"-D{name}={cached(name)}" for name in ("CMAKE_CXX_COMPILER", "CMAKE_CXX_FLAGS")]
        trace = ["--trace-expand", "--trace-format=json-v1", "--trace-redirect=trace.json"]
        command = ["cmake", "-S", "example", "-B", "out", "-G", "Ninja", *same, *trace, *options]
        return self.call(*command, succeeds=succeeds)

    def check_example(self, *options, packages):
        """It builds and commits, having looked for Crypto++ and `packages` alone."""
        self.configure(*options)
        calls = [json.loads(line) for line in (self.folder / "trace.json").read_text().splitlines()]
        sought = {
            call["args"][0]
            for call in calls
            if call.get("cmd", "").lower() in ("find_package", "find_library", "find_path")
        }
        self.assertEqual(sought, {"BBCA_CRYPTOPP_INCLUDE_DIR", "BBCA_CRYPTOPP_LIBRARY", *packages})
        self.call("cmake", "--build", "out", "-j", "1")
        headers = self.call("ninja", "-C", "out", "-t", "deps")
        self.assertIn("/bbca/node.hpp", headers)
        self.assertNotRegex(headers, r"/(fmt|nlohmann|CLI|rapidcheck|gtest|benchmark)/")
        self.assertCountEqual(self.call("out/four_nodes").splitlines(), FOUR_COMMITS)

    def check_installation(self, prefix):
        self.assertEqual(contents(prefix / "share/bbca/spec"), contents(SOURCE / "spec"))
        self.assertTrue((prefix / "share/bbca/spec/vectors/messages.json").is_file())
        self.assertEqual(contents(prefix / "include"), contents(SOURCE / "impl/include"))
        self.assertEqual(os.listdir(prefix / "bin"), ["bbca"])
        options = ["--nodes", "4", "--cases", "5", "--seed", "1", "--jobs", "1", "--json"]
        report = json.loads(self.call(prefix / "bin/bbca", "check", *options))
        self.assertTrue(report["ok"])
        self.assertGreater(report["deliveries"], 0)
        (library,) = prefix.rglob("libbbca.a")
        self.assertTrue((library.parent / "cmake/bbca/bbca-config.cmake").is_file())
        for path in prefix.rglob("*.cmake"):
            self.assertNotIn(f"{SOURCE}/", path.read_text(), path)

    def test_an_installation_works_even_after_it_is_moved(self):
        self.call("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        prefix = (self.folder / "first").rename(self.folder / "moved")
        self.check_installation(prefix)
        self.check_example(f"-DCMAKE_PREFIX_PATH={prefix}", packages={"bbca"})

        error = self.configure("-DBBCA_CRYPTOPP_LIBRARY=", succeeds=False)
        self.assertIn("bbca needs Crypto++", error)

    @unittest.skipUnless(shutil.which("dpkg-deb"), "this system does not use Debian packages")
    def test_the_debian_package_holds_an_installation_and_names_what_it_needs(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        (package,) = self.folder.glob("bbca_*.deb")
        version = self.call(os.environ["BBCA"], "--version")
        self.assertEqual(self.call("dpkg-deb", "--field", package, "Version"), version)
        depends = self.call("dpkg-deb", "--field", package, "Depends")
        names = {each.split()[0] for each in depends.split(",")}
        self.assertIn("libcrypto++-dev", names)
        for library in ("libc6", r"libstdc\+\+6", r"libcrypto\+\+\d", r"libfmt\d"):
            self.assertRegex(depends, library)
        for line in self.call("dpkg-deb", "--contents", package).splitlines():
            self.assertRegex(line, r"^[-drwx]{10} root/root .* \./(usr/.*)?$")

        self.call("dpkg-deb", "--extract", package, "root")
        self.assertIn("MIT", (self.folder / "root/usr/share/doc/bbca/copyright").read_text())
        self.check_installation(self.folder / "root/usr")

    def test_fetch_content_builds_the_library_alone(self):
        # A new repository of the files as they are now, whether or not they are committed.
        repository = self.folder / "bbca"
        for name in ("impl", "properties", "spec", "tests", "tla"):
            shutil.copytree(SOURCE / name, repository / name)
        for name in ("CMakeLists.txt", "LICENSE"):
            shutil.copy(SOURCE / name, repository)
        git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@invalid"]
        self.call(*git, "init", "--initial-branch=main")
        self.call(*git, "add", ".")
        self.call(*git, "commit", "--message=Snapshot")

        # Precompiled headers only save time.
        hook = self.folder / "quicker.cmake"
        headers = "<algorithm> <deque> <functional> <map> <set> <unordered_map> <bbca/effects.hpp>"
        hook.write_text(
            f"cmake_language(DEFER CALL target_precompile_headers bbca PRIVATE {headers})"
        )
        self.check_example(
            f"-DBBCA_GIT_URL={repository.as_uri()}",
            f"-DCMAKE_PROJECT_bbca_INCLUDE={hook}",
            packages={"Git"},  # It is FetchContent that looks for git.
        )
        self.call("cmake", "--install", "out", "--prefix", self.folder / "theirs")
        self.assertFalse((self.folder / "theirs").exists())

"""CMake with a deal.II of the user's own, which here is the system's under another folder."""
import re
import subprocess
from pathlib import Path

from harness import BUILD, ROOT


def own_deal_ii(changes=""):
    system = Path(re.search(r"^deal\.II_DIR:PATH=(.*)", (BUILD / "CMakeCache.txt").read_text(), re.M)[1])
    folder = Path("own/lib/cmake/deal.II")
    folder.mkdir(parents=True)
    (folder / "deal.IIConfigVersion.cmake").write_text(f'include("{system}/deal.IIConfigVersion.cmake")')
    (folder / "deal.IIConfig.cmake").write_text(f'include("{system}/deal.IIConfig.cmake")\n{changes}')
    return Path("own").resolve()


def configure(deal_ii, *options):
    done = subprocess.run(["cmake", "-S", ROOT, "-B", "build", f"-DDEAL_II_DIR={deal_ii}", *options],
                          capture_output=True, text=True)
    return done.returncode, " ".join(done.stderr.split())


def test_own_deal_ii_without_google_test():
    prefix = own_deal_ii()
    status, errors = configure(prefix, "-DCMAKE_DISABLE_FIND_PACKAGE_GTest=ON")
    assert (status, errors) == (0, "The tests are left out, as they need GoogleTest and Python.")
    assert f"deal.II_DIR:PATH={prefix}" in Path("build/CMakeCache.txt").read_text()


def test_wrong_folder_is_not_replaced_by_the_system():
    status, errors = configure(Path.cwd())
    assert status != 0 and "needs deal.II 9.4 or later" in errors


def test_all_that_is_missing_is_named():
    status, errors = configure(own_deal_ii("set(DEAL_II_WITH_P4EST OFF)"), "-DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON")
    assert status != 0 and "DEAL_II_WITH_P4EST=ON" in errors and "libhwy-dev" in errors
    assert "TRILINOS" not in errors

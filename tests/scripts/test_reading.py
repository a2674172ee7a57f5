"""A table or a gridded file gives the clean file's values, or a message that names the cause."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any
from unittest import mock

import h5py
import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import plot
from scratch import Scratch, write_netcdf

CLEAN = "x,h,v1\n0.25,2,0.5\n0.75,4,-1.5\n"
X, Y = np.array([0.5, 1.5, 2.5]), np.array([1.0, 3.0, 5.0])
H = 1 + X + 10 * Y[:, None]  # on a square grid, so that only the names can tell the axes apart
AXES = {"x": ("x", X), "y": ("y", Y)}


def table(text: str | bytes) -> Path:
    Path("table.txt").write_bytes(text.encode() if isinstance(text, str) else text)
    return Path("table.txt")


class Tables(Scratch):
    def test_every_dialect_gives_the_same_state(self) -> None:
        for text in [
                CLEAN, CLEAN.encode("utf-8-sig"), CLEAN.encode("utf-16"), CLEAN.encode("utf-16-be"),
                CLEAN.replace("\n", "\r"), CLEAN.replace(",", "\t"), CLEAN.replace(",", " | "),
                CLEAN.replace(",", ";").replace(".", ","), CLEAN.replace("-", "\u2212"),
                ("Höhe, 1 2\n\n" + CLEAN + ",,\n# the end\n").encode("latin-1"),
                "# h vs x\n# x h v1\n0.25 2 0.5\n0.75 4 -1.5\n", "# x h v1\n# x h later\n0.25 2 0.5\n0.75 4 -1.5\n",
                "# x, h, v1\n0.25 2 0.5\n0.75 4 -1.5\n", '"V1","X","H"\n"-1,5","0,75",4\n"0,5","0,25",2\n',
                "x [m] h [m] u (m / s)\n0.25 2 0.5\n0.75 4 -1.5\n", "x,h,hu\n0.25,2,1\n0.75,4,-6\n",
                "x,h(t=0),h,hv1,v1\n0.25,9,2,9,0.5\n0.75,9,4,9,-1.5\n", ",x,h,v1\n0,0.25,2,0.5\n1,0.75,4,-1.5\n",
                'x h v1\n"1" 0.25 2 0.5\n"2" 0.75 4 -1.5\n', "x h v1\n2.5D-01 2 0.5\n0.75 4 -0.15d1\n"]:
            with self.subTest(text):
                state = plot.read_state(table(text))
                assert_array_equal([*state.centres, *state.fields.values()], [[0.25, 0.75], [2, 4], [0.5, -1.5]])
                self.assertEqual(list(state.fields), ["h", "v1"])

    def test_an_exponent_may_lack_its_letter(self) -> None:
        self.assertEqual(plot.read_state(table("x h Bx\n0 1 0.25-101\n")).fields["B1"], 0.25e-101)

    def test_v_is_the_second_component_only_beside_u(self) -> None:
        self.assertEqual(plot.read_state(table("x,h,u,v\n0,1,2,3\n")).fields["v2"], 3)
        self.assertIn("not drawn: v", self.printed(lambda: plot.read_state(table("x,h,v\n0,1,3\n"))))

    def test_rows_may_come_in_any_order(self) -> None:
        rows = [f"{y},{x},{H[j, i]}\n" for i, x in enumerate(X) for j, y in enumerate(Y)]
        assert_array_equal(plot.read_state(table("y,x,h\n" + "".join(rows[::-1]))).fields["h"], H)

    def test_rounded_points_are_evenly_spaced_again(self) -> None:
        state = plot.read_state(table("x,h\n" + "".join(f"{(k + 0.5) / 3000:.4f},1\n" for k in range(3000))))
        assert_allclose(np.diff(state.centres[0]), 1 / 3000, rtol=1e-3)

    def test_what_is_doubtful_is_refused(self) -> None:
        for text, cause in [
                ("x,h,B\n0,1,2\n", "ambiguous"), ("x,h,h\n0,1,2\n", "could be h"), ("x;h\n1;1.500\n", "thousands"),
                ("x;h\n0,5;1.5\n", "one decimal mark"), (CLEAN + "1,,2\n", "line 4: h is missing"),
                (CLEAN + "#N/A,1,2\n", "line 4: x is '#N/A'"), (CLEAN + "1,nan,2\n", "line 4: h is 'nan'"),
                (CLEAN + "1,2,3,4\n", "line 4 has 4 values"), ("x,h\n7,1,2\n9,2,2\n", "line 2 has 3 values"),
                (CLEAN + "0.25,1,1\n", "two rows for x = 0.25"), ("x,y,h\n0,0,1\n1,0,1\n0,1,1\n", "only 3 rows"),
                ("x,h\n", "no rows"), ("", "header"), (b"\x89PNG\0\0\0", "neither text")]:
            with self.subTest(text), self.assertRaisesRegex(ValueError, cause):
                plot.read_state(table(text))

    def test_a_history_is_read_by_its_names(self) -> None:
        history = plot.read_table(table("\ufeff,min_h,U,time,step\n0,1,5,0,0\n1,0.5,4,0.1,1\n"))
        assert_array_equal([history[name] for name in ("time", "U", "min_h")], [[0, 0.1], [5, 4], [1, 0.5]])

    def test_no_row_of_a_history_is_dropped_in_silence(self) -> None:
        for end, warning in (("2,0.2", "line 3 is left out"), ("2,0.2,nan\n", "from line 3")):
            self.assertIn(warning, self.printed(lambda: plot.read_table(table("step,time,U\n1,0.1,4\n" + end))))


class Gridded(Scratch):
    def test_every_layout_gives_the_same_state(self) -> None:
        packed = {"scale_factor": 0.5, "add_offset": 10.0, "_FillValue": -999}
        layouts: list[dict[str, Any]] = [
            {**AXES, "h": ("y x", H)}, {**AXES, "h": ("x y", H.T)},
            {**AXES, "time": ("time", [0.0, 2.0]), "h": ("time x y", [0 * H, H.T])},
            {"X": ("X", X), "Y": ("Y", Y[::-1]), "H": ("Y X", H[::-1])},
            {"x": ("i", X), "north": ("north", Y, {"axis": "Y"}), "h": ("level i north", [H.T]), "U": ("", 3.0)},
            {**AXES, "h": ("y x", (2 * (H - 10)).astype("i2"), packed)}]
        for kind in ("NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"):
            for number, variables in enumerate(layouts):
                with self.subTest(kind=kind, layout=number):
                    state = plot.read_state(write_netcdf("misnamed.csv", variables, kind))
                    assert_array_equal(state.centres, [X, Y])
                    assert_array_equal(list(state.fields.values()), [H])

    def test_plain_hdf5_has_the_solvers_order_unless_it_is_labelled(self) -> None:
        with h5py.File("plain.h5", "w") as file:
            file["x"], file["y"], file["h"], file["b"] = X, Y, [0 * H, H], H.T
            file["b"].dims[0].label, file["b"].dims[1].label = "x", "y"
        assert_array_equal(list(plot.read_state(Path("plain.h5")).fields.values()), [H, H])

    def test_a_sphere_comes_in_radians_with_its_bounds(self) -> None:
        state = plot.read_state(write_netcdf("globe.nc", {
            "lon": ("lon", [180.0, 300, 60]), "lat": ("lat", [60.0, 0, -60], {"bounds": "limits"}),
            "limits": ("lat two", [[90.0, 20], [20, -20], [-20, -90]]), "h": ("lat lon", H)}, radius=7.0))
        assert_allclose(np.degrees(state.edges), [[120, 240, 360, 480], [-90, -20, 20, 90]])
        assert_array_equal(state.fields["h"], H[::-1])
        self.assertEqual(state.radius, 7)

    def test_what_is_missing_or_unclear_is_refused(self) -> None:
        cases: list[tuple[dict[str, Any], str]] = [
            ({"h": ("y x", H, {"_FillValue": H[2, 1]})}, "h is missing .* x = 1.5, y = 5"),
            ({"h": ("y x", H, {"missing_value": H[0, 1]})}, "h is missing .* x = 1.5, y = 1"),
            ({"h": ("y x", H, {"valid_max": 53.0})}, "h is missing .* x = 2.5, y = 5"),
            ({"h": ("y x", H), "v1": ("y x", None)}, "v1 is missing"),
            ({"h": ("member x", H)}, "dimension, member"), ({"depth": ("y x", H)}, "no variable h")]
        for variables, cause in cases:
            with self.subTest(cause), self.assertRaisesRegex(ValueError, cause):
                plot.read_state(write_netcdf("bad.nc", {**AXES, **variables}))

    def test_a_crash_of_the_library_becomes_a_sentence(self) -> None:
        path = write_netcdf("crash.nc", {**AXES, "h": ("y x", H)})
        with mock.patch("netCDF4.Dataset", lambda _: os.abort()), self.assertRaisesRegex(ValueError, "is damaged"):
            self.call(plot.main, path)

    def test_a_file_that_lacks_its_last_value_is_refused(self) -> None:
        path = write_netcdf("cut.nc", {**AXES, "h": ("time y x", [H, H], {"units": "m"})}, title="cut")
        path.write_bytes(path.read_bytes()[:-8])
        with self.assertRaisesRegex(ValueError, "cut short"):
            plot.read_state(path)

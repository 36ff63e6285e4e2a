import csv
from pathlib import Path

import numpy as np
import pytest
import xarray
from support import DATA, simulate

import ddsnes
from ddsnes.cli.main import main
from ddsnes.post import histories, states
from ddsnes.post.info import describe

RUN = (
    f"-model soil -cells 10 -bc_top atmospheric -weather {DATA}/weather.csv -weather_rain rain "
    "-weather_start 2024-06-03 -observe 50 -output run.h5"
)


def test_a_run_starts_and_ends_at_dates():
    result = simulate(f"{RUN} -weather_end 2024-06-03")
    assert (result.t[-1], result["steps/rain", -1]) == pytest.approx((1, 0.42))
    result = simulate("-restart run.h5 -weather_end 2024-06-04T12:00")
    assert (result.t[-1], result["steps/rain", -1]) == pytest.approx((1.5, 0.42 + 1.15 / 2))
    assert "2024-06-03 00:00:00 to 2024-06-04 12:00:00" in describe(result)
    with pytest.raises(ddsnes.InputError, match="cut at -weather_end, ends at t = 1.5"):
        simulate("-restart run.h5 -t_end 3")


def test_a_restart_may_fill_a_gap_that_it_meets():
    Path("w.csv").write_text("date,rain (mm)\n2024-06-03,1\n2024-06-04,\n2024-06-05,2\n")
    simulate(f"{RUN} -weather w.csv -weather_end 2024-06-03")
    result = simulate("-restart run.h5 -weather_end 2024-06-05 -weather_fill dry")
    assert result["steps/rain", -1] == pytest.approx(0.3)


def test_plots_and_exports_show_dates():
    result = simulate(f"{RUN} -time_unit h -t_end 36")
    for draw in (histories.balance, histories.steps, histories.observations):
        panel = draw(result, "theta").axes[-1]
        assert panel.lines[0].get_xdata()[-1] == np.datetime64("2024-06-04T12:00")
    profiles = states.state(result, "theta", None).axes[0].lines
    assert [line.get_label() for line in profiles] == ["2024-06-03", "2024-06-04 12:00"]
    assert main(["export", "run.h5"]) == 0
    for name in ("steps", "observations", "profiles"):
        titles, *_, last = csv.reader(Path(f"run/{name}.csv").read_text().splitlines())
        assert (titles[:2], last[:2]) == (["date", "t (h)"], ["2024-06-04 12:00:00", "36.0"])


@pytest.mark.parametrize("group", [None, "steps", "observations"])
def test_xarray_has_dates_beside_the_times(group):
    simulate(f"{RUN} -t_end 0.5")
    simulate("-restart run.h5 -t_end 1.25")
    with xarray.open_dataset("run.h5", engine="h5netcdf", group=group) as data:
        assert data["t"].values[-1] == 1.25
        assert data.coords["date"].values[-1] == np.datetime64("2024-06-04T06:00")
        elapsed = (data["date"].values - np.datetime64("2024-06-03")) / np.timedelta64(1, "D")
        assert elapsed == pytest.approx(data["t"].values, abs=1e-5)


def test_series_from_python_bring_their_date():
    def solved(*starts):
        series = [
            ddsnes.read_series(DATA / "weather.csv", name, unit="cm/d", start=start)
            for name, start in zip(("rain", "evaporation"), starts, strict=True)
        ]
        top = {"top": ddsnes.Atmospheric(*series)}
        problem = ddsnes.SoilProblem(soil="loam", initial_head=-100, boundary=top, domain=(0, 50))
        return describe(ddsnes.solve(problem, cells=5, t_end=0.5))

    assert "2024-06-02 00:00:00 to 2024-06-02 12:00:00" in solved("2024-06-02", "2024-06-02")
    with pytest.warns(UserWarning, match="one calendar"):
        assert "2024" not in solved("2024-06-02", None)
